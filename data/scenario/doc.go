// Package scenario turns a scenario file, with its tables and trace, into a network.
// The format is described in docs/scenario.md.
//
//   - Read a file or a built-in example: [Load].
//   - Change some keys without reading anything again: [Scenario.With].
//   - Solve or simulate it: [Scenario.Network] and [Scenario.Settings]. Package experiment does both in one call.
//   - Record what was run: [Scenario.Resolved], [Scenario.Inputs].
//   - Write it out, perhaps with a new tariff: [Scenario.Save].
package scenario
