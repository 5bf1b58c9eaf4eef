package tree

import (
	"encoding/json"
	"fmt"
	"strings"
)

// jsonReader reads JSON, which is nearly YAML but may be indented with tabs, and
// which encoding/json reads many times faster.
type jsonReader struct {
	file, text   string
	decoder      *json.Decoder
	offset, line int
}

func parseJSON(file, text string) (*Node, error) {
	r := jsonReader{file: file, text: text, decoder: json.NewDecoder(strings.NewReader(text)), line: 1}
	r.decoder.UseNumber()
	return r.value(1)
}

func (r *jsonReader) value(depth int) (*Node, error) {
	t, err := r.decoder.Token()
	end := int(r.decoder.InputOffset())
	r.line += strings.Count(r.text[r.offset:end], "\n")
	r.offset = end
	n := &Node{File: r.file, Line: r.line}
	if err != nil {
		return nil, n.Errorf("not valid JSON: %v", err)
	}
	switch t := t.(type) {
	case json.Delim:
		if depth > maxDepth {
			return nil, n.Errorf("values are nested more than %d deep", maxDepth)
		}
		n.Kind = List
		if t == '{' {
			n.Kind = Map
		}
		return n, r.fill(n, depth)
	case string:
		n.Text, n.Quoted = t, true
	case nil:
	default:
		n.Text = fmt.Sprint(t)
	}
	return n, nil
}

func (r *jsonReader) fill(n *Node, depth int) error {
	for r.decoder.More() {
		item, err := r.value(depth + 1)
		switch {
		case err != nil:
			return err
		case n.Kind == Map && len(n.Keys) == len(n.Values):
			n.Keys = append(n.Keys, item)
		default:
			n.Values = append(n.Values, item)
		}
	}
	if _, err := r.decoder.Token(); err != nil {
		return n.Errorf("not valid JSON: %v", err)
	}
	return n.checkKeys()
}
