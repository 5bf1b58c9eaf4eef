package main

import (
	"encoding/json"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

// These tests hold the program to what release 0.1.0 answered and stored.

// releasedAnswers is answers.json: the flags of each command, and the JSON of some calls.
type releasedAnswers struct {
	Flags map[string][]string
	Calls []struct {
		Arguments []string
		Answer    any
	}
}

// inReleased changes to a copy of the released folders, and returns their answers.
func inReleased(t *testing.T) (answers releasedAnswers) {
	t.Helper()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS(testenv.Shared(t, "released"))); err != nil {
		t.Fatal(err)
	}
	t.Chdir(dir)
	readJSONFile(t, "answers.json", &answers)
	if len(answers.Calls) == 0 || len(answers.Flags) == 0 {
		t.Fatal("answers.json has no calls or no flags")
	}
	return answers
}

func readJSONFile(t *testing.T, path string, into any) {
	t.Helper()
	data, err := os.ReadFile(path)
	if err == nil {
		err = json.Unmarshal(data, into)
	}
	if err != nil {
		t.Fatal(err)
	}
}

// correctable are the keys whose values a later release may correct. The keys themselves must stay.
// Standard errors and the ends of intervals are among them, since those of 0.1.0 were too narrow.
var correctable = []string{
	"reason", "notes", "warnings",
	"operator_revenue_se", "total_payoff_se", "payoff_se", "payments_se", "bill_probability_se", "difference_se", "low", "high",
	"revenue_difference_se", "revenue_difference_low", "revenue_difference_high", "payoff_difference_se", "payoff_difference_low", "payoff_difference_high",
}

// departures lists where a JSON value fails to keep a released one. It may have more keys.
func departures(path string, released, now any) (found []string) {
	switch want := released.(type) {
	case map[string]any:
		got, _ := now.(map[string]any)
		for key, value := range want {
			if inner, ok := got[key]; !ok {
				found = append(found, path+"."+key+" is gone")
			} else if !slices.Contains(correctable, key) || strings.HasPrefix(path, ".parameters") { // the low and high of a sweep's key are no interval
				found = append(found, departures(path+"."+key, value, inner)...)
			}
		}
		return found
	case []any:
		if got, _ := now.([]any); len(got) == len(want) {
			for i := range want {
				found = append(found, departures(fmt.Sprintf("%s[%d]", path, i), want[i], got[i])...)
			}
			return found
		}
	case float64:
		if got, ok := now.(float64); ok && math.Abs(got-want) <= 1e-7*max(1, math.Abs(want)) {
			return nil
		}
	default:
		if released == now {
			return nil
		}
	}
	return []string{fmt.Sprintf("%s is %.80s, and was %.80s", path, fmt.Sprint(now), fmt.Sprint(released))}
}

func wantKept(t *testing.T, what string, released any, o outcome) {
	t.Helper()
	var now any
	o.decode(t, &now)
	if found := departures("", released, now); found != nil {
		t.Errorf("%s: %d departures, such as %s", what, len(found), strings.Join(found[:min(len(found), 5)], "; "))
	}
}

func TestDeparturesSeesEveryKindOfBreak(t *testing.T) {
	parse := func(text string) (value any) {
		if err := json.Unmarshal([]byte(text), &value); err != nil {
			t.Fatal(err)
		}
		return value
	}
	released := parse(`{"a": [1, null], "b": "x", "reason": "old"}`)
	for now, want := range map[string]int{
		`{"a": [1.00000001, null], "b": "x", "reason": "new", "c": 0}`: 0,
		`{"a": [1.000001, 0], "b": "y"}`:                               4,
		`{"a": [1], "reason": ""}`:                                     2,
	} {
		if found := departures("", released, parse(now)); len(found) != want {
			t.Errorf("%s: found %q, want %d", now, found, want)
		}
	}
}

func TestReleasedFlagsAndAnswersAreKept(t *testing.T) {
	answers := inReleased(t)
	for command, flags := range answers.Flags {
		help := strings.Fields(mustRun(t, append(strings.Fields(command), "--help")...).stdout)
		for _, flag := range flags {
			if !slices.Contains(help, flag) {
				t.Errorf("%s has lost %s", command, flag)
			}
		}
	}
	for _, call := range answers.Calls {
		wantKept(t, strings.Join(call.Arguments, " "), call.Answer, mustRun(t, call.Arguments...))
	}
}

func TestEveryReleasedFolderOpens(t *testing.T) {
	inReleased(t)
	scenarios, _ := filepath.Glob("*/scenario.yaml")
	for _, path := range scenarios {
		mustRun(t, "solve", path)
		mustRun(t, "run", path, "--slots", "20", "--replications", "2")
	}
	manifests, _ := filepath.Glob("*/manifest.json")
	shards, _ := filepath.Glob("shards/*/manifest.json")
	for _, path := range append(manifests, shards...) {
		dir := filepath.Dir(path)
		m, err := dataset.ReadManifest(dir)
		if err != nil {
			t.Fatal(err)
		}
		if m.Command != "trace import" {
			mustRun(t, "report", dir, "--out", filepath.Join("reports", dir))
		}
		if len(m.Tables) > 0 {
			mustRun(t, "export", dir, "--format", "csv", "--out", filepath.Join("exports", dir))
		}
		for _, table := range m.Tables {
			stored, err := dataset.ReadAll(filepath.Join(dir, table))
			text, _ := os.ReadFile(filepath.Join("exports", dir, table+".csv"))
			if rows := strings.Count(string(text), "\n") - 1; err != nil || rows != stored.Rows() || rows < 1 {
				t.Errorf("%s/%s: exported %d of %d rows (%v)", dir, table, rows, stored.Rows(), err)
			}
		}
	}
	if len(scenarios) < 3 || len(manifests) < 6 || len(shards) < 2 {
		t.Errorf("found only %q, %q and %q", scenarios, manifests, shards)
	}
}

func TestReleasedFoldersAreMadeAgain(t *testing.T) {
	inReleased(t)
	for path, command := range map[string]string{
		"run/result.json":            "run five --slots 50 --rounds 4 --replications 3",
		"validation/validation.json": "validate five --slots 200 --rounds 40 --replications 2",
		"sweep/sweep.json":           "sweep five --vary revenue_share=0.2:0.8:0.3 --method both --slots 200 --rounds 5 --replications 2",
		"pricing/pricing.json":       "price five --groups 2",
		"comparison/comparison.json": "trace compare imported --replications 4",
	} {
		var released map[string]any
		readJSONFile(t, path, &released)
		delete(released, "scenario") // a path, as it was typed
		wantKept(t, path, released, mustRun(t, append(strings.Fields(command), "--json")...))
	}
}

func TestReleasedWorkGoesOn(t *testing.T) {
	inReleased(t)
	const run = "run five --slots 50 --rounds 4 --json "
	for old, fresh := range map[string]string{
		"merge shards --out merged --json":                         run + "--replications 4",
		run + "--replications 5 --record slots --out run --resume": run + "--replications 5",
	} {
		var want any
		mustRun(t, strings.Fields(fresh)...).decode(t, &want)
		var got map[string]any
		o := mustRun(t, strings.Fields(old)...)
		o.decode(t, &got)
		delete(got, "welfare_se")                // old work has none
		if delete(got, "notes"); len(got) < 10 { // old shards have a note that their intervals are plain
			t.Errorf("%s gave %v", old, got)
		} else if found := departures("", got, want); found != nil {
			t.Errorf("%s differs from a fresh run: %q", old, found)
		}
	}
}
