package tree

import "github.com/goccy/go-yaml/token"

// Limits of a document.
const (
	maxDepth    = 32
	maxValues   = 10_000_000 // with every alias expanded
	maxKeyBytes = 1024       // as in the YAML specification

	// The parser copies a block mapping once for each of its keys, and the rest of the
	// document once for each empty value. These keep that to some seconds.
	maxBlockKeys = 20_000
	maxCopies    = 1e9
	tokensInCopy = 32 // moving this many tokens takes as long as copying one key
)

// shape follows the tokens of a document, to refuse those on which the parser would take too long.
type shape struct {
	blocks []block // the open block collections
	flow   int     // the open brackets and braces
	copies int
}

type block struct{ column, keys int }

func (c *converter) checkShape(tokens token.Tokens) error {
	var s shape
	for i, t := range tokens {
		start := t // of the entry, if t marks one
		switch t.Type {
		case token.SequenceStartType, token.MappingStartType:
			s.flow++
		case token.SequenceEndType, token.MappingEndType:
			s.flow = max(s.flow-1, 0)
		case token.MappingValueType, token.SequenceEntryType, token.MappingKeyType:
			if t.Type == token.MappingValueType && t.Prev != nil {
				start = t.Prev
			}
			if s.enter(t, start); valueIsEmpty(t, start) {
				s.copies += (len(tokens) - i) / tokensInCopy
			}
		}
		switch {
		case start != t && len(start.Value) > maxKeyBytes:
			return c.at(t).Errorf("a key is longer than %d bytes", maxKeyBytes)
		case s.flow+len(s.blocks) > maxDepth:
			return c.at(t).Errorf("values are nested more than %d deep", maxDepth)
		case len(s.blocks) > 0 && s.blocks[len(s.blocks)-1].keys > maxBlockKeys:
			return c.at(t).Errorf("a mapping has more than %d keys; give them as a table", maxBlockKeys)
		case s.copies > maxCopies:
			return c.at(t).Errorf("too many long mappings or empty values to read as YAML; give them as a table, or as JSON")
		}
	}
	return nil
}

// enter counts the entry of a block collection that t marks.
func (s *shape) enter(t, start *token.Token) {
	if s.flow > 0 {
		return
	}
	column := start.Position.Column
	for len(s.blocks) > 0 && s.blocks[len(s.blocks)-1].column > column {
		s.blocks = s.blocks[:len(s.blocks)-1]
	}
	if len(s.blocks) == 0 || s.blocks[len(s.blocks)-1].column < column {
		s.blocks = append(s.blocks, block{column: column})
	}
	if top := &s.blocks[len(s.blocks)-1]; t.Type != token.SequenceEntryType {
		top.keys++
		s.copies += top.keys
	}
}

// valueIsEmpty reports whether what follows the mark t of an entry is no part of that entry.
func valueIsEmpty(t, start *token.Token) bool {
	next := t.Next
	for next != nil && next.Type == token.CommentType {
		next = next.Next
	}
	return next != nil && (next.Type == token.CollectEntryType || next.Type == token.MappingEndType ||
		next.Position.Line > t.Position.Line && next.Position.Column <= start.Position.Column)
}
