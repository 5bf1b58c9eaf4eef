package scenario

import (
	"fmt"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/operator/network"
)

const (
	townUsers = `channel: {standard: 802.11g}
channels: {fibre: {standard: 802.11ax, line_rate: 100}, measured: {rates: [9, 4, 2.5]}}
subscribers: [{id: s1, rho: 1, eta: {s1: 0.5, station: 0.2}}, {id: s2, rho: 1, eta: {s1: 0.1, park: 0.1}}]
aliens: [{id: a1, rho: 2, eta: {station: 0.3}}]
prices: {station: 3}
`
	townAPs = `aps:
  - {id: station, channel: fibre, lat: 48.2, lon: -16.4}
  - {id: s2, channel: measured}
  - {id: park}
`
)

// describeAPs spells all that a network says of each AP.
func describeAPs(t *testing.T, s *Scenario) (aps []string) {
	t.Helper()
	net, err := s.Network()
	if err != nil {
		t.Fatal(err)
	}
	for k, id := range net.APIDs() {
		aps = append(aps, fmt.Sprintf("%s of %d at %v: %.1f, %v", id, net.Owner(k), net.Prices()[k], net.Channel(k).Rate(2), net.Site(k).Position))
	}
	return aps
}

var town = []string{"s1 of 0 at 1: 15.5, <nil>", "s2 of 1 at 1: 4.0, <nil>", "station of -1 at 3: 50.0, &{-16.4 48.2 true}", "park of -1 at 1: 15.5, <nil>"}

func TestAPsAreListedOrInATable(t *testing.T) {
	for _, table := range []string{
		"id,channel,lat,lon\nstation,fibre,48.2,-16.4\ns2,measured,,\npark,NA,NA,NA\n",
		"\ufeffOur APs\r\n\r\nLongitude;Latitude;Access Point;Channel\r\n-16,4;48,2;station;fibre\r\n;;s2;measured\r\n;;park;\r\n",
	} {
		s := mustLoad(t, folder(t, "s.yaml", townUsers+"aps: aps.csv", "aps.csv", table))
		wantEqual(t, "the table", describeAPs(t, s), town)
		wantEqual(t, "saved", describeAPs(t, saved(t, s)), town)
	}
	s := loadText(t, townUsers+townAPs)
	wantEqual(t, "the list", describeAPs(t, s), town)
	wantEqual(t, "saved", describeAPs(t, saved(t, s)), town)
	wantEqual(t, "users and warnings", []any{s.Population.IDs, s.Warnings}, []any{[]string{"s1", "s2", "a1"}, []string(nil)})
}

func TestOverridesReachChannelsAndAPs(t *testing.T) {
	s := loadText(t, townUsers+townAPs)
	slower := mustWith(t, s, "channels.fibre.line_rate=10", "channel.line_rate=2")
	wantEqual(t, "a slower line", describeAPs(t, slower)[2:], []string{"station of -1 at 3: 5.0, &{-16.4 48.2 true}", "park of -1 at 1: 1.0, <nil>"})
	wantEqual(t, "the patterns are reused", slower.Population.Patterns == s.Population.Patterns, true)
	wantEqual(t, "another channel", describeAPs(t, mustWith(t, s, "aps.park.channel=measured"))[3], "park of -1 at 1: 4.0, <nil>")
	wantEqual(t, "the scenario before", describeAPs(t, s), town)
}

func TestANetworkMadeInCodeIsSavedWithItsChannels(t *testing.T) {
	var b network.Builder
	for i, rate := range []float64{3, 7} {
		c, _ := channel.FromSpec(channel.Spec{Rates: []float64{8, rate}})
		b.AddAP(network.AP{ID: fmt.Sprint("ap", i), Channel: c, Position: &agents.Position{X: rate}})
	}
	b.AddAlien(network.User{ID: "a", Rho: 1, Eta: map[string]float64{"ap0": 0.5, "ap1": 0.5}, Cohort: "tourist"})
	net, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	again := saved(t, Of(net))
	wantEqual(t, "APs", describeAPs(t, again), []string{"ap0 of -1 at 0: 3.0, &{3 0 false}", "ap1 of -1 at 0: 7.0, &{7 0 false}"})
	wantEqual(t, "cohorts", again.Population.Cohorts, []string{"tourist"})
}

func TestCohortsRoamToTheOperatorsAPs(t *testing.T) {
	s := loadText(t, `aps: [{id: station}]
cohorts:
  - {id: s, kind: subscriber, count: 3, rho: 1, roaming: 0.5}
  - {id: a, kind: alien, count: 1, rho: 1, roaming: {s: 0.75, station: 0.125}}`)
	wantEqual(t, "everywhere", etaOf(s, "s1"), map[string]float64{"s1": 0.125, "s2": 0.125, "s3": 0.125, "station": 0.125})
	wantEqual(t, "by district", etaOf(s, "a1"), map[string]float64{"s1": 0.25, "s2": 0.25, "s3": 0.25, "station": 0.125})
}

// The first Alien has the number of the operator's first AP, which must not pass for his home.
func TestAnAlienHasNoHomeUnderARhythm(t *testing.T) {
	s := loadText(t, `aps: [{id: station}]
aliens: [{id: a, rho: 1, eta: {station: 0.5}}]
mobility: {model: timed, slot_minutes: 720, hourly: [0,0,0,0,0,0,0,0,0,0,0,0,1,1,1,1,1,1,1,1,1,1,1,1]}`)
	wantEqual(t, "places", places(s, 6), []int32{-1, 0, -1, 0, -1, 0})
}

func TestAddedOwnersAreKnownByNameAndHabit(t *testing.T) {
	s := mustLoad(t, folder(t, "s.yaml", "users: u.csv\neta: e.csv",
		"u.csv", "id,kind,rho,ap,cohort\nowner:a,subscriber,1,a,\nowner:b+,subscriber,1,b,\nowner:c,subscriber,1,c,\nann,subscriber,1,d,added owner\nbob,subscriber,1,e,\n",
		"e.csv", "user,ap,probability\nowner:a,a,1\nowner:b+,b,1\nowner:c,c,0.5\nann,d,1\nbob,e,1\n"))
	wantEqual(t, "cohorts", s.Population.Cohorts, []string{agents.AddedOwner, agents.AddedOwner, "", agents.AddedOwner, ""})
}

func TestFaultsOfAPsAndChannelsNameTheirLine(t *testing.T) {
	const user = "subscribers: [{id: s, rho: 1}]\n"
	for text, says := range map[string]string{
		"channel: {rates: [9, 4, 5]}":                               "rise from R(2) = 4 to R(3) = 5",
		"channel: {rates: [9, 0]}":                                  "R(2) is 0, not a positive number",
		"channel: {rates: [inf]}":                                   "R(1) is +Inf",
		"channel: {rates: [.nan]}":                                  "not a number",
		"channel: {rates: []}":                                      "rates is empty",
		"channel: {rates: 9}":                                       "not a list",
		"channel: {standard: 802.11b}":                              "not one of: 802.11g",
		"channel: {standard: 802.11g, tau: 0.1}":                    "the paper's formula",
		"channel: {line_rate: 0}":                                   "line_rate is 0",
		"channels: {dsl: {standard: 802.11g, rates: [1]}}":          `channel "dsl": a channel has a standard or its own rates`,
		"channels: [dsl]":                                           "not a mapping",
		"aps: [{id: s, channel: fiber}]\nchannels: {fibre: {}}":     `unknown channel "fiber"; the nearest known one is "fibre"`,
		"aps: [{id: x}, {id: x}]":                                   `duplicate AP "x"`,
		"aps: [{channel: c}]":                                       `"id" is missing`,
		"aps: [{id: s, lat: 4}]":                                    "either lat and lon, or x and y",
		"aps: [{id: s, lat: 400, lon: 3}]":                          "give metres as x and y",
		"aps: [{id: s, lat: 4, lon: 3}, {id: t, x: 1, y: 1}]":       "give all positions in one way",
		"aps: [{id: s, owner: s}]":                                  `unknown key "owner"`,
		"aps: nowhere.csv":                                          "cannot read",
		"aliens: [{id: a, rho: 1, eta: {a: 1}}]\naps: [{id: park}]": "Aliens own no AP",
	} {
		_, err := Load(folder(t, "s.yaml", user+text))
		wantFault(t, err, "s.yaml", 2, says)
	}
	for table, says := range map[string]string{
		"id,x,y\ns,1,1\nt,1,far\n": "far", "id,x,y\ns,1,1\n,1,1\n": "the id is empty", "id,channel\ns,\nt,dsl\n": `unknown channel "dsl"`, "id\ns\ns\n": "first given on line 2",
	} {
		_, err := Load(folder(t, "s.yaml", user+"aps: aps.csv", "aps.csv", table))
		wantFault(t, err, "aps.csv", 3, says)
	}
}

func TestLikelyMistakesAboutAPsGetAWarning(t *testing.T) {
	for text, says := range map[string]string{
		"aps: [{id: s11}]":    `no subscriber has the AP "s11", so it is the operator's, and nobody visits it`,
		"channels: {dsl: {}}": `names the channel "dsl", so it has no effect`,
		"channel: {standard: 802.11n}\nchannels: {dsl: {line_rate: 4}}\naps: [{id: s1, channel: dsl}]": "follows the paper's formula",
	} {
		if warnings := loadText(t, "subscribers: [{id: s1, rho: 1}]\n"+text).Warnings; len(warnings) != 1 || !strings.Contains(warnings[0], says) {
			t.Errorf("%q warns %q, want %q", text, warnings, says)
		}
	}
}
