// Package examples holds the built-in scenarios, each a folder of files embedded in the program.
//
//   - List them: [All].
//   - Get the files of one: [Find].
//   - Load one: give its name to scenario.Load.
package examples
