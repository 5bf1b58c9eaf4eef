package main

import (
	"math"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

// In this log two people spend 17 of 18 hours alone at an AP, and the import adds an owner for each of 18 shops.
func TestAddedOwnersNeverPassForPeople(t *testing.T) {
	log := filepath.Join(testenv.Root(t), "mobility/trace/testdata/cases/owners-swamp-totals.csv")
	t.Chdir(t.TempDir())
	mustRun(t, "trace", "import", log, "--tz", "UTC", "--out", "town").wantSaid(t, "18 owner(s) who are no real people", "--homes residents")
	alone := math.Log1p(14.236637420712011)
	people, added := 2*alone*17/18, 18*alone // 5.14477 and 49.0267

	var d experiment.Document
	mustRun(t, "run", "town", "--json", "--rounds", "2").decode(t, &d)
	wantNear(t, "the traced users' payoff", d.Traced.TotalPayoff, people, 1e-9)
	wantNear(t, "the added owners' payoff", d.AddedOwners.TotalPayoff, added, 1e-9)
	wantNear(t, "the released total", d.TotalPayoff, people+added, 1e-9)
	if d.Traced.Bills != 0 || d.Traced.Subscribers != 2 || d.AddedOwners.Bills != 18 || *d.Traced.TotalPayoffSE != 0 {
		t.Errorf("the totals are %+v", d.Apart)
	}
	for command, says := range map[string]string{
		"run":                                  "0.0% of the 2 traced subscribers were Bills",
		"validate --replications 2":            "the traced users' payoff is 5.14477",
		"price":                                "traced Bills",
		"sweep --vary price=1,2 --method both": "5.14477 0.0% 0 5.14477 0.0%",
		"trace compare --replications 2":       "2 traced users and 18 added owners",
	} {
		dir := strings.Fields(command)[0]
		mustRun(t, append(strings.Fields(command), "town", "--out", dir)...).wantSaid(t, says, "5.14477", "The import added 18 owners")
		page := reportOf(t, dir)
		if page.wantSaid(t, "The import added 18 owners", "5.1448"); dir != "validate" && strings.Contains(page.stdout, "54.171") {
			t.Errorf("the report of %s shows the total with the added owners", command)
		}
	}
	mustRun(t, "solve", "town").wantSaid(t, "0 of 2 traced subscribers", "Traced users' payoff 5.14477")
	rounds, err := dataset.ReadAll("run/rounds")
	if err != nil || rounds.Column("traced_bills").Float(0) != 0 {
		t.Fatalf("the table rounds is %v (%v)", rounds, err)
	}
	wantNear(t, "the round's traced payoff", rounds.Column("traced_payoff").Float(0), 216*people, 1e-8)
}

const readNCCU = `
import sys, pyarrow.dataset as ds
table = lambda name: ds.dataset(f"{sys.argv[1]}/{name}", format="arrow").to_table().to_pandas()
aps, users, slots = table("aps"), table("user_results"), table("slots")
print(len(users), slots.user.nunique(), aps.owner.notna().sum(), aps.x.notna().all(), slots.rate.max())
`

func TestTheNCCUWeekIsAboutItsStudents(t *testing.T) {
	days, _ := filepath.Glob(filepath.Join(testenv.Shared(t, "traces/nccu"), "*.gz"))
	t.Chdir(t.TempDir())
	mustRun(t, append([]string{"trace", "import", "--tz", "Asia/Taipei", "--homes", "residents", "--aliens", "30%", "--out", "nccu"}, days...)...).
		wantSaid(t, "115: 80 subscribers and 35 Aliens")
	mustRun(t, "run", "nccu", "--set", "channel={standard: 802.11ac, line_rate: 100}", "--record", "slots", "--out", "run").wantSaid(t, "115 users,")
	out, err := exec.CommandContext(t.Context(), testenv.Python(t), "-c", readNCCU, "run").CombinedOutput()
	if got := strings.TrimSpace(string(out)); err != nil || got != "115 115 80 True 100.0" {
		t.Errorf("pandas read %s (%v)", got, err)
	}
}
