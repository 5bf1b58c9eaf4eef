package source

import (
	"bytes"
	"html"

	"github.com/wcnsim/wcnsim/data/table"
)

const maxTag = 1 << 20

// eachTag calls visit for the tags of an XML file, outside comments. It serves where
// encoding/xml is several times too slow, and it expands no entity that a file defines.
func eachTag(lines *table.Lines, visit func(name, attributes []byte) error) error {
	var tag []byte
	var inTag, inComment bool
	var quote byte
	for lines.Next() {
		for rest := lines.Bytes(); len(rest) > 0; {
			var found bool
			switch {
			case inComment:
				_, rest, found = bytes.Cut(rest, []byte("-->"))
				inComment = !found
			case !inTag:
				_, rest, found = bytes.Cut(rest, []byte("<"))
				rest, inComment = bytes.CutPrefix(rest, []byte("!--"))
				tag, inTag = tag[:0], found && !inComment
			default:
				end := tagEnd(rest, &quote)
				if tag = append(append(tag, rest[:end]...), ' '); len(tag) > maxTag {
					return lines.Errorf("a tag is never closed")
				}
				if inTag = end == len(rest); inTag {
					rest = nil
					break
				}
				space := bytes.IndexAny(tag, " \t")
				if err := visit(tag[:space], tag[space:]); err != nil {
					return err
				}
				rest = rest[end+1:]
			}
		}
	}
	if inTag && lines.Err() == nil {
		return lines.Errorf("the file ends inside a tag")
	}
	return nil
}

// tagEnd returns the position of the ">" outside quotes, or the length of the text.
func tagEnd(text []byte, quote *byte) int {
	for i, b := range text {
		switch {
		case *quote != 0:
			if b == *quote {
				*quote = 0
			}
		case b == '>':
			return i
		case b == '"' || b == '\'':
			*quote = b
		}
	}
	return len(text)
}

func unescape(value []byte) []byte {
	if bytes.IndexByte(value, '&') < 0 {
		return value
	}
	return []byte(html.UnescapeString(string(value)))
}
