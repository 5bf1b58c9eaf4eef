package scenario

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/operator"
	"github.com/wcnsim/wcnsim/sim"
)

const oneUser = "subscribers:\n  - {id: s1, rho: 1, eta: {s1: 0.5}}\n"

func TestExamplesAreTheReferenceScenarios(t *testing.T) {
	for _, name := range []string{"small", "five", "only-mixed"} {
		data, err := os.ReadFile(filepath.Join("testdata", name+".json"))
		if err != nil {
			t.Fatal(err)
		}
		var reference struct{ Scenario json.RawMessage }
		if err := json.Unmarshal(data, &reference); err != nil {
			t.Fatal(err)
		}
		sizes := []string{"slots=5", "rounds=1", "replications=2"}
		wantSame(t, mustLoad(t, name, sizes...), loadText(t, string(reference.Scenario), sizes...))
	}
}

func TestDefaults(t *testing.T) {
	s := loadText(t, oneUser)
	wantEqual(t, "tariff", s.Tariff, operator.Tariff{Prices: []float64{1}, RevenueShare: 0.5})
	wantEqual(t, "settings", s.Settings(), sim.Settings{Seed: 1, Slots: 10_000, Rounds: 1, Replications: 1})
	wantEqual(t, "the rest", []any{s.Gamma, s.Learning, s.Movement, s.Warnings, s.Stationary(), s.Gives("slots"), s.Gives("subscribers")},
		[]any{0.0, nil, nil, []string(nil), true, false, true})
}

func TestEveryKeyReachesItsField(t *testing.T) {
	s := loadText(t, `version: 1
revenue_share: 0.25
price: 2
prices: {cafe: 3}
gamma: 0.1
slots: 1e3
rounds: 4
replications: 5
seed: 18446744073709551615
learning: best-response
inertia: 0.75
bill_probability: 0.125
channel: {tau: 0.1, payload_bits: 1000, backoff_time: 20, collision_time: 100, success_time: 110, home_rate: 50}
aliens:
  - {id: a, rho: 5, eta: {cafe: 1/4}}
subscribers:
  - {id: s, rho: 1, ap: cafe, bill_probability: 0}
  - id: r
    rho: 2
    eta:
      r: 0.5
      cafe: 0.25
`)
	p := s.Population
	wantEqual(t, "users", []any{p.IDs, p.APs, p.Rho, p.Pinned},
		[]any{[]string{"s", "r", "a"}, []string{"cafe", "r"}, []float64{1, 2, 5}, []float64{0, 0.125}})
	wantEqual(t, "eta", []any{etaOf(s, "s"), etaOf(s, "r"), etaOf(s, "a")},
		[]any{map[string]float64{}, map[string]float64{"r": 0.5, "cafe": 0.25}, map[string]float64{"cafe": 0.25}})
	wantEqual(t, "tariff", s.Tariff, operator.Tariff{Prices: []float64{3, 2}, RevenueShare: 0.25})
	wantEqual(t, "settings", s.Settings(), sim.Settings{Seed: math.MaxUint64, Slots: 1000, Rounds: 4, Replications: 5})
	wantEqual(t, "channel", s.Channel.Params(),
		channel.Params{Tau: 0.1, PayloadBits: 1000, BackoffTime: 20, CollisionTime: 100, SuccessTime: 110, HomeRate: 50})
	wantEqual(t, "rule", s.Learning, agents.BestResponse{Inertia: 0.75})
	wantEqual(t, "rule", mustWith(t, s, "learning=smoothed").Learning, agents.SmoothedBestResponse{Gamma: 0.1})
	wantEqual(t, "rule", mustWith(t, mustWith(t, s, "learning=experience"), "gamma=2").Learning, agents.FictitiousPlay{Gamma: 2})
}

func TestIDsStayText(t *testing.T) {
	ids := []string{"007", "7", "1e3", "1000", "no", "null", "~", "true", "0x1F", "1.50", "1_000", ".inf", "2024-01-01", "12:30", "0a:1b:2c:3d:4e:5f", "10.0.0.1", "+1", "0o7", "é"}
	for _, form := range []string{
		"  - {id: %[1]s, rho: 1, eta: {%[1]s: 0.5}}\n",
		"  - id: %[1]s\n    rho: 1\n    eta:\n      %[1]s: 0.5\n",
		"  - {id: '%[1]s', rho: 1, eta: {\"%[1]s\": 0.5}}\n",
		"  - id: !!str %[1]s\n    rho: 1\n    eta: {%[1]s: 0.5}\n",
	} {
		text := "subscribers:\n"
		for _, id := range ids {
			text += fmt.Sprintf(form, id)
		}
		s := loadText(t, text)
		wantEqual(t, "ids", s.Population.IDs, ids)
		for k, id := range ids {
			wantEqual(t, "eta", etaOf(s, id), map[string]float64{id: 0.5})
			wantEqual(t, "price", mustWith(t, s, "prices."+id+"=2").Tariff.Prices[k], 2.0)
			wantEqual(t, "rho", mustWith(t, s, "subscribers."+id+".rho=2").Population.Rho[k], 2.0)
		}
	}
}

func TestSpellingsOfOneDocument(t *testing.T) {
	const plain = "price: 2\nsubscribers:\n  - {id: s1, rho: 1, eta: {s1: 0.5}}\n  - {id: s2, rho: 1, eta: {s1: 0.5}}\n"
	for name, text := range map[string]string{
		"byte-order mark, CRLF": "\ufeff" + strings.ReplaceAll(plain, "\n", "\r\n"),
		"UTF-16":                "\xff\xfe" + strings.Join(strings.Split(plain, ""), "\x00") + "\x00",
		"no-break spaces":       strings.NewReplacer(": ", ":\u00a0", "  - ", "\u00a0 -\u00a0").Replace(plain),
		"markers":               "%YAML 1.2\n---\n" + plain + "...\n",
		"empty values":          plain + "aliens:\nprices:\ngamma: ~\nchannel:\nmobility: {}\n",
		"anchors":               "price: 2\nsubscribers:\n- &first {id: s1, rho: 1, eta: &p {s1: .5}}\n- {<<: *first, id: s2, eta: *p}\n",
		"JSON with tabs": "{\n\t\"price\": 2e0, \"aliens\": null,\n\t\"subscribers\": [{\"id\": \"s1\", \"rho\": 1, \"eta\": {\"s1\": 0.5}},\n" +
			"\t\t{\"id\": \"\\u00732\", \"rho\": \"1\", \"eta\": {\"s1\": 0.5}}]\n}",
	} {
		t.Run(name, func(t *testing.T) { wantSame(t, loadText(t, text), loadText(t, plain)) })
	}
}

func TestPrepareSolvesOnlyWhenItMust(t *testing.T) {
	for override, solves := range map[string]bool{"price=1": true, "learning=experience": false, "bill_probability=1": false} {
		model, solution, err := mustLoad(t, "small", override).Prepare(t.Context(), solver.Settings{})
		if err != nil || (solution != nil) != solves {
			t.Fatalf("%s: solution %v, error %v", override, solution, err)
		}
		if solves && math.Abs(model.BillProbability[0]-0.14079943106686854) > 1e-7 {
			t.Errorf("the model has memberships %v", model.BillProbability)
		}
	}
}

func TestAFolderStandsForItsScenarioAndComesBeforeAnExample(t *testing.T) {
	t.Chdir(t.TempDir())
	if err := os.Mkdir("small", 0o777); err != nil {
		t.Fatal(err)
	}
	wantEqual(t, "users of the example", mustLoad(t, "small").Population.Users(), 3)
	if _, err := Load("."); err == nil || !strings.HasPrefix(err.Error(), "scenario.yaml: ") || strings.Contains(err.Error(), "built-in") {
		t.Errorf("a folder without a scenario: %v", err)
	}
	if err := loadText(t, oneUser).Save("small"); err != nil {
		t.Fatal(err)
	}
	s := mustLoad(t, "small")
	if s.Population.Users() != 1 || len(s.Warnings) != 1 || !strings.Contains(s.Warnings[0], "not the built-in") {
		t.Errorf("users %v, warnings %q", s.Population.IDs, s.Warnings)
	}
}

func TestKeysWithoutEffectAreWarnedOf(t *testing.T) {
	for _, c := range [][]string{
		{"small", "inertia=0.2"}, {"small", "population_seed=2"}, {"small", "mobility.stickiness=0.5"}, {"five", "price=2"},
	} {
		s := mustLoad(t, c[0], c[1])
		key, _, _ := strings.Cut(c[1], "=")
		if len(s.Warnings) != 1 || !strings.HasPrefix(s.Warnings[0], key+" has no effect") {
			t.Errorf("%v: warnings %q", c, s.Warnings)
		}
	}
}

func TestAKeyLeftEmptyIsWarnedOf(t *testing.T) {
	if w := loadText(t, oneUser+"price:").Warnings; len(w) != 1 || !strings.Contains(w[0], "s.yaml:3: price has no value") {
		t.Errorf("warnings %q", w)
	}
}

func TestAccentsMatchInEitherUnicodeForm(t *testing.T) {
	const composed, decomposed = "caf\u00e9", "cafe\u0301"
	for id, other := range map[string]string{composed: decomposed, decomposed: composed} {
		s := loadText(t, fmt.Sprintf("subscribers: [{id: %s, rho: 1, eta: {%s: 1}}]", id, other))
		wantEqual(t, "eta", etaOf(s, composed), map[string]float64{composed: 1})
	}
}
