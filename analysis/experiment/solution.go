package experiment

import (
	"github.com/wcnsim/wcnsim/analysis/internal/tables"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// SolutionFile is the name under which a folder of StoreSolution holds the document.
const SolutionFile = "solution.json"

// StoreSolution writes a scenario's solution as the folder o.Dir, with the tables that a run has for a network
// and its results. The settings are whatever shaped the solution beside the scenario, for the manifest.
func StoreSolution(o job.Options, s *scenario.Scenario, d *solver.Document, settings map[string]any) error {
	net, err := s.Network()
	if err != nil {
		return err
	}
	manifest, err := s.Manifest("solve", o.Version, settings)
	if err != nil {
		return err
	}
	manifest.Tables, manifest.Files = tables.Solved(), []string{SolutionFile}
	return dataset.Fill(o.Dir, manifest, o.Force, func(folder *dataset.Folder) error {
		if err := folder.WriteJSON(SolutionFile, d); err != nil {
			return err
		}
		return tables.WriteSolved(folder, net, d)
	})
}
