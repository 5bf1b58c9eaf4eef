package scenario

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/scenario/internal/generate"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/operator/stream"
)

var cohortKeys = []string{
	"id", "kind", "count", "rho", "bill_probability", "plan", "sharing_cost", "home", "roaming", "popularity", "zipf_exponent", "places",
}

// lawKeys are the keys of each law of rho or of sharing_cost.
var lawKeys = map[string][]string{
	"uniform":   {"law", "min", "max"},
	"linear":    {"law", "min", "max"},
	"normal":    {"law", "mean", "sd", "min", "max"},
	"lognormal": {"law", "median", "sigma", "min", "max"},
}

// mostWrittenOut is how many probabilities the cohorts hold before users with a home share their roaming. Up to
// there, which takes about 1 GB to solve, each has a pattern of his own, and the numbers are those of release 0.1.0 to the last bit.
const mostWrittenOut = 1 << 24

// cohort is a number of generated users who are alike.
type cohort struct {
	fields     *tree.Fields
	id         string
	subscriber bool
	count      int
	first      int // the number of its first user
	rho        generate.Law
	cost       *generate.Law   // of sharing; nil: the scenario's
	model      member          // the pin that all its users have
	habits     generate.Habits // all but the areas, which need the APs numbered
}

type cohorts struct {
	list  []*cohort
	seed  uint64
	needs needs
}

func (b builder) readCohorts() *cohorts {
	all := &cohorts{seed: b.top.Seed("population_seed", 1)}
	var read []any
	seen, users := map[string]bool{}, 0
	for _, n := range b.top.List("cohorts") {
		c := readCohort(n, &all.needs)
		if users += c.count; users > maxUsers {
			c.fields.Fail(n.Errorf("the cohorts have more than %d users", maxUsers))
		}
		if seen[c.id] {
			c.fields.Fail(n.Errorf("duplicate cohort id %q", c.id))
		}
		b.top.Fail(c.fields.Err)
		seen[c.id], all.list, read = true, append(all.list, c), append(read, c.fields.Read)
	}
	if read != nil {
		b.top.Read["cohorts"] = read
		return all
	}
	delete(b.top.Read, "population_seed")
	if b.top.Has("population_seed") {
		b.warnf("population_seed", "population_seed has no effect without cohorts")
	}
	return all
}

func readCohort(n *tree.Node, needs *needs) *cohort {
	f := n.Fields("a cohort", cohortKeys...)
	c := &cohort{fields: f, id: f.ID("id", "")}
	c.model = member{id: c.id, cohort: c.id, pinned: agents.Unpinned}
	f.Need(fmt.Sprintf("cohort %q", c.id), "kind", "count", "rho")
	c.subscriber = f.Choice("kind", "subscriber", "alien") == "subscriber"
	c.count = f.Whole("count", 0, 0, maxUsers)
	c.rho = readLaw(f, "rho")
	for _, key := range []string{"bill_probability", "home"} {
		if f.Has(key) && !c.subscriber {
			f.Fail(n.Get(key).Errorf("cohort %q: Aliens own no AP, so they have no %s", c.id, key))
		}
	}
	if f.Has("bill_probability") {
		c.model.pinned = f.Number("bill_probability", 0, 0, 1)
	}
	if f.Has("sharing_cost") {
		c.cost = new(readLaw(f, "sharing_cost"))
	}
	needs.readPlan(f, &c.model, "cohort", c.subscriber)
	if c.habits.HasHome = f.Has("home"); c.habits.HasHome {
		c.habits.Home = f.Number("home", 0, 0, 1)
	}
	if f.Has("places") {
		c.habits.Places = f.Whole("places", 0, 1, generate.MaxPlaces)
	}
	switch popularity := f.Choice("popularity", "uniform", "linear", "zipf"); {
	case popularity == "zipf":
		c.habits.Exponent = -f.Number("zipf_exponent", 1, 0, 10)
	case f.Has("zipf_exponent"):
		f.Fail(n.Get("zipf_exponent").Errorf("zipf_exponent needs \"popularity: zipf\""))
	case popularity == "linear":
		c.habits.Exponent = 1
	}
	return c
}

// readLaw reads a cohort's rho or sharing_cost: a number, or a law with its parameters.
func readLaw(c *tree.Fields, key string) generate.Law {
	n := c.Node.Get(key)
	if n.Null() || n.Kind != tree.Map {
		x := c.Number(key, 0, 0, agents.MaxRho)
		return generate.Law{Name: "linear", Min: x, Max: x}
	}
	f := n.Fields(key, "law", "min", "max", "mean", "sd", "median", "sigma")
	f.Need(key, "law")
	law := generate.Law{Name: f.Choice("law", "uniform", "linear", "normal", "lognormal")}
	f.Fail(n.Fields("a "+law.Name+" law", lawKeys[law.Name]...).Err)
	f.Need("a "+law.Name+" law", lawKeys[law.Name][1:3]...)
	law.Min = f.Number("min", 0, 0, agents.MaxRho)
	law.Max = f.Number("max", agents.MaxRho, law.Min, agents.MaxRho)
	switch law.Name {
	case "normal":
		law.Center, law.Spread = f.Number("mean", 0, law.Min, law.Max), f.Number("sd", 0, 0, agents.MaxRho)
	case "lognormal":
		law.Center, law.Spread = f.Number("median", 1, max(law.Min, 1e-12), law.Max), f.Number("sigma", 0, 0, 10)
	}
	c.Fail(f.Err)
	c.Read[key] = f.Read
	return law
}

// count returns how many subscribers, or how many Aliens, the cohorts have.
func (all *cohorts) count(subscribers bool) (n int) {
	for _, c := range all.list {
		if c.subscriber == subscribers {
			n += c.count
		}
	}
	return n
}

// addUsers adds the subscribers or the Aliens. Each cohort has streams of its own, so
// that changing one leaves the others' draws as they were.
func (all *cohorts) addUsers(r *roster, subscribers bool) error {
	for _, c := range all.list {
		if c.subscriber != subscribers {
			continue
		}
		c.first = r.Users()
		var costs []float64
		if c.cost != nil {
			costs = c.cost.Sample(c.count, stream.New(all.seed, "sharing cost of "+c.id))
		}
		for i, rho := range c.rho.Sample(c.count, stream.New(all.seed, "rho of "+c.id)) {
			m := c.model
			if m.id, m.rho = c.id+strconv.Itoa(i+1), rho; costs != nil {
				m.cost = &costs[i]
			}
			if subscribers {
				m.ap = m.id
			}
			if err := r.add(m); err != nil {
				return c.fields.Node.Errorf("cohort %q: %v", c.id, err)
			}
		}
	}
	return nil
}

func (all *cohorts) addPatterns(r *roster, subscribers bool) error {
	for _, c := range all.list {
		if c.subscriber != subscribers {
			continue
		}
		habits := c.habits
		if habits.Areas = all.readAreas(c, r); c.fields.Err != nil {
			return c.fields.Err
		}
		habits.Derived = r.shares+habits.Shares(c.count) > mostWrittenOut
		if r.shares += habits.Shares(c.count); r.shares > maxShares {
			return c.fields.Node.Errorf("cohort %q: the patterns would hold more than %d probabilities; give fewer places, "+
				"or leave out places so that users share their roaming", c.id, maxShares)
		}
		if err := habits.AddTo(r.Patterns, c.count, stream.New(all.seed, "places of "+c.id)); err != nil {
			return lastSet(c.fields.Node).Errorf("cohort %q: %v", c.id, err)
		}
	}
	return nil
}

// readAreas reads roaming: one probability for all APs, or one for each cohort of subscribers and AP of the operator's.
func (all *cohorts) readAreas(c *cohort, r *roster) []generate.Area {
	f := c.fields
	n := f.Node.Get("roaming")
	if n.Null() || n.Kind != tree.Map {
		f.Need(fmt.Sprintf("cohort %q", c.id), "roaming")
		return []generate.Area{{APs: len(r.APs), Probability: f.Number("roaming", 0, 0, 1)}}
	}
	hosts, names := map[string]*cohort{}, []string(nil)
	for _, host := range all.list {
		if host.subscriber {
			hosts[host.id], names = host, append(names, host.id)
		}
	}
	var areas []generate.Area
	read := map[string]any{}
	for i, key := range n.Keys {
		host, ok := hosts[key.Text]
		if k := r.aps.Find(key.Text); !ok && k >= r.Subscribers() {
			host = &cohort{first: k, count: 1}
		} else if !ok {
			f.Fail(key.Errorf("roaming: %s", unknown("cohort of subscribers", key.Text, slices.Concat(names, r.APs[r.Subscribers():]))))
			return nil
		}
		p, err := n.Values[i].Number("roaming in "+key.Text, 0, 1)
		f.Fail(err)
		areas, read[key.Text] = append(areas, generate.Area{First: host.first, APs: host.count, Probability: p}), p
	}
	f.Read["roaming"] = read
	// A mapping has no order, so the draws must not depend on how it was written.
	slices.SortFunc(areas, func(a, b generate.Area) int { return a.First - b.First })
	return areas
}
