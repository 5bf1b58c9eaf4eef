package scenario

import (
	"fmt"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/mobility"
)

var (
	subscriberKeys = []string{"id", "rho", "eta", "plan", "sharing_cost", "bill_probability", "ap"}
	alienKeys      = subscriberKeys[:5]
)

// listing reads the users that a scenario lists one by one.
type listing struct {
	*roster
	patterns map[*tree.Node]listedPattern // an alias is read once
}

type listedPattern struct {
	user int // the first who has it
	read map[string]any
}

// readListed builds the population of a scenario without tables. Of each kind, the
// listed users come first and then the cohorts.
func (b builder) readListed(aps []listedAP) (*roster, error) {
	lists := [2][]*tree.Node{b.top.List("subscribers"), b.top.List("aliens")}
	cohorts := b.readCohorts()
	if b.top.Err != nil {
		return nil, b.top.Err
	}
	subscribers := len(lists[0]) + cohorts.count(true)
	users := subscribers + len(lists[1]) + cohorts.count(false)
	if subscribers+len(aps) == 0 {
		return nil, b.root.Errorf("the scenario has no subscriber and no aps, so no AP; give subscribers, cohorts, or the tables users and eta")
	} else if users == 0 {
		return nil, b.root.Errorf("the scenario has no user; give subscribers, aliens, cohorts, or the tables users and eta")
	}
	l := listing{newRoster(users, subscribers, len(aps)), map[*tree.Node]listedPattern{}}
	l.needs = cohorts.needs
	var entries [2][]*tree.Fields
	for i, key := range []string{"subscribers", "aliens"} {
		var read []any
		for _, n := range lists[i] {
			f := l.addUser(n, i == 0)
			if f.Err != nil {
				return nil, f.Err
			}
			entries[i], read = append(entries[i], f), append(read, f.Read)
		}
		if read != nil {
			b.top.Read[key] = read
		}
		if err := cohorts.addUsers(l.roster, i == 0); err != nil {
			return nil, err
		}
	}
	if err := l.addAPs(aps); err != nil {
		return nil, err
	}
	for i := range entries {
		for _, f := range entries[i] {
			if err := l.addPattern(f); err != nil {
				return nil, err
			}
		}
		if err := cohorts.addPatterns(l.roster, i == 0); err != nil {
			return nil, err
		}
	}
	return l.roster, nil
}

func (l listing) addUser(n *tree.Node, subscriber bool) *tree.Fields {
	name, keys := "a subscriber", subscriberKeys
	if !subscriber {
		name, keys = "an Alien", alienKeys
	}
	f := n.Fields(name, keys...)
	m := member{id: f.ID("id", ""), pinned: agents.Unpinned}
	f.Need(fmt.Sprintf("user %q", m.id), "rho")
	m.rho = f.Number("rho", 0, 0, agents.MaxRho)
	if subscriber {
		m.ap = f.ID("ap", m.id)
	}
	if f.Has("bill_probability") {
		m.pinned = f.Number("bill_probability", 0, 0, 1)
	}
	if f.Has("sharing_cost") {
		m.cost = new(f.Number("sharing_cost", 0, 0, agents.MaxRho))
	}
	if l.needs.readPlan(f, &m, "user", subscriber); f.Err == nil {
		if err := l.add(m); err != nil {
			f.Fail(n.Get("id").Errorf("%v", err))
		}
	}
	return f
}

func (l listing) addPattern(f *tree.Fields) error {
	eta, user := f.Map("eta", "{s1: 0.5}"), l.Patterns.Users()
	if f.Err != nil {
		return f.Err
	}
	if known, ok := l.patterns[eta]; ok {
		l.Patterns.AddLike(known.user)
		f.Read["eta"] = known.read
		return nil
	}
	pattern, read := make([]mobility.Share, len(eta.Keys)), make(map[string]any, len(eta.Keys))
	for i, key := range eta.Keys {
		ap := l.aps.Find(key.Text)
		if ap < 0 {
			return key.Errorf("eta of %q: %s", l.IDs[user], l.unknownAP(key.Text))
		}
		p, err := eta.Values[i].Number("eta at "+key.Text, 0, 1)
		if err != nil {
			return err
		}
		pattern[i], read[key.Text] = mobility.Share{AP: int32(ap), Probability: p}, p
	}
	if err := l.Patterns.Add(pattern); err != nil {
		return lastSet(eta).Errorf("eta of %q: %v", l.IDs[user], err)
	}
	l.patterns[eta], f.Read["eta"] = listedPattern{user, read}, read
	return nil
}

// lastSet returns where to point for a fault in a mapping as a whole: at an override
// of one of its values if there is one, else at the mapping.
func lastSet(n *tree.Node) *tree.Node {
	for _, value := range n.Values {
		if value.Line == 0 {
			return value
		}
	}
	return n
}
