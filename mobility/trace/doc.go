// Package trace turns recorded movement into slots at APs.
//
//   - Store and load a slotted trace: [Write], [ReadFile], [Parse].
package trace
