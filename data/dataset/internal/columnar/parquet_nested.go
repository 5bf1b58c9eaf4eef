package columnar

import (
	"cmp"
	"errors"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// node is a column of the file, or a part of a nested one. Parquet stores only the leaves of
// this tree. With each value go two levels: how many of the optional and repeated nodes above it
// are present (definition), and at which of the repeated ones it starts a new member (repetition).
type node struct {
	*parquet.Column
	children []*node
	leaves   []*leaf
	wrapper  bool // it only holds its one child, as the two groups that make a list do
}

// newNode takes a column's own element, and those below it, from the file's schema.
func (s *parquetSource) newNode(column *parquet.Column, parent *node, elements *[]format.SchemaElement) *node {
	n, element := &node{Column: column}, &(*elements)[0]
	*elements = (*elements)[1:]
	if column.Leaf() {
		// Spark's timestamps of 96 bits are instants, and those of other writers readings of a clock.
		n.leaves = []*leaf{{column: column, element: element, groups: s.file.RowGroups(), zoned: s.metadata("org.apache.spark.version") != ""}}
		return n
	}
	below := column.Columns()
	isList := element.ConvertedType.Valid || element.LogicalType.Value != nil // or a map, which is a list of pairs
	n.wrapper = len(below) == 1 && (isList && below[0].Repeated() || column.Repeated() && parent != nil && parent.wrapper)
	for _, column := range below {
		child := s.newNode(column, n, elements)
		n.children, n.leaves = append(n.children, child), append(n.leaves, child.leaves...)
	}
	return n
}

// takeOrigin tells the leaves the types that they had in Arrow.
func (n *node) takeOrigin(kind arrow.DataType) {
	var kinds []arrow.DataType
	var walk func(arrow.DataType)
	walk = func(kind arrow.DataType) {
		switch k := kind.(type) {
		case arrow.ExtensionType:
			walk(k.StorageType())
		case *arrow.DictionaryType:
			walk(k.ValueType)
		case arrow.NestedType:
			for _, field := range k.Fields() {
				walk(field.Type)
			}
		default:
			kinds = append(kinds, kind)
		}
	}
	if walk(kind); len(kinds) == len(n.leaves) {
		for i, l := range n.leaves {
			l.origin = kinds[i]
		}
	}
}

// read returns the next rows of a column of the file.
func (n *node) read(rows int) (c Column, err error) {
	if n.Leaf() && !n.Repeated() {
		l := n.leaves[0]
		if err = l.fill(rows); err == nil && len(l.stored) != rows {
			err = errEarlyEnd
		}
		return l.values, err
	}
	var out []byte
	values := make([]string, rows)
	c = Column{Kind: Nested, Values: values, Null: make([]bool, rows)}
	for row := range values {
		if len(n.leaves) == 0 {
			c.Null[row] = true
		} else if out, err = n.appendAll(out[:0]); err != nil {
			return c, err
		} else if c.Null[row] = string(out) == "null"; !c.Null[row] {
			values[row] = string(out)
		}
	}
	return c, nil
}

// appendAll appends the node's next value as JSON, which is a list if the node is repeated.
func (n *node) appendAll(out []byte) ([]byte, error) {
	for _, l := range n.leaves {
		if more, err := l.more(); !more {
			return nil, cmp.Or(err, errEarlyEnd)
		}
	}
	if len(n.leaves) == 0 || n.leaves[0].stored[n.leaves[0].at].DefinitionLevel() < n.MaxDefinitionLevel() {
		for _, l := range n.leaves {
			l.at++
		}
		if n.Repeated() {
			return append(out, "[]"...), nil
		}
		return append(out, "null"...), nil
	}
	if !n.Repeated() {
		return n.appendOne(out)
	}
	out, first := append(out, '['), n.leaves[0]
	for k := 0; k < maxMembers; k++ {
		var err error
		if out, err = n.appendOne(comma(out, k)); err != nil {
			return nil, err
		}
		if more, err := first.more(); !more || first.stored[first.at].RepetitionLevel() < n.MaxRepetitionLevel() {
			return append(out, ']'), err
		}
	}
	return nil, errors.New("a list has no end")
}

func (n *node) appendOne(out []byte) (_ []byte, err error) {
	switch {
	case n.Leaf():
		l := n.leaves[0]
		l.at++
		return l.values.appendJSON(out, l.at-1), nil
	case n.wrapper:
		return n.children[0].appendAll(out)
	}
	out = append(out, '{')
	for k, child := range n.children {
		if out, err = child.appendAll(append(appendQuoted(comma(out, k), child.Name()), ':')); err != nil {
			return nil, err
		}
	}
	return append(out, '}'), nil
}
