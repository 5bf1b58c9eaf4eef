// Package notebooks holds three Jupyter notebooks that show how to read wcnsim's output.
//
//   - Get them, to write them out: [Files].
package notebooks
