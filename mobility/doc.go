// Package mobility says where users are: their patterns, and the models that move them.
//
//   - To describe users by their η, add each to a [Patterns].
//   - To move them as the paper does, afresh in every slot, use [NewIndependent].
//   - To move them as a recorded [Trace] says, use [NewReplay].
//   - To give movement a memory, use [NewSticky] and [FitStickiness]; to give it a time of day,
//     [FitTimed] or [NewRhythmWithHomes]; to resample the days of a trace, [NewBootstrap].
//   - To learn what the APs see under a movement, as the solver needs it, call [MixtureOf].
//   - To follow only those who are away from their usual places, as the simulator does on a long trace, call [SparseOf].
//   - To write a movement of your own, implement [Model]. [Fit] checks a movement against a network.
//
// Package mobility/trace reads the files that traces come in.
package mobility
