package replay

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// restore loads the scenario that a folder was run with. The manifest holds all its keys, but of
// its tables and its trace only the names and checksums, so those are looked for. inputs is a folder to try first.
func restore(dir string, m *dataset.Manifest, inputs string) (*scenario.Scenario, error) {
	temp, err := os.MkdirTemp("", "wcnsim-replay-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(temp) //nolint:errcheck // the system clears what is left
	files, places := map[string][]byte{}, placesOfInputs(dir, inputs)
	for i, input := range m.Inputs[min(1, len(m.Inputs)):] { // the first is the scenario file
		name := fmt.Sprint(i, "-", filepath.Base(input.Path))
		if files[name] = findInput(input, places); files[name] == nil {
			return nil, dataset.Refusef("%s was run with the file %s, which is not near it or has changed since: name the scenario's folder with --inputs", dir, input.Path)
		}
		rename(m.Scenario, input.Path, name)
		if movement, ok := m.Scenario["mobility"].(map[string]any); ok {
			rename(movement, input.Path, name)
		}
	}
	if files[examples.ScenarioFile], err = json.Marshal(m.Scenario); err != nil {
		return nil, err
	}
	for name, data := range files {
		if err := os.WriteFile(filepath.Join(temp, name), data, 0o600); err != nil {
			return nil, err
		}
	}
	s, err := scenario.Load(temp)
	if err != nil {
		return nil, dataset.Refusef("the scenario in the manifest of %s cannot be loaded: %v", dir, err)
	}
	return s, nil
}

func rename(keys map[string]any, from, to string) {
	for key, value := range keys {
		if value == from {
			keys[key] = to
		}
	}
}

// placesOfInputs lists the folders in which a run's scenario is likely to lie, the likeliest first: the one that
// the user names, the working folder, the run's and the two above it, and two levels of folders in all of those.
func placesOfInputs(dir, given string) []string {
	const levels, most = 2, 5000 // the search ends soon even in a large home folder
	if info, err := os.Stat(given); err == nil && !info.IsDir() {
		given = filepath.Dir(given)
	}
	places, next := []string{given, ".", dir, filepath.Join(dir, ".."), filepath.Join(dir, "..", "..")}, 0
	for range levels {
		for end := len(places); next < end && len(places) < most; next++ {
			entries, _ := os.ReadDir(places[next]) // what cannot be read is no place to look
			for _, entry := range entries {
				if entry.IsDir() && entry.Name()[0] != '.' {
					places = append(places, filepath.Join(places[next], entry.Name()))
				}
			}
		}
	}
	return places
}

// findInput returns the content of a file that has an input's name and checksum, or nil.
func findInput(input dataset.Input, places []string) []byte {
	matches := func(data []byte) bool {
		sum := sha256.Sum256(data)
		return hex.EncodeToString(sum[:]) == input.SHA256
	}
	for _, example := range examples.All() {
		if data, err := fs.ReadFile(example.Files, input.Path); err == nil && matches(data) {
			return data
		}
	}
	for _, place := range places {
		for _, path := range []string{filepath.Join(place, input.Path), filepath.Join(place, filepath.Base(input.Path)), input.Path} {
			if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() { // reading a pipe could hang
				continue
			}
			if data, err := os.ReadFile(path); err == nil && matches(data) {
				return data
			}
		}
	}
	return nil
}
