// Package compare shows how far the assumption of independent movement is off on a trace.
// It puts the trace's replay beside the analytic value and beside movement models fitted
// to the trace, all with the same η, tariff and memberships.
//
//   - Compare the models on a scenario that has a trace: [Run].
//   - Read the outcome: [Document].
//   - Write it as an output folder: [Document.Store].
package compare
