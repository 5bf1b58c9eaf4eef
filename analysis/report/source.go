package report

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// source is the folder that a report is about.
type source struct {
	dir      string
	manifest *dataset.Manifest
	inputs   string // as in Options
}

// kind is one sort of folder.
type kind struct {
	title    string
	complete func(*source, context.Context, *page) error
	partial  func(*source, context.Context, *page) error // nil if unfinished work leaves nothing to show
}

func kindOf(command string) (kind, bool) {
	k, known := map[string]kind{
		"run":           {"Run", (*source).addRun, (*source).addPartialRun},
		"validate":      {"Validation", (*source).addValidation, (*source).addPartialRun},
		"sweep":         {"Sweep", (*source).addSweep, (*source).addSweep},
		"price":         {"Pricing study", (*source).addPricing, nil},
		"diff":          {"Winners and losers", (*source).addDiff, nil},
		"trace compare": {"Trace comparison", (*source).addComparison, nil},
	}[command]
	return k, known
}

func (s *source) page(ctx context.Context) (*page, error) {
	m := s.manifest
	k, known := kindOf(m.Command)
	if !known {
		return nil, dataset.Refusef("%s holds the output of wcnsim %s: report takes that of run, validate, price, sweep, diff or trace compare", s.dir, m.Command)
	}
	folder, err := filepath.Abs(s.dir)
	if err != nil {
		return nil, err
	}
	p := &page{
		Title:  k.title + ": " + filepath.Base(folder),
		Footer: fmt.Sprintf("From wcnsim %s, version %s, with seed %d.", m.Command, m.ProgramVersion, m.Seed),
	}
	add := k.complete
	if !m.Complete {
		add = k.partial
		p.notify(bad, "Incomplete.", "This work was interrupted or is still going on. The page shows only the parts that are finished.")
	}
	if m.Shard != "" {
		p.notify(caution, "Shard "+m.Shard+".", "This is one share of the work. Join all of them with wcnsim merge.")
	}
	if add != nil {
		err = add(s, ctx, p)
	}
	if errors.Is(err, os.ErrNotExist) {
		err = dataset.Refusef("%s lacks a file that it should have: %v", s.dir, err)
	}
	s.addScenario(p)
	return p, err
}

func (s *source) path(name string) string { return filepath.Join(s.dir, name) }

// damaged is the error for a file whose content contradicts itself.
func (s *source) damaged(name, why string) error {
	return dataset.Refusef("%s is damaged: %s", s.path(name), why)
}

// scan visits the batches of a table. It visits none if the folder is not meant to
// have the table, or is incomplete and has no part of it yet.
func (s *source) scan(ctx context.Context, table string, columns []string, visit func(dataset.Batch)) error {
	if !slices.Contains(s.manifest.Tables, table) {
		return nil
	}
	for batch, err := range dataset.Read(s.path(table), columns...) {
		switch {
		case errors.Is(err, os.ErrNotExist) && !s.manifest.Complete:
			return nil
		case err != nil:
			return dataset.Refusal(err.Error())
		case ctx.Err() != nil:
			return ctx.Err()
		}
		visit(batch)
	}
	return nil
}

// has reports whether a table can be read and has a column.
func (s *source) has(table, column string) bool {
	for _, err := range dataset.Read(s.path(table), column) {
		return err == nil
	}
	return false
}

// numbers returns a column of a table that should have so many rows, or nil if the
// folder has no such table or the column no value.
func (s *source) numbers(ctx context.Context, table, column string, rows int) ([]float64, error) {
	var values []float64
	err := s.scan(ctx, table, []string{column}, func(b dataset.Batch) {
		for row := range b.Rows() {
			values = append(values, b[0].Float(row))
		}
	})
	switch {
	case err != nil || !slices.ContainsFunc(values, finite):
		return nil, err
	case len(values) != rows:
		return nil, s.damaged(table, fmt.Sprintf("it has %d rows, not %d", len(values), rows))
	}
	return values, nil
}

// addScenario lists what the manifest knows of how the results were made.
func (s *source) addScenario(p *page) {
	m := s.manifest
	section := p.section("Scenario")
	keys := section.table("Every key, with its default filled in", "Key", "Value")
	keys.Folded = true
	addKeys(keys, "", m.Scenario)
	if len(m.Settings) > 0 {
		settings := section.table("Settings", "Setting", "Value")
		settings.Folded = true
		addKeys(settings, "", m.Settings)
	}
	if len(m.Inputs) > 0 {
		inputs := section.table("Input files", "File", "SHA-256")
		inputs.Folded = true
		for _, input := range m.Inputs {
			inputs.add(input.Path, input.SHA256)
		}
	}
}

// addKeys adds a row for each value, with the keys of small nested maps joined by dots.
func addKeys(g *grid, prefix string, values map[string]any) {
	const mostKeys, longest = 12, 300
	for _, key := range slices.Sorted(maps.Keys(values)) {
		if inner, ok := values[key].(map[string]any); ok && len(inner) <= mostKeys {
			addKeys(g, prefix+key+".", inner)
			continue
		}
		text, ok := values[key].(string)
		if !ok {
			data, _ := json.Marshal(values[key]) // it was read from JSON
			text = string(data)
		}
		if runes := []rune(text); len(runes) > longest {
			text = string(runes[:longest]) + "… (the rest is in manifest.json)"
		}
		g.add(prefix+key, text)
	}
}
