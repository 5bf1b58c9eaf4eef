// Package job says where the work of a run or a sweep is done, and where its output goes.
//
//   - Write a folder, replace one or finish one: [Options].
//   - Do one share of the work, for any scheduler: [Shard], [ParseShard].
//   - Have a Slurm cluster do all the shares: [Slurm].
//
// None of these choices changes a result. Packages experiment and sweep take them.
package job
