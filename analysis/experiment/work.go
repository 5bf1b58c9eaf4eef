package experiment

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// The tables that only a run's folder has.
const (
	roundsTable     = "rounds"
	userRoundsTable = "user_rounds"
	apRoundsTable   = "ap_rounds"
	slotsTable      = "slots"
	etaTable        = "eta"
)

// talliesTable holds a shard's replications one by one, since only adding them in order gives the same bits.
var talliesTable = journal.Private("tallies")

// work describes the run to its journal. A replication's steps are its rounds, and then its tally.
func (r *run) work() journal.Work {
	s := r.settings
	resolved := maps.Clone(r.scenario.Resolved())
	resolved["seed"], resolved["slots"], resolved["rounds"], resolved["replications"] = s.Seed, s.Slots, s.Rounds, r.rule.Least
	w := journal.Work{
		Manifest: dataset.Manifest{Command: r.Command, Seed: s.Seed, Scenario: resolved, Settings: r.recorded(), Files: append([]string{documentName}, r.Files...)},
		Scenario: r.scenario, Tables: []string{roundsTable},
		Units: r.rule.Most, UnitName: "replications", UnitSteps: int64(s.Rounds) + 1,
	}
	if r.net.AddedOwners() == 0 { // with them, the table rounds has more columns than it had then
		w.Continues = []string{"0.1.0"}
	}
	if r.Record != Summary {
		w.Tables = append(w.Tables, userRoundsTable, apRoundsTable)
	}
	if r.Record == Slots {
		w.Tables = append(w.Tables, slotsTable)
	}
	w.Manifest.Tables = slices.Clone(w.Tables)
	if r.describes() {
		w.Manifest.Tables = slices.Concat(w.Tables, r.networkTables(), []string{tables.Results, tables.UserResults, tables.APResults})
	}
	if r.Shard.Count > 0 {
		w.Tables = append(w.Tables, talliesTable)
	} else {
		w.Free, w.Allow = []string{"replications", "--precision", "--max-replications", "--analytic"}, r.allow
	}
	return w
}

// recorded returns what shapes the folder beside the scenario, for its manifest.
func (r *run) recorded() map[string]any {
	all := map[string]any{"record": r.Record}
	filter := r.settings.SlotFilter
	if r.Record == Slots {
		all["record_every"] = max(filter.Every, 1)
		if filter.Users != nil {
			all["record_users"], _ = choose(r.net.UserIDs(), filter.Users)
		}
		if filter.APs != nil {
			all["record_aps"], _ = choose(r.net.APIDs(), filter.APs)
		}
	}
	if r.rule.Target > 0 {
		all["precision"], all["max_replications"] = r.rule.Target, r.rule.Most
	}
	if r.Analytic {
		all["analytic"] = true
	}
	if r.settings.Counterfactual {
		all["counterfactual"] = true
	}
	if r.Solution != nil {
		all["model"] = r.Solution.Model
	} else if r.Model != "" && r.Model != solver.Auto {
		all["model"] = r.Model
	}
	if profile := r.stage.Memberships.Profile; profile != nil {
		data, _ := binary.Append(nil, binary.LittleEndian, profile) // fails on no []float64
		sum := sha256.Sum256(data)
		all["memberships"] = hex.EncodeToString(sum[:8])
	}
	return all
}

// allow lets a resumed run ask for more than before, so that it ends where a fresh one would.
func (r *run) allow(old *dataset.Manifest) error {
	number := func(v any) float64 {
		text, _ := v.(json.Number)
		x, _ := text.Float64() // 0 if it is unset
		return x
	}
	least, most, target := int(number(old.Scenario["replications"])), int(number(old.Settings["max_replications"])), number(old.Settings["precision"])
	switch {
	case r.rule.Least < least:
		return fmt.Errorf("replications is %d, not %d: it can be raised, but not lowered", r.rule.Least, least)
	case target > 0 && (r.rule.Target == 0 || r.rule.Target > target):
		return fmt.Errorf("it was run with --precision %g%%, which can be tightened, but not loosened or left out", 100*target)
	case old.Settings["analytic"] != nil && !r.Analytic:
		return errors.New("it was run with --analytic, which can be added, but not left out")
	case r.rule.Most < most:
		return fmt.Errorf("--max-replications is %d, not %d: it can be raised, but not lowered", r.rule.Most, most)
	}
	return nil
}

func (r *run) checkFilter() error {
	outside := func(chosen []int, n int) bool {
		return slices.ContainsFunc(chosen, func(i int) bool { return i < 0 || i >= n })
	}
	if f := r.settings.SlotFilter; outside(f.Users, r.net.Users()) || outside(f.APs, r.net.APs()) {
		return errors.New("the slot filter names a user or an AP that does not exist")
	}
	return nil
}

// FindIDs returns the indices of some users or APs, for a sim.SlotFilter, given the ids of all and what
// messages call one. A value is one id if there is such an id, and else a list with commas.
// Nil values choose all, and give nil.
func FindIDs(what string, values, ids []string) (found []int, err error) {
	if values == nil {
		return nil, nil
	}
	index := make(map[string]int, len(ids))
	for i, id := range ids {
		index[id] = i
	}
	for _, value := range values {
		names := []string{value}
		if _, whole := index[value]; !whole {
			names = strings.Split(value, ",")
		}
		for _, name := range names {
			i, ok := index[name]
			if !ok {
				if i, ok = index[strings.TrimSpace(name)]; !ok {
					return nil, fmt.Errorf("the scenario has no %s %q", what, name)
				}
			}
			found = append(found, i)
		}
	}
	return found, nil
}

// choose returns the chosen ids in their order in ids, and by index of ids, where each went.
// Choosing nil means all, and needs no such index.
func choose(ids []string, chosen []int) (texts []string, codes []int32) {
	if chosen == nil {
		return ids, nil
	}
	codes = make([]int32, len(ids))
	for _, i := range once(chosen) {
		codes[i] = int32(len(texts))
		texts = append(texts, ids[i])
	}
	return texts, codes
}
