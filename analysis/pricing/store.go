package pricing

import (
	"cmp"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/internal/tables"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// manifest describes the folder of a study.
func (s Settings) manifest(sc *scenario.Scenario) dataset.Manifest {
	return dataset.Manifest{
		Command: "price", Seed: sc.Seed, Scenario: sc.Resolved(), Tables: append(tables.Solved(), tariffsTable, pricesTable), Files: []string{FileName},
		Settings: map[string]any{
			"groups": s.ladder(), "own_groups": len(s.Groups) == 0 && sc.PriceGroups != nil, "model": s.Model, "weights": s.Weights,
			"optimize_share": s.OptimizeShare, "evaluations": s.Evaluations, "pairs": s.Pairs, "worst_case": s.WorstCase, "dycors_only": s.DycorsOnly,
			"free": s.free(), "objective": cmp.Or(s.Objective, "revenue"), "floors": strings.Join(s.Floors, "; "), "frontier": s.Frontier,
		},
	}
}

// Store writes a study of a scenario into a folder: the document as FileName and as tables, and the scenario
// with the best tariff as scenario.yaml, with the files that it needs.
func (d *Document) Store(folder *dataset.Folder, sc *scenario.Scenario) error {
	if err := folder.WriteJSON(FileName, d); err != nil {
		return err
	}
	if err := d.writeTables(folder, sc); err != nil {
		return err
	}
	// Which files a scenario needs shows only once it is saved, and the folder must claim them first.
	staging := folder.Private("scenario")
	err := d.Priced(sc).Save(staging)
	if err == nil {
		err = copyInto(folder, staging)
	}
	return errors.Join(err, os.RemoveAll(staging))
}

func copyInto(folder *dataset.Folder, dir string) error {
	entries, err := os.ReadDir(dir)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		err := folder.WriteFile(entry.Name(), func(w io.Writer) error {
			file, err := os.Open(filepath.Join(dir, entry.Name()))
			if err != nil {
				return err
			}
			_, err = io.Copy(w, file)
			return errors.Join(err, file.Close())
		})
		if err != nil {
			return err
		}
	}
	return nil
}
