package scenario

import (
	"fmt"
	"maps"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/sim"
)

// version is the newest scenario format that this package reads.
const version = 1

// topKeys are the keys of a scenario, in the order in which Save writes them.
var topKeys = []string{
	"version", "revenue_share", "price", "price_groups", "price_table", "prices", "price_by_hour", "joining", "pass_price", "gamma",
	"slots", "rounds", "replications", "seed", "learning", "inertia", "bill_probability",
	"channel", "channels", "mobility", "analytic", "aps", "users", "eta", "encoding", "ids", "population_seed", "cohorts", "subscribers", "aliens",
}

var populationKeys = []string{"aps", "users", "eta", "encoding", "population_seed", "cohorts", "subscribers", "aliens"}

// parts is what a scenario keeps of its loading, so that With can reuse it.
type parts struct {
	read         map[string]any  // by top-level key: its value, with defaults filled in
	files        map[string]file // by the key that names them
	roster       *roster
	population   *agents.Population          // as loaded, to tell whether the field was replaced
	prices       []float64                   // likewise
	channel      *channel.Channel            // likewise
	channels     map[string]*channel.Channel // by name
	movement     mobility.Model              // likewise
	naturalSlots int                         // the default of slots
	warnings     map[string][]string         // by topic, so that building a part again replaces its own
}

// builder makes one scenario from another whose document differs.
type builder struct {
	*Scenario
	old *tree.Node // nil in Load
	top *tree.Fields
}

// derive returns the scenario of root with the overrides, reusing what it can of s.
func (s *Scenario) derive(root *tree.Node, overrides []string) (*Scenario, error) {
	for _, assignment := range overrides {
		var err error
		if root, err = root.Override(assignment, keyedByID); err != nil {
			return nil, err
		}
	}
	next := *s
	next.root = root
	next.parts.read, next.parts.files = cloned(s.parts.read), cloned(s.parts.files)
	next.parts.warnings = cloned(s.parts.warnings)
	if err := checkVersion(root.Get("version")); err != nil {
		return nil, err
	}
	b := builder{&next, s.root, root.Fields("the scenario", topKeys...)}
	for _, step := range []func() error{b.readSettings, b.readChannels, b.readPopulation, b.readTariff, b.readOffer, b.readMovement, b.readHours} {
		if b.top.Err == nil {
			b.top.Fail(step())
		}
	}
	if b.top.Err != nil {
		return nil, b.top.Err
	}
	if err := next.Settings().Check(); err != nil {
		return nil, root.Errorf("%v", err)
	}
	maps.Copy(next.parts.read, b.top.Read)
	next.Warnings = nil
	for _, topic := range slices.Sorted(maps.Keys(next.parts.warnings)) {
		next.Warnings = append(next.Warnings, next.parts.warnings[topic]...)
	}
	return &next, nil
}

func (s *Scenario) warnf(topic, format string, args ...any) {
	s.parts.warnings[topic] = append(slices.Clip(s.parts.warnings[topic]), fmt.Sprintf(format, args...))
}

// keyedByID reports whether the keys of a key's value are ids.
func keyedByID(key string) bool { return key == "prices" || key == "eta" || key == "roaming" }

func cloned[V any](m map[string]V) map[string]V {
	c := make(map[string]V, len(m))
	maps.Copy(c, m)
	return c
}

// checkVersion comes first, since a newer format may have keys that are unknown here.
func checkVersion(n *tree.Node) error {
	if n.Null() {
		return nil
	}
	v, err := n.Number("version", 1, 1e9)
	if err == nil && v > version {
		return n.Errorf("the scenario has version %s, and this program reads up to %d; install a newer wcnsim", n.Text, version)
	}
	return err
}

// changed reports whether any of the keys has to be read: it is new, or everything is.
func (b builder) changed(keys ...string) bool {
	return b.old == nil || slices.ContainsFunc(keys, func(key string) bool { return b.old.Get(key) != b.root.Get(key) })
}

// forget drops what is known of keys that are about to be read again.
func (b builder) forget(keys ...string) {
	for _, key := range keys {
		delete(b.parts.read, key)
		delete(b.parts.files, key)
		delete(b.parts.warnings, key)
	}
}

func (b builder) readSettings() error {
	f := b.top
	b.forget("empty")
	for _, key := range []string{"revenue_share", "price", "gamma", "slots", "rounds", "replications", "seed"} {
		if n := b.root.Get(key); n != nil && n.Null() && n.Line > 0 {
			b.warnf("empty", "%v", n.Errorf("%s has no value, so its default applies", key))
		}
	}
	if b.changed("gamma") {
		b.Gamma = f.Number("gamma", 0, 0, 1e12)
	}
	if b.changed("slots") {
		b.Slots = f.Whole("slots", sim.DefaultSlots, 1, sim.MaxSlots)
	}
	if b.changed("rounds") {
		b.Rounds = f.Whole("rounds", 1, 1, sim.MaxRounds)
	}
	if b.changed("replications") {
		b.Replications = f.Whole("replications", 1, 1, sim.MaxReplications)
	}
	if b.changed("analytic") {
		b.FollowMovement = f.Choice("analytic", "independent", "movement") == "movement"
	}
	if b.changed("seed") {
		b.Seed = f.Seed("seed", 1)
	}
	if b.changed("learning", "inertia", "gamma") {
		b.readLearning()
	}
	return nil
}

func (b builder) readLearning() {
	b.forget("inertia")
	name := b.top.Choice("learning", "none", "experience", "smoothed", "best-response")
	inertia := b.top.Number("inertia", 0.5, 0, 1)
	b.Learning = map[string]agents.Rule{
		"experience":    agents.FictitiousPlay{Gamma: b.Gamma},
		"smoothed":      agents.SmoothedBestResponse{Gamma: b.Gamma},
		"best-response": agents.BestResponse{Inertia: inertia},
	}[name]
	if name != "best-response" && b.top.Has("inertia") {
		b.warnf("inertia", "inertia has no effect unless learning is best-response")
	}
}
