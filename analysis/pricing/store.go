package pricing

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// Save writes a study that Optimize made of a scenario under these settings as the folder o.Dir. See Store.
func (d *Document) Save(o job.Options, sc *scenario.Scenario, s Settings) error {
	settings := map[string]any{
		"groups": s.Groups, "model": s.Model, "weights": s.Weights,
		"optimize_share": s.OptimizeShare, "evaluations": s.Evaluations, "pairs": s.Pairs,
	}
	if s.WorstCase {
		settings["worst_case"] = true
	}
	if s.wide() {
		settings["free"], settings["objective"], settings["floors"], settings["frontier"] = d.Free, d.Objective, s.Floors, s.Frontier
	}
	manifest, err := sc.Manifest("price", o.Version, settings)
	if err != nil {
		return err
	}
	return dataset.Fill(o.Dir, manifest, o.Force, func(folder *dataset.Folder) error { return d.Store(folder, sc) })
}

// Store writes a study of a scenario into a folder: the document as FileName, and the scenario
// with the best tariff as scenario.yaml, with the tables that it needs.
func (d *Document) Store(folder *dataset.Folder, sc *scenario.Scenario) error {
	if err := folder.WriteJSON(FileName, d); err != nil {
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
