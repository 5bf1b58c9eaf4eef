// Package view writes one HTML page on which a simulation plays as a map. The page works offline.
//
//   - Watch a scenario or an imported trace: [OfScenario].
//   - Watch the run that a result folder holds: [OfFolder].
//
// The page's script knows nothing of the model. Every place, access time, rate and payment on it
// was recorded from package sim, in two passes over one replication: the first keeps the totals
// of the rounds, and the second plays some of those rounds again to keep their slots.
// Each such recording of slots is called a film.
package view
