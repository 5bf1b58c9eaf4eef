package experiment

import (
	"bytes"
	"context"
	"encoding/gob"
	"fmt"
	"io"
	"os"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/internal/rare"
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/sim"
)

// Merge joins the folders of all the shards of a run into o.Dir, which then holds what one
// process would have written. It needs no scenario, and leaves the shards as they are.
// Shards that are missing, doubled, foreign or damaged are named in a [dataset.Refusal].
func Merge(ctx context.Context, dirs []string, o job.Options) (*Document, error) {
	shards, err := journal.OpenShards(dirs, "run")
	if err != nil {
		return nil, err
	}
	first := shards[0]
	d, err := ReadDocument(first.Dir)
	var values expected
	if err == nil && slices.Contains(first.Manifest.Tables, tables.Results) {
		values, err = readExpected(first)
	}
	var events *rare.Run
	if err == nil {
		events, err = readEvents(first, d)
	}
	var network []string
	for _, table := range []string{tables.Users, tables.APs, etaTable} {
		if err == nil && slices.Contains(first.Manifest.Tables, table) {
			if network = append(network, table+"/"+dataset.PartName(0)); !readable(first.Path(table)) {
				err = fmt.Errorf("%s is missing or damaged", first.Path(table))
			}
		}
	}
	if err != nil {
		return nil, first.Broken(err)
	}
	j, err := journal.Merge(o, shards)
	if err != nil {
		return nil, err
	}
	defer j.Close()
	for _, name := range network {
		if err := journal.Link(first.Path(name), j.Path(name)); err != nil {
			return nil, err
		}
	}
	var merged state
	if err := adopt(ctx, j, shards, &merged); err != nil {
		return nil, err
	}
	return d, finishMerge(j, d, merged.tally.Result(), events, values)
}

// eventsFile is where the first shard keeps the rare events of the run, since a merge has no network to find them in.
var eventsFile = journal.Private("events")

func storeEvents(j *journal.Journal, events *rare.Run) error {
	return dataset.WriteFile(j.Path(eventsFile), func(out io.Writer) error { return gob.NewEncoder(out).Encode(events) })
}

// readEvents returns the events that a shard stored with its document. One of release 0.1.0 has none.
func readEvents(shard *journal.Shard, d *Document) (*rare.Run, error) {
	if d.Random == "" {
		return &rare.Run{Payoff: make([]rare.Events, len(d.Users)), Payments: make([]rare.Events, len(d.APs))}, nil
	}
	events := new(rare.Run)
	data, err := os.ReadFile(shard.Path(eventsFile))
	if err != nil || gob.NewDecoder(bytes.NewReader(data)).Decode(events) != nil || len(events.Payoff) != len(d.Users) || len(events.Payments) != len(d.APs) {
		return nil, fmt.Errorf("%s is missing or damaged", shard.Path(eventsFile))
	}
	return events, nil
}

func finishMerge(j *journal.Journal, d *Document, result *sim.Result, events *rare.Run, values expected) error {
	if len(result.Payoff) != len(d.Users) || len(result.Payments) != len(d.APs) {
		return dataset.Refusef("the first shard's %s belongs to another run", documentName)
	}
	d.Shard = ""
	if d.fill(result, events); values != nil {
		if err := writeResults(j, d, values); err != nil {
			return err
		}
	}
	if err := j.WriteFile(documentName, d.WriteJSON); err != nil {
		return err
	}
	return j.Finish()
}

// adopt adds the shards' replications to the tally one by one, and their parts to the folder.
func adopt(ctx context.Context, j *journal.Journal, shards []*journal.Shard, s *state) error {
	if err := j.Accepts(shards); err != nil {
		return err
	}
	for _, shard := range shards {
		for _, path := range shard.Parts(talliesTable) {
			if err := addTallies(ctx, &s.tally, path); err != nil {
				return err
			}
		}
	}
	data, err := s.encode()
	if err != nil {
		return err
	}
	return j.Adopt(shards, data)
}

func addTallies(ctx context.Context, total *sim.Tally, path string) error {
	for batch, err := range dataset.Read(path, "tally") {
		if err != nil {
			return err
		}
		stored, _ := batch[0].Values.([][]byte)
		for _, data := range stored {
			var one sim.Tally
			if err := one.UnmarshalBinary(data); err != nil {
				return dataset.Refusef("%s: %v", path, err)
			}
			if err := total.Add(&one); err != nil {
				return dataset.Refusef("%s: %v", path, err)
			}
		}
		if err := ctx.Err(); err != nil {
			return err
		}
	}
	return nil
}
