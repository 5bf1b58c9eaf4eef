package scenario

import (
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/operator/network"
)

var channelKeys = []string{
	"standard", "line_rate", "rates", "tau", "payload_bits", "backoff_time", "collision_time", "success_time", "home_rate",
}

// readChannels reads the network's own channel, and the ones that APs can name.
func (b builder) readChannels() (err error) {
	if b.changed("channel") {
		if b.Channel, err = readChannel("channel", b.root.Get("channel")); err != nil {
			return err
		}
		b.parts.channel = b.Channel
	}
	if b.changed("channels") {
		err = b.readNamedChannels()
	}
	b.forget("channels")
	for _, name := range slices.Sorted(maps.Keys(b.parts.channels)) {
		if followsPaper(b.parts.channels[name]) && !followsPaper(b.Channel) {
			b.warnf("channels", "the channel %q has neither a standard nor rates, so it follows the paper's formula; it takes nothing from the key channel", name)
		}
	}
	return err
}

func followsPaper(c *channel.Channel) bool { return c == nil || c.Params().Tau != 0 }

func (b builder) readNamedChannels() error {
	named := b.top.Map("channels", "{fibre: {standard: 802.11ax, line_rate: 100}}")
	if len(named.Keys) >= network.MaxChannels {
		return named.Errorf("there are %d channels, and the limit is %d", len(named.Keys), network.MaxChannels-1)
	}
	b.parts.channels = map[string]*channel.Channel{}
	for i, name := range named.Keys {
		c, err := readChannel("the channel "+name.String(), named.Values[i])
		if err != nil {
			return err
		}
		b.parts.channels[name.Text] = c
	}
	return nil
}

// readChannel reads one channel, which messages call what.
func readChannel(what string, n *tree.Node) (*channel.Channel, error) {
	f := n.Fields(what, channelKeys...)
	spec := channel.Spec{
		Params: channel.Params{
			Tau:           f.Number("tau", 0, 1e-6, 0.99),
			PayloadBits:   f.Number("payload_bits", 0, 1, 1e9),
			BackoffTime:   f.Number("backoff_time", 0, 1e-3, 1e9),
			CollisionTime: f.Number("collision_time", 0, 1e-3, 1e9),
			SuccessTime:   f.Number("success_time", 0, 1e-3, 1e9),
			HomeRate:      f.Number("home_rate", 0, 1e-9, 1e9),
		},
		LineRate: f.Number("line_rate", 0, 1e-9, 1e9),
	}
	if f.Has("standard") {
		spec.Standard = f.Choice("standard", channel.Standards()...)
	}
	if f.Has("rates") {
		spec.Rates = []float64{}
	}
	for _, entry := range f.List("rates") {
		rate, err := entry.Number("a rate", math.Inf(-1), math.Inf(1)) // the channel says which one is out of range
		spec.Rates = append(spec.Rates, rate)
		f.Fail(err)
	}
	if f.Err != nil {
		return nil, f.Err
	}
	c, err := channel.FromSpec(spec)
	if err != nil {
		return nil, lastSet(f.Node).Errorf("%s: %v", strings.TrimPrefix(what, "the "), err)
	}
	return c, nil
}

// resolvedChannel returns the keys that apply to a channel, with their defaults filled in.
func resolvedChannel(c *channel.Channel) map[string]any {
	s := c.Spec()
	keys := map[string]any{
		"tau": s.Tau, "payload_bits": s.PayloadBits, "backoff_time": s.BackoffTime, "collision_time": s.CollisionTime,
		"success_time": s.SuccessTime, "home_rate": s.HomeRate, "standard": s.Standard, "line_rate": s.LineRate,
	}
	maps.DeleteFunc(keys, func(_ string, value any) bool { return value == 0.0 || value == "" })
	if s.Rates != nil {
		keys["rates"] = s.Rates
	}
	return keys
}

// givenChannel leaves out the keys that were not given, if the channel is still the one that was loaded
// from n. Their defaults follow the other keys, and should go on doing so when a saved file is edited.
func givenChannel(c, loaded *channel.Channel, n *tree.Node) map[string]any {
	keys := resolvedChannel(c)
	if c == loaded {
		maps.DeleteFunc(keys, func(key string, _ any) bool { return n.Get(key).Null() })
	}
	return keys
}
