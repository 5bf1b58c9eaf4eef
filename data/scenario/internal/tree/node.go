// Package tree reads YAML and JSON into a tree of text that remembers where each
// value came from. It gives no scalar a type, so an id such as 007 or no stays as written.
package tree

import (
	"fmt"

	"github.com/wcnsim/wcnsim/data/table"
)

// Kind is the shape of a Node.
type Kind int

// The shapes.
const (
	Scalar Kind = iota
	Map
	List
)

// Node is one value of a document. Nodes never change once made, so trees share
// them, and two values are known to be equal when their pointers are.
type Node struct {
	Kind   Kind
	Text   string  // of a Scalar
	Quoted bool    // Text was in quotes, so it is never null
	Keys   []*Node // of a Map
	Values []*Node // of a Map or a List

	File string // or the override that set it
	Line int    // 0 in an override
}

// Null reports whether the node is missing, empty, or spelt as YAML's null.
func (n *Node) Null() bool {
	if n == nil {
		return true
	}
	if n.Kind != Scalar || n.Quoted {
		return false
	}
	switch n.Text {
	case "", "~", "null", "Null", "NULL":
		return true
	}
	return false
}

// Get returns the value of a key, or nil. It may be called on nil.
func (n *Node) Get(key string) *Node {
	if i := n.find(key); i >= 0 {
		return n.Values[i]
	}
	return nil
}

func (n *Node) find(key string) int {
	if n != nil {
		for i, k := range n.Keys {
			if k.Text == key {
				return i
			}
		}
	}
	return -1
}

// Errorf returns an error that names the node's file and line.
func (n *Node) Errorf(format string, args ...any) error {
	return &table.Error{File: n.File, Line: n.Line, Cause: fmt.Sprintf(format, args...)}
}

// String describes the node for a message.
func (n *Node) String() string {
	switch {
	case n.Kind == Map:
		return "a mapping"
	case n.Kind == List:
		return "a list"
	case n.Text == "":
		return "empty"
	}
	return fmt.Sprintf("%.60q", n.Text)
}

// checkKeys refuses a mapping that has a key twice.
func (n *Node) checkKeys() error {
	lines := make(map[string]int, len(n.Keys))
	for _, k := range n.Keys {
		if line, seen := lines[k.Text]; seen {
			return k.Errorf("duplicate key %v, first given on line %d", k, line)
		}
		lines[k.Text] = k.Line
	}
	return nil
}
