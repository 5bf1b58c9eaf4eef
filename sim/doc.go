// Package sim is the Monte Carlo simulator: the slot loop, rounds and replications.
//
//   - To simulate a network, give it to [Simulate] with [Memberships] and [Settings], and read [Tally.Result].
//   - To see every round, set a [Recorder]; to see every slot, a [SlotRecorder].
//   - To let subscribers learn their memberships, set Memberships.Learning.
//   - To split a run over time or machines, run each replication anywhere with
//     Settings.FirstReplication, and join the tallies with [Tally.Add].
//
// # Determinism
//
// Each draw is a function of the seed, the replication, the round, its purpose, the slot
// and the user. So a result is the same, bit for bit, for any number of workers and
// any recording, and two tariffs run on one seed see the same movements.
package sim
