// Package notebooks holds Jupyter notebooks that show the Python package at work. Its tests execute them.
//
//   - Get them, to write them out: [Files].
package notebooks
