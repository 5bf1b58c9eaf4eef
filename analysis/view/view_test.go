package view

import (
	"bytes"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

// What a page shows is held against the Arrow tables in test/figures.test.js, which needs a browser.

const town = "testdata/town.yaml"

func load(t *testing.T, ref string, overrides ...string) *scenario.Scenario {
	t.Helper()
	s, err := scenario.Load(ref, overrides...)
	if err != nil {
		t.Fatal(err)
	}
	return s
}

// stored runs a scenario into a new folder, at the level that records least.
func stored(t *testing.T, s *scenario.Scenario) string {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "far", "from", "its", "scenario")
	if _, _, err := experiment.Simulate(t.Context(), s, s.Settings(), experiment.Options{Options: job.Options{Dir: dir}, Record: experiment.Summary}); err != nil {
		t.Fatal(err)
	}
	return dir
}

func recorded(t *testing.T, s *scenario.Scenario, o Options) *page {
	t.Helper()
	w, err := newShow(s, "", o)
	if err == nil {
		err = w.solve(t.Context())
	}
	if err == nil {
		err = w.record(t.Context(), nil)
	}
	if err != nil {
		t.Fatal(err)
	}
	return &w.page
}

func wantRefusal(t *testing.T, err error, says string) {
	t.Helper()
	if _, refused := errors.AsType[dataset.Refusal](err); !refused || !strings.Contains(err.Error(), says) {
		t.Errorf("error %v, want a refusal that says %q", err, says)
	}
}

func TestAFolderShowsWhatItsScenarioDoes(t *testing.T) {
	for _, s := range []*scenario.Scenario{
		load(t, town), load(t, town, "learning=experience"), load(t, "campus", "rounds=2", "slots=300"),
		load(t, "five", "bill_probability=0.5", "rounds=2", "slots=50", "replications=2"),
		load(t, "five", "joining.fee=0.1", "rounds=2", "slots=50", "replications=2"),
	} {
		o := Options{Replication: s.Replications - 1, Workers: 1}
		direct, err := OfScenario(t.Context(), s, o)
		o.Workers = 3
		again, failed := OfFolder(t.Context(), stored(t, s), o)
		if err = errors.Join(err, failed); err != nil {
			t.Fatal(err)
		}
		_, direct, _ = bytes.Cut(direct, []byte(`"plans":`)) // the title and the notes come before
		if !bytes.HasSuffix(again, direct) || len(direct) == 0 {
			t.Errorf("%s: the two pages differ", s.Name)
		}
	}
}

// The gain of another plan is what the user gets if he is pinned to it, since the movements stay the same.
func TestGainsAreThoseOfSwitching(t *testing.T) {
	pinned := func(plan string) *page {
		return recorded(t, load(t, "five", "joining.fee=0.1", "pass_price=0.4", "slots=200", "subscribers.s2.plan=bill", "subscribers.s3.plan=out",
			"aliens.a1.plan=out", "aliens.a2.plan=pass", "subscribers.s1.plan="+plan), Options{})
	}
	out := pinned("out")
	for i, plan := range out.Plans {
		want := pinned(plan.Name).Frames.Payoff[0] - out.Frames.Payoff[0]
		if got := out.Frames.Gains[i][0]; !(max(got-want, want-got) < 1e-5) {
			t.Errorf("%s would gain him %v, but the page says %v", plan.Name, want, got)
		}
	}
}

func TestWhatIsLeftOutIsSaid(t *testing.T) {
	p := recorded(t, load(t, "five", "rounds=100", "slots=1200"), Options{Rounds: []int{7, 3, 7}, FirstSlot: 600})
	want := []string{"Slots are kept for 2 of the 100 rounds.", "Of a round's 1,200 slots, 600 to 1,099 are shown; figures by round count them all."}
	if !slices.Equal(p.Sampling, want) || p.Films[0].Round != 3 || p.Films[1].Slots != 500 {
		t.Errorf("the page says %q", p.Sampling)
	}
}

func TestTablesAreLookedFor(t *testing.T) {
	home := t.TempDir()
	write := func(name, text string) {
		if err := os.WriteFile(filepath.Join(home, name), []byte(text), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	write("scenario.yaml", "{users: users.csv, eta: eta.csv, slots: 20}")
	write("users.csv", "user,kind,rho\ns,subscriber,1\na,alien,2\n")
	write("eta.csv", "user,ap,probability\na,s,0.5\n")
	dir := stored(t, load(t, home))
	_, err := OfFolder(t.Context(), dir, Options{})
	wantRefusal(t, err, "--inputs")
	if _, err := OfFolder(t.Context(), dir, Options{Inputs: home}); err != nil {
		t.Error(err)
	}
	write("eta.csv", "user,ap,probability\na,s,0.6\n")
	_, err = OfFolder(t.Context(), dir, Options{Inputs: home})
	wantRefusal(t, err, "eta.csv")
}

func TestRefusals(t *testing.T) {
	dir := stored(t, load(t, town))
	for says, o := range map[string]Options{
		"replications 0 to 1": {Replication: 2}, "rounds 0 to 5": {Rounds: []int{6}}, "slots 0 to 95": {FirstSlot: 96},
	} {
		_, err := OfFolder(t.Context(), dir, o)
		wantRefusal(t, err, says)
	}
	path := filepath.Join(dir, "manifest.json")
	manifest, err := os.ReadFile(path)
	if err == nil {
		err = os.WriteFile(path, bytes.Replace(manifest, []byte(`"pass_price": 0.6`), []byte(`"pass_price": 0.7`), 1), 0o666)
	}
	if err != nil {
		t.Fatal(err)
	}
	_, err = OfFolder(t.Context(), dir, Options{})
	wantRefusal(t, err, "cannot be played again")
}

func TestFoldersOfTheLastReleasePlay(t *testing.T) {
	manifests, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "released"), "*", "manifest.json"))
	played := 0
	for _, path := range manifests {
		if m, err := dataset.ReadManifest(filepath.Dir(path)); err != nil || m.Command != "run" && m.Command != "validate" {
			continue
		}
		if _, err := OfFolder(t.Context(), filepath.Dir(path), Options{Rounds: []int{0}}); err != nil {
			t.Error(err)
		}
		played++
	}
	if played == 0 {
		t.Error("the release has no run")
	}
}
