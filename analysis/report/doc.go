// Package report turns an output folder into one HTML page that works offline.
//
//   - Write the page of a run, a validation, a pricing study, a sweep or a trace
//     comparison: [Write].
//   - Get its figures as SVG, PNG or PDF files too, each with its numbers as CSV: [Options].
//
// The page has no script and refers to no other file. The same folder gives the same page.
package report
