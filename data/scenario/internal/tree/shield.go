package tree

import (
	"regexp"
	"strings"

	"github.com/goccy/go-yaml/token"
)

// This file keeps text as it was written where the YAML library would change it. The library takes any key that
// ends in << for a merge, drops a tab inside plain text, and loses its way at one inside double quotes.

// Stand-ins hide characters from the library. They are noncharacters of Unicode, which are set aside for such use.
const (
	mergeMark = "\ufdd0"
	tabMark   = "\ufdd1"
	spaceMark = "\ufdd2"

	noBreak = "\u00a0"
)

var (
	hideBlanks = strings.NewReplacer("\t", tabMark, noBreak, spaceMark)
	reveal     = strings.NewReplacer(mergeMark, "<<", tabMark, "\t", spaceMark, noBreak)

	quotedText = regexp.MustCompile(`(?m)(^|[\s\x{a0}\[{,:])("([^"\\\n]|\\.)*"|'([^'\n]|'')*')`)
	pastedGap  = regexp.MustCompile(`(?m)(^|[:,-])[ \x{a0}]+`)
)

// shield returns the text that the library is to read. It also mends the no-break spaces
// that text pasted from a web page has as indentation and after punctuation.
func shield(text string) string {
	if strings.ContainsAny(text, "\t"+noBreak) {
		text = quotedText.ReplaceAllStringFunc(text, func(found string) string {
			quote := strings.IndexAny(found, `"'`)
			return found[:quote] + hideBlanks.Replace(found[quote:])
		})
		text = pastedGap.ReplaceAllStringFunc(text, strings.NewReplacer(noBreak, " ").Replace)
	}
	return strings.ReplaceAll(text, "<<", mergeMark)
}

// scalarText returns the text of a token as it was written.
func scalarText(t *token.Token) string {
	source := strings.Trim(t.Origin, " \t\n")
	if !strings.ContainsAny(source, "\t"+mergeMark+tabMark+spaceMark) {
		return t.Value
	}
	if t.Indicator == token.NotIndicator && !strings.Contains(source, "\n") { // plain text on one line
		return reveal.Replace(source)
	}
	return reveal.Replace(t.Value)
}

// isMerge reports whether a key is the << of a merge.
func isMerge(key *token.Token) bool {
	return key.Value == mergeMark && key.Indicator == token.NotIndicator
}
