package scenario

import (
	"slices"
	"strconv"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
)

// This file decides whether tables of results hold ids as text or as integers. Inside the program they are always text.

// idTypes is how the scenario's tables stored the ids.
type idTypes struct {
	users dataset.Stored

	// APs are named in up to three tables. They count as numbers if one of those has them so.
	apNumbers, apText bool
}

func (t *idTypes) noteAPs(stored dataset.Stored) {
	t.apNumbers, t.apText = t.apNumbers || stored == dataset.AsNumbers, t.apText || stored == dataset.AsText
}

// readIDTypes marks the ids that are integers: those that the key ids calls so, or else those that a typed table held as numbers.
func (b builder) readIDTypes(p *agents.Population, stored idTypes) error {
	b.forget("ids")
	users := stored.users == dataset.AsNumbers
	for _, kind := range []struct {
		key     string
		ids     []string
		numbers bool
		mark    *bool
	}{
		{"user", p.IDs, users, &p.IntegerIDs},
		{"ap", p.APs, stored.apNumbers || users && !stored.apText, &p.IntegerAPs}, // by default an AP has its owner's id
	} {
		f, key := b.root.Fields("the scenario", topKeys...), "ids"
		if n := b.root.Get("ids"); !n.Null() && n.Kind == tree.Map {
			f, key = n.Fields("ids", "user", "ap"), kind.key
		}
		choice := f.Choice(key, "auto", "text", "integer")
		if f.Err != nil {
			return f.Err
		}
		if choice == "text" || choice == "auto" && !kind.numbers {
			continue
		}
		odd := firstNonInteger(kind.ids)
		if *kind.mark = odd < 0; odd >= 0 && choice == "integer" {
			return f.Node.Get(key).Errorf("ids: the %s %q cannot be stored as an integer of 64 bits and come back the same; "+
				"users and APs may differ, as in {user: integer, ap: text}", kind.key, kind.ids[odd])
		}
	}
	return nil
}

// firstNonInteger returns the index of the first id that is not spelt as an int64 would be, or -1.
// If no id is negative, a uint64 will do.
func firstNonInteger(ids []string) int {
	signed := slices.ContainsFunc(ids, func(id string) bool { return id[0] == '-' })
	return slices.IndexFunc(ids, func(id string) bool {
		if signed {
			n, _ := strconv.ParseInt(id, 10, 64) // a failure gives another number
			return strconv.FormatInt(n, 10) != id
		}
		n, _ := strconv.ParseUint(id, 10, 64)
		return strconv.FormatUint(n, 10) != id
	})
}

// resolveIDTypes enters the key ids, unless all are text. That default stays out, so that folders of release 0.1.0 can be resumed.
func (s *Scenario) resolveIDTypes(resolved map[string]any) {
	names := map[bool]string{false: "text", true: "integer"}
	if p := s.Population; p != nil && (p.IntegerIDs || p.IntegerAPs) {
		resolved["ids"] = map[string]any{"user": names[p.IntegerIDs], "ap": names[p.IntegerAPs]}
	}
}
