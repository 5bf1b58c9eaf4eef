package source

import (
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// This file words the refusals of a table whose columns are in doubt.

// refusal is the error about a file that is a trace, but cannot be read as things stand. Unlike a file
// that is no trace, it is not passed over in a folder.
type refusal struct{ error }

func (e refusal) Unwrap() error { return e.error }

// reading is one way to read a table: the flags that ask for it, and what they would give.
type reading struct{ flags, meaning string }

// mostReadings bounds those that a refusal shows.
const mostReadings = 6

// showReadings puts each reading on a line of its own.
func showReadings(doubt string, readings ...reading) string {
	var text strings.Builder
	fmt.Fprintf(&text, "%s. Pass the flags of the reading that is meant:", doubt)
	for _, r := range readings[:min(len(readings), mostReadings)] {
		fmt.Fprintf(&text, "\n  %s\n      %s", r.flags, r.meaning)
	}
	return text.String()
}

func (j *judge) ambiguous(doubt string, readings ...reading) error {
	j.unsure = true
	return refusal{j.sheet.errorf("%s", showReadings(doubt, readings...))}
}

// either refuses to choose among columns for a role.
func (j *judge) either(doubt string, role int, columns []*column, more ...reading) error {
	var readings []reading
	for _, c := range columns[:min(len(columns), mostReadings-len(more))] {
		readings = append(readings, reading{j.flag(role, c), c.examples(role)})
	}
	return j.ambiguous(doubt, append(readings, more...)...)
}

var shellSafe = regexp.MustCompile(`^[\pL\pN_][\pL\pN_.:-]*$`).MatchString

// flag spells the flag that gives a role to a column, as a shell takes it.
func (j *judge) flag(role int, c *column) string {
	name := c.header
	if c.at < 0 {
		return "--" + RoleNames[role] + "-column " + FromFile
	} else if _, err := strconv.Atoi(name); err == nil || name == "" || name[0] == '@' || slices.Index(j.header, name) != c.at || strconv.Quote(name) != `"`+name+`"` {
		name = strconv.Itoa(c.at + 1)
	}
	return "--" + RoleNames[role] + "-column " + shellWord(name)
}

func shellWord(word string) string {
	if shellSafe(word) {
		return word
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// String names a column in a message.
func (c *column) String() string {
	if c.at < 0 {
		return "the file's name"
	} else if c.header == "" {
		return "column " + strconv.Itoa(c.at+1)
	}
	return "the column " + strconv.Quote(c.header)
}

// examples shows what a column would give in a role.
func (c *column) examples(role int) string {
	var shown []string
	for _, value := range c.values {
		if quoted := strconv.Quote(value[:min(len(value), 40)]); value != "" && len(shown) < 3 && !slices.Contains(shown, quoted) {
			shown = append(shown, quoted)
		}
	}
	what := RoleNames[role] + "s"
	if role == User || role == AP {
		what = fmt.Sprintf("%d %s(s)", c.distinct(), map[int]string{User: "user", AP: "AP"}[role])
	}
	return what + " such as " + strings.Join(shown, ", ")
}

// lacks refuses a table in which nothing fits a role.
func (j *judge) lacks(what, flags string) error {
	return j.sheet.errorf("found no column for %s: name it with %s; %s", what, flags, j.describe())
}

// describe shows the table's columns in a message.
func (j *judge) describe() string {
	cells, what := j.header, "the header is "
	if cells == nil && len(j.rows) > 0 {
		cells, what = j.rows[0], "there is no header, so give columns by number; the first row is "
	}
	text := strings.Join(cells, ", ")
	return what + strconv.Quote(text[:min(len(text), 300)])
}
