package records

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/tidwall/gjson"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// systemKey stands as the list of the object that states a coordinate system.
const systemKey = "\x00crs"

// maxDepth bounds how deep inside objects the lists of records, and their fields, are sought.
const maxDepth = 8

// lineCounter passes text on, and tells the line of an offset in it. Offsets must be asked for in order.
type lineCounter struct {
	io.Reader
	unasked []byte // the text from offset on
	offset  int64
	line    int // at offset, from 0
}

func (c *lineCounter) Read(p []byte) (int, error) {
	n, err := c.Reader.Read(p)
	for i, b := range p[:n] {
		if b == '\x1e' { // which starts each text of a sequence (RFC 7464), and cannot stand inside one
			p[i] = ' '
		}
	}
	c.unasked = append(c.unasked, p[:n]...)
	return n, err
}

func (c *lineCounter) lineAt(offset int64) int {
	n := min(max(offset-c.offset, 0), int64(len(c.unasked)))
	c.line += bytes.Count(c.unasked[:n], []byte("\n"))
	c.unasked, c.offset = c.unasked[n:], c.offset+n
	return c.line + 1
}

// element is an object in a list.
type element struct {
	gjson.Result
	list   string  // the keys that lead to the list, joined by points
	owners []field // the ids that stand above it, as in {"user": "ann", "points": [...]}
	line   int
}

// stream walks a JSON file of any size, and holds one element of a list at a time.
type stream struct {
	*json.Decoder
	text   *lineCounter
	visit  func(element) bool
	owners []field // of the objects that are open
}

var errStopped = errors.New("the reader has heard enough")

// eachElement visits the objects in a file's lists. A file with an
// object on each line counts as one list, and so does a lone GeoJSON feature.
func eachElement(lines *table.Lines, visit func(element) bool) error {
	first, rest, _ := bytes.Cut(bytes.Trim(lines.Ahead(), " \t\n\x1e"), []byte("\n"))
	byLine := len(rest) > 0 && first[0] == '{' && json.Valid(first) && !gjson.GetBytes(first, "features").IsArray()
	s := &stream{text: &lineCounter{Reader: lines}, visit: visit}
	s.Decoder = json.NewDecoder(s.text)
	s.UseNumber()
	var err error
	for err == nil && s.More() {
		if byLine {
			err = s.element("")
		} else {
			err = s.value("", 0)
		}
	}
	if err == nil { // More is also false at a stray bracket, and when reading fails
		if _, err = s.Token(); errors.Is(err, io.EOF) {
			return nil
		}
	}
	line := s.text.lineAt(s.InputOffset())
	switch {
	case errors.Is(err, errStopped):
		return nil
	case lines.Err() != nil:
		return lines.Err()
	case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
		return table.Errorf(lines.Name(), line, "the JSON is cut short")
	}
	if text := fmt.Sprint(err); strings.Contains(text, "'N' looking") || strings.Contains(text, "'I' looking") {
		return table.Errorf(lines.Name(), line, "JSON has no NaN or Infinity, which stands on this line or soon after it: write null, as pandas's to_json does")
	}
	return table.Errorf(lines.Name(), line, "the JSON is damaged on this line or soon after it: %v", err)
}

// value walks the next value, which stands under a key.
func (s *stream) value(key string, depth int) error {
	token, err := s.Token()
	if err != nil {
		return err
	}
	switch token {
	case json.Delim('['):
		for err == nil && s.More() {
			err = s.element(key)
		}
	case json.Delim('{'):
		err = s.members(key, depth)
	default:
		name := key[strings.LastIndex(key, ".")+1:]
		if n := naming.Read(name); token != nil && n.Known && n.Has(naming.Person|naming.Gadget|naming.Access) && !n.Has(naming.Aside|naming.When) && len(s.owners) < maxDepth {
			s.owners = append(s.owners, field{name, fmt.Sprint(token)})
		}
		return nil
	}
	if err == nil {
		_, err = s.Token()
	}
	return err
}

// members walks the inside of an object.
func (s *stream) members(path string, depth int) error {
	defer func(outer int) { s.owners = s.owners[:outer] }(len(s.owners))
	line, feature := s.text.lineAt(s.InputOffset()), map[string]json.RawMessage{}
	for s.More() {
		token, err := s.Token()
		if err != nil {
			return err
		}
		if key, _ := token.(string); depth == 0 && (key == "crs" || key == "spatialReference") {
			err = s.element(systemKey)
		} else if key == "geometry" || key == "properties" || depth == maxDepth {
			var raw json.RawMessage
			err = s.Decode(&raw)
			feature[key] = raw
		} else {
			err = s.value(strings.TrimPrefix(path+"."+key, "."), depth+1)
		}
		if err != nil {
			return err
		}
	}
	if feature["geometry"] == nil {
		return nil
	}
	text, err := json.Marshal(feature)
	if err == nil && !s.visit(element{gjson.ParseBytes(text), "", s.owners, line}) {
		return errStopped
	}
	return err
}

func (s *stream) element(list string) error {
	var raw json.RawMessage
	if err := s.Decode(&raw); err != nil {
		return err
	}
	line := s.text.lineAt(s.InputOffset() - int64(len(raw)))
	if raw[0] == '{' && !s.visit(element{gjson.ParseBytes(raw), list, s.owners, line}) {
		return errStopped
	}
	return nil
}
