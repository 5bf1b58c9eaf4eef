package tree

import (
	"slices"
	"strings"
)

// Override returns the mapping n with one value replaced, as "a.b.c=value" says. The
// value is YAML. In a list, a step of the path is the id of an entry. Below a key
// for which byID is true the keys are ids, so the rest of the path is one key, dots and all.
func (n *Node) Override(assignment string, byID func(key string) bool) (*Node, error) {
	o := override{converter: converter{file: "--set " + assignment}, byID: byID}
	path, text, ok := strings.Cut(assignment, "=")
	if path = strings.TrimSpace(path); !ok || path == "" {
		return nil, o.at(nil).Errorf("write it as key=value, such as price=2")
	}
	if strings.TrimSpace(text) == "" { // as from a shell variable that is not set
		return nil, o.at(nil).Errorf("%s has no value; write null to restore its default", path)
	}
	var err error
	if o.value, err = o.parse(strings.TrimSpace(text)); err != nil {
		return nil, err
	}
	return o.set(n, "", path)
}

type override struct {
	converter
	byID  func(key string) bool
	value *Node
}

// set returns a copy of n, the value of the key name, with the path below it set.
func (o *override) set(n *Node, name, path string) (*Node, error) {
	if n.Null() {
		n = o.at(nil)
		n.Kind = Map
	}
	if n.Kind == Scalar {
		return nil, o.at(nil).Errorf("%s is %v, which has no key %q", name, n, path)
	}
	changed := *n
	changed.Keys, changed.Values = slices.Clip(n.Keys), slices.Clone(n.Values)
	step, rest, deeper := strings.Cut(path, ".")
	var i int
	if n.Kind == List {
		if i, step = entryFor(n, path); i < 0 {
			return nil, o.at(nil).Errorf("%q does not start with the id of an entry of %s", path, name)
		}
		rest, deeper = strings.CutPrefix(path[len(step):], ".")
		step = "" // an id is no key, whatever it reads
	} else {
		if o.byID(name) {
			step, deeper = path, false
		}
		if i = n.find(step); i < 0 {
			key := o.at(nil)
			key.Text, i = step, len(n.Keys)
			changed.Keys, changed.Values = append(changed.Keys, key), append(changed.Values, nil)
		}
	}
	value := o.value
	if deeper {
		var err error
		if value, err = o.set(changed.Values[i], step, rest); err != nil {
			return nil, err
		}
	}
	changed.Values[i] = value
	return &changed, nil
}

// entryFor finds the entry of a list that has the longest id with which the path starts.
func entryFor(list *Node, path string) (index int, id string) {
	index = -1
	for i, entry := range list.Values {
		own := entry.Get("id")
		if own != nil && len(own.Text) > len(id) && (path == own.Text || strings.HasPrefix(path, own.Text+".")) {
			index, id = i, own.Text
		}
	}
	return index, id
}
