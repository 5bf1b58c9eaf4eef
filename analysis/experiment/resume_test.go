package experiment

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/sim"
)

// wantSameAs fails the test unless two complete folders hold the same manifest, document and tables.
func (tr trial) wantSameAs(t *testing.T, other trial) {
	t.Helper()
	m, err := dataset.ReadManifest(other.Dir)
	if err != nil || !m.Complete {
		t.Fatal(m, err)
	}
	for _, name := range []string{"manifest.json", documentName} {
		got, err := os.ReadFile(filepath.Join(tr.Dir, name))
		if want, _ := os.ReadFile(filepath.Join(other.Dir, name)); err != nil || string(got) != string(want) {
			t.Errorf("%s is\n%s\nwant\n%s", name, got, want)
		}
	}
	for _, name := range m.Tables {
		if !slices.Equal(tr.rows(t, name), other.rows(t, name)) {
			t.Errorf("the table %s differs", name)
		}
	}
}

// fuse counts rounds, and ends the run as Ctrl-C does when it has none left.
type fuse struct{ left, seen int }

func (f *fuse) RecordRound(*sim.Round) error {
	if f.seen == f.left {
		return context.Canceled
	}
	f.seen++
	return nil
}

func (*fuse) RecordReplication(int, *sim.Tally) error { return nil }

func TestInterruptedRunKeepsItsRoundsAndResumes(t *testing.T) {
	for _, learning := range []string{"learning=none", "learning=experience"} {
		whole := newTrial(t, learning, "slots=7000")
		whole.settings.SlotFilter.Every = 500
		whole.run(t)
		for _, rounds := range []int{0, 1, 2, 3, 7, 11} {
			tr := whole
			tr.Dir = t.TempDir()
			tr.settings.Recorder = &fuse{left: rounds}
			if _, err := tr.try(t.Context()); !errors.Is(err, context.Canceled) {
				t.Fatal(err)
			}
			if m, err := dataset.ReadManifest(tr.Dir); err != nil || m.Complete {
				t.Fatal(m, err)
			}
			if rounds > 0 && !slices.Equal(tr.rows(t, "user_rounds"), whole.rows(t, "user_rounds")[:5*rounds]) {
				t.Errorf("it did not keep %d rounds", rounds)
			}
			counter := &fuse{left: -1}
			tr.Resume, tr.settings.Recorder = true, counter
			tr.run(t)
			if want := 12 - rounds; counter.seen != want {
				t.Errorf("after %d rounds it did %d more, want %d", rounds, counter.seen, want)
			}
			tr.wantSameAs(t, whole)
		}
	}
}

// Short rounds share a bookmark, so some that are stored already are simulated again.
func TestRepeatedInterruptionsOfOneReplication(t *testing.T) {
	whole := newTrial(t, "learning=experience", "slots=2000", "rounds=30", "replications=1")
	whole.settings.SlotFilter.Every = 500
	whole.run(t)
	tr := whole
	tr.Dir, tr.Resume = t.TempDir(), true
	for _, rounds := range []int{6, 1, 7, 9, 3} {
		tr.settings.Recorder = &fuse{left: rounds}
		if _, err := tr.try(t.Context()); !errors.Is(err, context.Canceled) {
			t.Fatal(err)
		}
	}
	if err := os.Remove(filepath.Join(tr.Dir, "user_rounds", dataset.PartName(1))); err != nil {
		t.Fatal(err)
	}
	counter := &fuse{left: -1}
	tr.settings.Recorder = counter
	tr.run(t)
	tr.wantSameAs(t, whole)
	if counter.seen != 14 { // the attempts got past 4, 0, 4, 8 and 0 rounds
		t.Errorf("the last attempt did %d rounds", counter.seen)
	}
}

func TestInterruptionInsideARoundKeepsItsSlotRows(t *testing.T) {
	whole := newTrial(t, "slots=300000", "rounds=1", "replications=1")
	whole.settings.SlotFilter.Users = []int{0, 4}
	whole.run(t)
	tr := whole
	tr.Dir, tr.Resume, tr.Record = t.TempDir(), true, Slots
	ctx, stop := context.WithCancel(t.Context())
	done := 0
	tr.settings.Progress = func(slots int) {
		if done += slots; done > 100_000 && readable(filepath.Join(tr.Dir, "eta")) {
			stop()
		}
	}
	if _, err := tr.try(ctx); err != nil && !errors.Is(err, context.Canceled) {
		t.Fatal(err)
	}
	if kept := tr.table(t, "slots").Rows(); kept < 100_000 {
		t.Errorf("it kept %d rows", kept)
	}
	tr.run(t)
	if !reflect.DeepEqual(tr.table(t, "slots"), whole.table(t, "slots")) {
		t.Error("the slot rows differ")
	}
}

func TestResumeExtendsAndMends(t *testing.T) {
	whole, tr := newTrial(t, "replications=7"), newTrial(t)
	whole.run(t)
	tr.run(t)
	sound := filepath.Join(tr.Dir, "rounds", dataset.PartName(0))
	before, _ := os.Stat(sound)
	for _, table := range []string{"slots", "eta", "user_results"} {
		if err := os.Truncate(filepath.Join(tr.Dir, table, dataset.PartName(0)), 500); err != nil {
			t.Fatal(err)
		}
	}
	tr.Resume, tr.settings.Replications = true, 7
	tr.run(t)
	tr.wantSameAs(t, whole)
	if after, _ := os.Stat(sound); !os.SameFile(before, after) {
		t.Error("a sound part was written again")
	}
}

func TestResumeAddsAnalyticValues(t *testing.T) {
	tr := newTrial(t)
	tr.Record, tr.Resume = Summary, true
	tr.run(t)
	tr.Analytic = true
	tr.run(t)
	wantClose(t, "expected revenue", tr.table(t, "results").Column("expected_operator_revenue").Float(0), tr.Solution.OperatorRevenue)
	tr.Analytic = false
	wantRefusal(t, "--analytic")(tr.try(t.Context()))
}

func TestTighterPrecisionExtends(t *testing.T) {
	whole, tr := newTrial(t), newTrial(t)
	whole.Precision, tr.Precision, tr.Resume = 0.03, 0.06, true
	whole.run(t)
	if first, again := tr.run(t), tr.run(t); !reflect.DeepEqual(first, again) {
		t.Error("resuming a finished run changed it")
	}
	tr.Precision = 0.03
	tr.run(t)
	tr.wantSameAs(t, whole)
	tr.Precision = 0.06
	wantRefusal(t, "--precision 3%")(tr.try(t.Context()))
}

func wantRefusal(t *testing.T, says ...string) func(*Document, error) {
	return func(_ *Document, err error) {
		t.Helper()
		_, refused := errors.AsType[dataset.Refusal](err)
		if !refused || slices.ContainsFunc(says, func(text string) bool { return !strings.Contains(err.Error(), text) }) {
			t.Errorf("error %v, want a refusal that says %q", err, says)
		}
	}
}

func TestResumeNamesTheDifference(t *testing.T) {
	stored, twin := newTrial(t), newTrial(t)
	stored.run(t)
	twin.run(t)
	for override, says := range map[string]string{
		"seed=9": "seed is 9, not 1", "revenue_share=0.5": "revenue_share is 0.5, not 0.61", "slots=41": "slots is 41, not 40",
		"aliens.a2.rho=1": "aliens[1].rho is 1, not 0.94", "replications=3": "not lowered", "rounds=4": "rounds is 4",
	} {
		tr := newTrial(t, override)
		tr.Dir, tr.Resume, tr.Force = stored.Dir, true, true
		wantRefusal(t, says)(tr.try(t.Context()))
	}
	tr := stored
	tr.Resume, tr.Record = true, Rounds
	wantRefusal(t, "--record is rounds, not slots")(tr.try(t.Context()))
	stored.wantSameAs(t, twin)
}

func runShards(t *testing.T, n int, overrides ...string) (dirs []string) {
	for i := range n {
		tr := newTrial(t, overrides...)
		tr.Shard = job.Shard{Index: i + 1, Count: n}
		tr.run(t)
		dirs = append(dirs, tr.Dir)
	}
	return dirs
}

func TestMergedShardsEqualOneProcess(t *testing.T) {
	for _, learning := range []string{"learning=none", "learning=experience"} {
		whole, merged := newTrial(t, learning, "replications=7"), newTrial(t, learning, "replications=7")
		whole.run(t)
		dirs := runShards(t, 3, learning, "replications=7")
		slices.Reverse(dirs)
		if _, err := Merge(t.Context(), dirs, merged.Options.Options); err != nil {
			t.Fatal(err)
		}
		merged.wantSameAs(t, whole)
		for _, tr := range []*trial{&whole, &merged} {
			tr.Resume, tr.settings.Replications = true, 9
			tr.run(t)
		}
		merged.wantSameAs(t, whole)
	}
}

func TestMergeNamesWhatIsWrong(t *testing.T) {
	ours, theirs := runShards(t, 4), runShards(t, 4, "seed=2")
	out := job.Options{Dir: filepath.Join(t.TempDir(), "merged")}
	wantRefusal(t, theirs[1]+" is foreign", "seed is 2, not 1", "shard 1/4 is doubled", "shards 2/4 and 3/4 are missing")(
		Merge(t.Context(), []string{theirs[1], ours[0], ours[3], ours[0]}, out))
	wantRefusal(t, "would remove shard 2/4")(Merge(t.Context(), ours, job.Options{Dir: ours[1], Force: true}))
	part := filepath.Join(ours[2], "slots", dataset.PartName(0))
	if err := os.Truncate(part, 100); err != nil {
		t.Fatal(err)
	}
	wantRefusal(t, "shard 3/4", part, "--resume")(Merge(t.Context(), ours, out))
	if _, err := os.Stat(out.Dir); err == nil {
		t.Error("a refused merge left a folder")
	}
	tr := newTrial(t)
	tr.Shard = job.Shard{Index: 1, Count: 5}
	wantRefusal(t, "5 shards need")(tr.try(t.Context()))
}

// The shards in testdata are from format version 1: wcnsim run small --slots 5 --rounds 1 --replications 2 --record summary --shard i/2.
func TestStoredShardsStillMerge(t *testing.T) {
	var dirs []string
	mean := 0.0
	for i := range 2 {
		dirs = append(dirs, fmt.Sprint("testdata/shard-", i+1))
		d, err := ReadDocument(dirs[i])
		if err != nil {
			t.Fatal(err)
		}
		mean += d.TotalPayoff / 2
	}
	d, err := Merge(t.Context(), dirs, job.Options{Dir: t.TempDir()})
	if err != nil || d.Replications != 2 || mean <= 0 {
		t.Fatal(d, err)
	}
	wantClose(t, "total payoff", d.TotalPayoff, mean)
}
