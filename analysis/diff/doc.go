// Package diff says who gains and who loses between two scenarios, tariffs or stored runs.
//
//   - Name each side with [Open], or make a [Source] of a scenario.
//   - Compare them with [Run], and keep the [Document] with [Document.Store].
//   - Compare two solutions that are at hand with [Solved].
package diff
