// Package table reads text files as people save them, and writes CSV that is safe to
// open in a spreadsheet.
//
//   - Read a table by the names of its columns: [Open], or [NewReader] on any [Lines].
//   - Read other text line by line: [NewLines]; or whole: [Decode].
//   - Write a table: [NewWriter].
//   - Blame a place in a file: [Error], [Errorf].
//
// Reading undoes gzip, byte-order marks, UTF-16, UTF-32 and any line ending. It finds the
// delimiter and the header, passes over titles and blank rows, and takes decimal commas.
// Text that is not Unicode is read in the code page that the caller names, or else as
// Windows-1252 with a warning. Nothing depends on the machine's locale.
package table
