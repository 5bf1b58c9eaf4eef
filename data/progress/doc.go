// Package progress is how all long work tells of its advance.
//
//   - To hear of it, set the field Watch of the work's settings to a [Func].
//   - To tell of it, call [Func.Start] for each phase, and advance the [Meter].
package progress
