// Package sweep simulates and solves a scenario at many values of its numeric keys.
//
//   - Go through a grid, a Latin hypercube or a table of points: [Run], [Options].
//   - Resume, shard or send to Slurm: the [job.Options] in [Options].
//   - Join the shards of a sweep: [Merge].
//   - Read a stored sweep: [ReadDocument], and [PointsTable] with dataset.Read.
//
// All points draw the same random numbers, so each is compared with the first by a paired
// interval. The output does not depend on the workers, on interruptions or on shards, and
// memory does not grow with the number of points.
package sweep
