package scenario

import (
	"encoding/json"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode"

	"golang.org/x/text/unicode/norm"
	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/examples"
	_ "github.com/wcnsim/wcnsim/data/testdata/seeded"
	"github.com/wcnsim/wcnsim/mobility"
)

// saved returns the scenario after saving and loading it.
func saved(t testing.TB, s *Scenario) *Scenario {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "new")
	if err := s.Save(dir); err != nil {
		t.Fatal(err)
	}
	return mustLoad(t, dir)
}

func TestExamplesLoadWithoutWarningAndSurviveSaving(t *testing.T) {
	for _, example := range examples.All() {
		s := mustLoad(t, example.Name)
		wantEqual(t, "warnings of "+example.Name, s.Warnings, []string(nil))
		wantSame(t, saved(t, s), s)
	}
}

func TestTracesAndTheirModelsSurviveSaving(t *testing.T) {
	for _, model := range []string{"replay", "sticky", "timed", "bootstrap", "independent"} {
		s := mustLoad(t, tracedScenario(t), "mobility.model="+model, "bill_probability=0.5", "channel.payload_bits=500")
		again := saved(t, s)
		wantSame(t, again, s)
		wantEqual(t, "stays", again.Trace.Stays, s.Trace.Stays)
	}
}

func TestAPriceForEachOfManyAPsIsSavedAsATable(t *testing.T) {
	s := mustLoad(t, "city")
	s.Tariff.Prices = s.Population.Rho[:s.Population.Subscribers()]
	again := saved(t, s)
	wantSame(t, again, s)
	wantEqual(t, "price_table", again.Resolved()["price_table"], "prices.csv")
}

func TestAnyIDSurvivesSaving(t *testing.T) {
	awkward := []string{"=1+1", "'a", "-", "a: b", "#x", "<<", "*a", "null", "NA", "a,b", `"`, `\`, "id", "user", "[", "a\tb", "\u00a0a\u2028b", "😀"}
	id := rapid.OneOf(rapid.SampledFrom(awkward), rapid.StringOfN(rapid.RuneFrom(nil, unicode.L, unicode.N, unicode.P, unicode.S), 1, 6, -1))
	rapid.Check(t, func(r *rapid.T) {
		ids := rapid.SliceOfNDistinct(id.Filter(func(s string) bool { return strings.TrimSpace(s) == s }), 2, 2, norm.NFC.String).Draw(r, "ids")
		document, _ := json.Marshal(map[string]any{"prices": map[string]float64{ids[0]: 1e-7}, "subscribers": []any{
			map[string]any{"id": ids[0], "rho": 1, "eta": map[string]float64{ids[1]: 0.1}}, map[string]any{"id": ids[1], "rho": 2},
		}})
		s := loadText(t, string(document))
		wantSame(r, saved(t, s), s)
		s.Population = new(*s.Population) // so that it is saved as tables
		wantSame(r, saved(t, s), s)
	})
}

func TestALiteralCanBeSaved(t *testing.T) {
	from := mustLoad(t, "five", "slots=null", "rounds=null", "replications=null", "learning=experience")
	literal := &Scenario{Population: from.Population, Tariff: from.Tariff, Gamma: 0.5, Seed: 1, Learning: agents.FictitiousPlay{Gamma: 0.5}}
	wantSame(t, saved(t, literal), from)
	literal.Movement, _ = mobility.NewSticky(from.Population.Patterns, make([]float64, 5))
	if err := literal.Save(t.TempDir()); err == nil {
		t.Error("a movement that the file cannot name was dropped in silence")
	}
}

func TestSaveOverwritesNothing(t *testing.T) {
	mine := folder(t, "eta.csv", "mine")
	if err := mustLoad(t, tracedScenario(t)).Save(filepath.Dir(mine)); !errors.Is(err, fs.ErrExist) {
		t.Errorf("got %v", err)
	}
	entries, _ := os.ReadDir(filepath.Dir(mine))
	text, _ := os.ReadFile(mine)
	wantEqual(t, "the folder", []any{len(entries), string(text)}, []any{1, "mine"})
}

func TestResolvedIsAScenarioWithEveryDefault(t *testing.T) {
	for _, name := range []string{"small", "districts"} {
		s := mustLoad(t, name)
		s.Tariff.Prices = append([]float64{7}, s.Tariff.Prices[1:]...)
		document, err := json.Marshal(s.Resolved())
		if err != nil {
			t.Fatal(err)
		}
		wantSame(t, loadText(t, string(document)), s)
		for _, want := range []string{`"tau":0.0765`, `"model":"independent"`, `"seed":1`, `"learning":"none"`} {
			if !strings.Contains(string(document), want) {
				t.Errorf("%s lacks %s", document, want)
			}
		}
	}
}
