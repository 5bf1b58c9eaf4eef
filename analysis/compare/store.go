package compare

import (
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// Store writes the comparison of a scenario as an output folder, with a manifest that names
// the program's version. With force it replaces what wcnsim wrote there; see dataset.Create.
func (d *Document) Store(dir string, s *scenario.Scenario, programVersion string, force bool) error {
	inputs, err := s.Inputs()
	if err != nil {
		return err
	}
	manifest := dataset.Manifest{
		ProgramVersion: programVersion, Command: "trace compare", Seed: d.Seed, Scenario: s.Resolved(),
		Settings: map[string]any{"replications": d.Replications, "day_types": d.DayTypes, "model": d.AnalyticModel},
	}
	for _, input := range inputs {
		manifest.Inputs = append(manifest.Inputs, dataset.Input(input))
	}
	folder, err := dataset.Create(dir, manifest, force)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := folder.WriteJSON(FileName, d); err != nil {
		return err
	}
	return folder.Finish()
}
