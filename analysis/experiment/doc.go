// Package experiment simulates one scenario and stores the run as a folder of Arrow tables.
//
//   - Simulate, with or without a folder: [Simulate], [Options].
//   - Stop at a precision: [Options.Precision].
//   - Resume, extend, shard or send to Slurm: the [job.Options] in [Options].
//   - Join the shards of a run: [Merge].
//   - Read a stored result: [ReadDocument], [Document].
//
// The document and the tables depend on the scenario and the settings alone: not on
// the number of workers, on interruptions, or on how the work was split.
package experiment
