// Package trace turns recorded movement into slots at APs, and those into a scenario.
//
//   - Read session logs, check-ins, GPS fixes, stays, trips or a simulator's output: [Import], [Settings].
//   - Learn what was read, merged and dropped: [Report].
//   - Write the scenario that replays it: [Result.Files].
//   - Store and load a slotted trace: [Write], [ReadFile], [Parse].
//
// A slot belongs to the AP at which the user spent most of it, and is uncovered if he was
// away for longer. The result depends neither on the machine's zone or locale nor on the
// order of the files. The order of a table's rows matters only in the hour that the clocks repeat.
package trace
