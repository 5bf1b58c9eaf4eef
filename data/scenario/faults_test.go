package scenario

import (
	"errors"
	"fmt"
	"io/fs"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/table"
)

func aliasBomb() string {
	text := "aliens:\n  - &l0 [x, x, x, x, x, x, x, x, x]\n"
	for level := 1; level < 12; level++ {
		text += fmt.Sprintf("  - &l%d [%s]\n", level, strings.Repeat(fmt.Sprintf("*l%d, ", level-1), 9))
	}
	return text
}

func cohortWith(keys string) string {
	return "cohorts:\n  - {id: c, kind: subscriber, count: 3, rho: 1, roaming: 0.5}\n  - {id: d, count: 3, " + keys + "}\n"
}

var badScenarios = []struct {
	text string
	line int
	says string
}{
	{"", 1, "empty"},
	{"# only a comment\n\n", 1, "empty"},
	{"{}", 1, "no subscriber"},
	{"id,kind,rho\n", 1, "not a scenario"},
	{"aliens: [{id: a, rho: 1}]", 1, "no subscriber"},
	{oneUser + "revenue_shar: 1", 3, `nearest known key is "revenue_share"`},
	{oneUser + "share: 1", 3, `nearest known key is "revenue_share"`},
	{oneUser + "Gamma: 1", 3, `nearest known key is "gamma"`},
	{oneUser + "  - {id: s2, roh: 1}", 3, `nearest known key is "rho"`},
	{oneUser + "channel:\n  tua: 0.1", 4, `nearest known key is "tau"`},
	{oneUser + "price: 1\nprice: 2", 4, `duplicate key "price", first given on line 3`},
	{oneUser + "  - {id: s2, rho: 1, eta: {s1: 0.1, 's1': 0.2}}", 3, "duplicate key"},
	{"{\"price\": 1,\n\"price\": 2}", 2, "duplicate key"},
	{"{\"subscribers\": [\n{\"id\": \"s\",\n\"rho\": -1}]}", 3, "rho is -1"},
	{oneUser + "aliens:\n  - {id: s1, rho: 1}", 4, `duplicate id "s1"`},
	{oneUser + "  - {id: s2, rho: 1, ap: s1}", 3, `duplicate AP "s1"`},
	{oneUser + "  - {id: s2, rho: 1, eta: {s1: 0.6, s2: 0.5}}", 3, "sum to 1.1"},
	{oneUser + "  - id: s2\n    rho: 1\n    eta:\n      s1: 0.1\n      z1: 0.1", 7, `unknown AP "z1"; the nearest known one is "s1"`},
	{oneUser + "aliens: [{id: a, rho: 1, eta: {a: 1}}]", 3, "Aliens own no AP"},
	{oneUser + "  - {id: s2, rho: 1, ap: cafe, eta: {s2: 1}}", 3, `AP is called "cafe"`},
	{oneUser + "aliens: [{id: a, rho: 1, bill_probability: 1}]", 3, `unknown key "bill_probability" in an Alien`},
	{oneUser + "prices: {s9: 1}", 3, "unknown AP"},
	{oneUser + "prices: 2", 3, "not a mapping"},
	{oneUser + "prices: {s1: }", 3, "not a number"},
	{oneUser + "  - {rho: 1}", 3, `"id" is missing`},
	{oneUser + "  - {id: ' x', rho: 1}", 3, "space"},
	{oneUser + "  - {id: s2}", 3, `needs "rho"`},
	{oneUser + "  -\n", 3, `"id" is missing`},
	{oneUser + "  - {id: s2, rho: .nan}", 3, "not a number"},
	{oneUser + "  - {id: s2, rho: NaN}", 3, "not a number"},
	{oneUser + "  - {id: s2, rho: 0/0}", 3, "not a number"},
	{oneUser + "  - {id: s2, rho: [1]}", 3, "a list, not a number"},
	{oneUser + "  - {id: s2, rho: 1, eta: {s1: -0.1}}", 3, "not between 0 and 1"},
	{oneUser + "  - {id: s2, rho: 1, bill_probability: 2}", 3, "not between 0 and 1"},
	{oneUser + "price: inf", 3, "not between"},
	{oneUser + "price: 1,5", 3, "decimal point"},
	{oneUser + "revenue_share: 50", 3, "not between 0 and 1"},
	{oneUser + "slots: 0", 3, "not between 1 and 2000000000"},
	{oneUser + "slots: 2.5", 3, "not a whole number"},
	{oneUser + "seed: -1", 3, "not a whole number"},
	{oneUser + "slots: 1e9\nrounds: 1e8", 1, "above the limit"},
	{oneUser + "learning: yes", 3, "not one of: none, experience"},
	{oneUser + "channel: {tau: 0}", 3, "tau is 0"},
	{oneUser + "channel: {collision_time: 1e6}", 3, "the rate would rise"},
	{"novelty: 1\nversion: 2", 2, "newer wcnsim"},
	{"subscribers: {id: s1, rho: 1}", 1, "not a list"},
	{oneUser + "---\nprice: 2", 4, "second document"},
	{oneUser + "  - {id: s2 ap: cafe, rho: 1}", 3, "comma is missing"},
	{oneUser + "price: [1", 3, "not valid YAML"},
	{"subscribers:\n\t- {id: s1, rho: 1}", 2, "not tabs"},
	{oneUser + "price: *p", 3, "no anchor"},
	{oneUser + "price: &p [*p]", 3, "no anchor"},
	{oneUser + "price: !env PRICE", 3, "tag !env"},
	{aliasBomb(), 9, "aliases expand"},
	{"price: " + strings.Repeat("[", 50_000), 1, "nested"},
	{"price:\n" + strings.Repeat("- ", 50_000), 2, "nested"},
	{strings.Repeat(`{"a":`, 100) + "1" + strings.Repeat("}", 100), 1, "nested"},
	{strings.Repeat("a: 1\n", 20_001), 20_001, "as a table"},
	{oneUser + "users: u.csv\neta: e.csv", 2, "cannot be combined"},
	{"users: u.csv", 1, `needs "eta"`},
	{"eta: e.csv\nusers: u.csv", 2, "cannot read"},
	{"eta: e.csv\nusers: .", 2, "a folder"},
	{oneUser + "mobility: sticky", 3, "not a mapping"},
	{oneUser + "mobility: {model: replay}", 3, "needs a trace"},
	{oneUser + "mobility: {model: timed}", 3, "needs hourly"},
	{oneUser + "mobility: {model: sticky}", 3, "needs a stickiness"},
	{oneUser + "mobility: {model: sticky, stickiness: 1}", 3, "not between 0 and 0.99999"},
	{oneUser + "mobility: {model: timed, daily: [1, 2]}", 3, "2 numbers, not 7"},
	{oneUser + "mobility: {model: timed, daily: [0, 0, 0, 0, 0, 0, 0]}", 3, "sum above 0"},
	{oneUser + "mobility: {model: timed, daily: [1, 1, 1, 1, 1, 1, 1], slot_minutes: 7}", 3, "does not divide a day"},
	{cohortWith("kind: alien, rho: 1, roaming: 0.5") + "mobility: {model: timed, daily: [1, 0, 0, 0, 0, 0, 0]}", 4, `"c1" roams`},
	{cohortWith("kind: alien, rho: 1"), 3, `needs "roaming"`},
	{cohortWith("kind: alien, rho: 1, roaming: 0.5, home: 0.1"), 3, "Aliens own no AP"},
	{cohortWith("kind: alien, rho: 1, roaming: {d: 0.5}"), 3, "unknown cohort of subscribers"},
	{cohortWith("kind: alien, rho: 1, roaming: 0.5, zipf_exponent: 2"), 3, "popularity: zipf"},
	{cohortWith("kind: subscriber, rho: 1, roaming: 0.5, home: 0.6"), 3, "sum to 1.1"},
	{cohortWith("kind: alien, roaming: 1, rho: {law: normal, mean: 1}"), 3, `needs "sd"`},
	{cohortWith("kind: alien, roaming: 1, rho: {law: uniform, min: 2, max: 1}"), 3, "max is 1"},
	{cohortWith("kind: alien, roaming: 1, rho: {law: lognormal, mean: 1, sigma: 1}"), 3, `nearest known key is "median"`},
	{"cohorts:\n  - {id: s, kind: subscriber, count: 1, rho: 1, home: 0.5, roaming: 0.5}", 2, "no AP to roam to"},
	{"cohorts:\n  - {id: s, kind: subscriber, count: 1e6, rho: 1, places: 100, roaming: 0.5}", 2, "give fewer places"},
	{"cohorts:\n  - {id: s, kind: subscriber, count: 1e9, rho: 1, roaming: 0.5}", 2, "count is 1e9"},
	{oneUser + "cohorts:\n  - {id: s, kind: alien, count: 1, rho: 1, roaming: 0.5}", 4, `duplicate id "s1"`},
}

func TestBadScenariosNameTheFileLineAndCause(t *testing.T) {
	for _, c := range badScenarios {
		_, err := Load(folder(t, "bad.yaml", c.text))
		wantFault(t, err, "bad.yaml", c.line, c.says)
	}
	if _, err := Load(folder(t, "bad.yaml", strings.Repeat("- a:\n", 160_000))); err == nil || !strings.Contains(err.Error(), "empty values") {
		t.Errorf("a document that would take long to parse: %v", err)
	}
	_, err := Load("smal")
	wantFault(t, err, "smal", 0, "small")
}

func TestBadOverridesAreBlamed(t *testing.T) {
	for override, says := range map[string]string{
		"price":                     "key=value",
		"=1":                        "key=value",
		"price=":                    "has no value",
		"price=-1":                  "not between",
		"price=[1":                  "not valid YAML",
		"price.s1=2":                "has no key",
		"channel.tua=0.1":           `"tau"`,
		"prices.s3=1":               "unknown AP",
		"subscribers.s3.rho=1":      "id of an entry of subscribers",
		"subscribers.s1.eta.s2=0.9": "sum to 1.4",
		"mobility.model=replay":     "needs a trace",
	} {
		_, err := Load("small", override)
		wantFault(t, err, "--set "+override, 0, says)
	}
}

// FuzzLoad checks that any document is either refused with its line, or is usable and survives saving.
func FuzzLoad(f *testing.F) {
	for _, c := range badScenarios {
		if len(c.text) < 500 && !strings.Contains(c.text, "20000") {
			f.Add(c.text, "price=1")
		}
	}
	for _, name := range []string{"small", "districts"} {
		example, _ := examples.Find(name)
		text, _ := fs.ReadFile(example.Files, examples.ScenarioFile)
		f.Add(string(text), "subscribers.s1.eta.s2=0.1")
		f.Add(string(text), "mobility={model: sticky, stickiness: 0.5}")
	}
	f.Fuzz(func(t *testing.T, text, override string) {
		s, err := Load(folder(t, "s.yaml", text), override)
		if err != nil {
			if _, ok := errors.AsType[*table.Error](err); !ok {
				t.Fatalf("an error without a place: %v", err)
			}
			return
		}
		if s.Population.Users() < 1000 {
			wantSame(t, saved(t, s), s)
		}
	})
}
