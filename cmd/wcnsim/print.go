package main

import (
	"fmt"
	"strings"
	"text/tabwriter"
	"unicode"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// printJSON writes the one JSON document of --json.
func (a *app) printJSON(document any) error { return dataset.EncodeJSON(a.stdout, document) }

// printTable writes rows, of which the first is the header, in aligned columns.
func (a *app) printTable(rows [][]string) error {
	out := tabwriter.NewWriter(a.stdout, 0, 0, 2, ' ', 0)
	for _, row := range rows {
		cells := make([]string, len(row))
		for i, cell := range row {
			cells[i] = printable(cell)
		}
		fmt.Fprintln(out, strings.TrimRight(strings.Join(cells, "\t"), "\t"))
	}
	return out.Flush()
}

// printable keeps control characters in users' text from acting on the terminal.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		if unicode.IsControl(r) {
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// warnf writes a warning to stderr.
func (a *app) warnf(format string, args ...any) {
	fmt.Fprintf(a.stderr, "warning: "+format+"\n", args...)
}

// notef writes a remark to stderr, where it does not disturb --json.
func (a *app) notef(format string, args ...any) {
	fmt.Fprintf(a.stderr, format+"\n", args...)
}
