// Package dataset reads and writes tables as plain Go columns, and keeps the folders
// that hold wcnsim's output. It is the only package that imports Arrow: v17
// to write, and its continuation arrow-go/v18 to read.
//
//   - Read a table that a user gives, be it text, Parquet, Arrow or a partitioned folder: [ReadTable].
//   - Read the columns of an Arrow or Parquet file, or of a table of a folder: [Read], [ReadAll].
//   - Write an Arrow file: [WriteBatch], or [Writer] for one batch at a time.
//   - Make a file appear only when it is whole: [WriteFile], [Draft].
//   - Start an output folder, or add to one: [Create], [Reopen], [Folder]. Output that replaces
//     other output does so only once it is complete; to go on with it, see [ReopenReplacement].
//   - Learn what a folder holds: [ReadManifest], [ReadJSON].
//
// An error that the user can mend, such as a folder that is taken, is a [Refusal].
package dataset
