package tree

import (
	"encoding/json"
	"errors"
	"strings"

	"github.com/goccy/go-yaml"
	"github.com/goccy/go-yaml/ast"
	"github.com/goccy/go-yaml/lexer"
	"github.com/goccy/go-yaml/parser"
	"github.com/goccy/go-yaml/token"
)

// Parse reads one YAML or JSON document whose lines end in "\n". An empty one gives a Null node.
func Parse(file, text string) (*Node, error) {
	if strings.HasPrefix(strings.TrimSpace(text), "{") && json.Valid([]byte(text)) {
		return parseJSON(file, text)
	}
	return (&converter{file: file, numbered: true}).parse(text)
}

// converter turns the parser's syntax tree into Nodes.
type converter struct {
	file     string
	numbered bool // false for an override, which has no lines
	anchors  map[string]anchor
	values   int // how many so far, with aliases expanded
}

type anchor struct {
	node   *Node
	values int
}

func (c *converter) at(t *token.Token) *Node {
	n := &Node{File: c.file}
	if c.numbered {
		n.Line = 1
		if t != nil && t.Position != nil {
			n.Line = t.Position.Line
		}
	}
	return n
}

func (c *converter) parse(text string) (root *Node, err error) {
	defer func() {
		// The parser dereferences nil on some malformed documents.
		if recover() != nil {
			root, err = nil, c.at(nil).Errorf("not valid YAML")
		}
	}()
	if i := strings.IndexAny(text, mergeMark+tabMark+spaceMark); i >= 0 {
		return nil, c.at(&token.Token{Position: &token.Position{Line: 1 + strings.Count(text[:i], "\n")}}).Errorf("this is not text: it holds a Unicode noncharacter")
	}
	tokens := lexer.Tokenize(shield(text))
	if err := c.checkShape(tokens); err != nil {
		return nil, err
	}
	file, err := parser.Parse(tokens, 0, parser.AllowDuplicateMapKey())
	if err != nil {
		return nil, c.syntaxError(err, text)
	}
	c.anchors = map[string]anchor{}
	for _, doc := range file.Docs {
		if doc.Body == nil || doc.Body.Type() == ast.DirectiveType {
			continue
		}
		if root != nil {
			return nil, c.at(doc.Body.GetToken()).Errorf("a second document starts here; a file holds one scenario")
		}
		if root, err = c.convert(doc.Body); err != nil {
			return nil, err
		}
	}
	if root == nil {
		root = c.at(nil)
	}
	return root, nil
}

func (c *converter) syntaxError(err error, text string) error {
	var syntax yaml.Error
	if !errors.As(err, &syntax) {
		return c.at(nil).Errorf("not valid YAML: %v", err)
	}
	at, hint := c.at(syntax.GetToken()), ""
	if lines := strings.Split(text, "\n"); at.Line >= 1 && at.Line <= len(lines) &&
		strings.HasPrefix(strings.TrimLeft(lines[at.Line-1], " "), "\t") {
		hint = "; indent with spaces, not tabs"
	}
	return at.Errorf("not valid YAML: %s%s", reveal.Replace(syntax.GetMessage()), hint)
}

func (c *converter) convert(source ast.Node) (*Node, error) {
	n := c.at(source.GetToken())
	c.values++
	switch s := source.(type) {
	case *ast.MappingNode:
		return n, c.fillMap(n, s.Values)
	case *ast.MappingValueNode:
		return n, c.fillMap(n, []*ast.MappingValueNode{s})
	case *ast.SequenceNode:
		n.Kind = List
		for _, item := range s.Values {
			value, err := c.convert(item)
			if err != nil {
				return nil, err
			}
			n.Values = append(n.Values, value)
		}
	case *ast.AnchorNode:
		before := c.values
		value, err := c.convert(s.Value)
		c.anchors[s.Name.GetToken().Value] = anchor{value, c.values - before}
		return value, err
	case *ast.AliasNode:
		name := s.Value.GetToken().Value
		a, ok := c.anchors[name]
		if !ok {
			return nil, n.Errorf("the alias *%s has no anchor &%s before it", name, name)
		}
		if c.values += a.values; c.values > maxValues {
			return nil, n.Errorf("aliases expand to more than %d values", maxValues)
		}
		return a.node, nil
	case *ast.TagNode:
		if !strings.HasPrefix(s.Start.Value, "!!") || strings.Contains(s.Start.Value, "/") {
			return nil, n.Errorf("the tag %s is not supported", s.Start.Value)
		}
		return c.convert(s.Value)
	case *ast.MappingKeyNode:
		return c.convert(s.Value)
	case *ast.LiteralNode:
		n.Text, n.Quoted = reveal.Replace(s.Value.Value), true
	default:
		t := source.GetToken()
		if t.Type != token.ImplicitNullType {
			n.Text = scalarText(t)
		}
		n.Quoted = t.Type == token.SingleQuoteType || t.Type == token.DoubleQuoteType
	}
	return n, nil
}

func (c *converter) fillMap(n *Node, entries []*ast.MappingValueNode) error {
	n.Kind = Map
	var merged []*Node
	for _, entry := range entries {
		key, err := c.convert(entry.Key)
		if err != nil {
			return err
		}
		value, err := c.convert(entry.Value)
		if err == nil && !value.Quoted && strings.Contains(value.Text, ": ") {
			key, value, err = rejoin(key, value, entry.Value.GetToken())
		}
		switch {
		case err != nil:
			return err
		case key.Kind != Scalar:
			return key.Errorf("a key is %v, not text", key)
		case !isMerge(entry.Key.GetToken()):
			n.Keys, n.Values = append(n.Keys, key), append(n.Values, value)
		case value.Kind == List:
			merged = append(merged, value.Values...)
		default:
			merged = append(merged, value)
		}
	}
	if err := n.checkKeys(); err != nil {
		return err
	}
	return n.merge(merged)
}

// rejoin mends an entry such as {0a:1b:2c: 0.5}, whose key is a MAC address. The parser cuts
// it at the first colon, where YAML cuts at the first that a space follows.
func rejoin(key, value *Node, t *token.Token) (_, _ *Node, err error) {
	if strings.TrimLeft(t.Origin, " \t\n") != t.Origin {
		return nil, nil, value.Errorf("not valid YAML: a comma is missing in %v", value)
	}
	k, v := *key, *value
	rest, after, _ := strings.Cut(v.Text, ": ")
	k.Text, v.Text = k.Text+":"+rest, strings.TrimSpace(after)
	return &k, &v, nil
}

// merge applies "<<": it adds the keys that n lacks, from the first source that has them.
func (n *Node) merge(sources []*Node) error {
	if len(sources) == 0 {
		return nil
	}
	has := make(map[string]bool, len(n.Keys))
	for _, k := range n.Keys {
		has[k.Text] = true
	}
	for _, source := range sources {
		if source.Kind != Map {
			return n.Errorf("<< takes a mapping, not %v", source)
		}
		for i, k := range source.Keys {
			if !has[k.Text] {
				has[k.Text] = true
				n.Keys, n.Values = append(n.Keys, k), append(n.Values, source.Values[i])
			}
		}
	}
	return nil
}
