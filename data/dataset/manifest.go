package dataset

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
)

const (
	manifestName    = "manifest.json"
	manifestVersion = 1
	program         = "wcnsim"
)

// Refusal is an error that the user can mend by asking for something else: a folder
// that is taken, a run that is another one, a format that is too new.
type Refusal string

func (r Refusal) Error() string { return string(r) }

// Refusef formats a Refusal.
func Refusef(format string, args ...any) error { return Refusal(fmt.Sprintf(format, args...)) }

// Manifest says what a folder holds and how it was made. It is the folder's manifest.json.
type Manifest struct {
	FormatVersion  int    `json:"format_version"` // set when it is written
	Program        string `json:"program"`        // likewise
	ProgramVersion string `json:"program_version"`
	Command        string `json:"command"` // such as "run", "validate", "sweep" or "price"
	Complete       bool   `json:"complete"`

	Seed     uint64         `json:"seed"`
	Scenario map[string]any `json:"scenario"` // with every default filled in
	Inputs   []Input        `json:"inputs"`
	Settings map[string]any `json:"settings,omitempty"` // whatever else shaped the content
	Shard    string         `json:"shard,omitempty"`    // "i/n", if this is a share of the work

	// Tables are the folders of parts, and Files the other files, that wcnsim has written
	// or set out to write, as paths with slashes. Replacing the folder removes these alone.
	Tables []string `json:"tables"`
	Files  []string `json:"files"`
}

// Input is a file that the results rest on.
type Input struct {
	Path   string `json:"path"`
	SHA256 string `json:"sha256"`
}

// ReadManifest reads the manifest of a folder. Numbers in its maps are json.Number.
// A folder without one, or with one that is foreign or too new, gives a Refusal.
func ReadManifest(dir string) (*Manifest, error) {
	path := filepath.Join(dir, manifestName)
	data, err := os.ReadFile(path)
	if errors.Is(err, os.ErrPermission) {
		return nil, err
	}
	if err != nil && !exists(dir) {
		return nil, Refusef("there is no folder %s", dir)
	}
	if err != nil {
		return nil, Refusef("%s is not a folder that wcnsim wrote: it has no %s", dir, manifestName)
	}
	m := new(Manifest)
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	switch err := decoder.Decode(m); {
	case m.Program == program && m.FormatVersion > manifestVersion:
		return nil, tooNew(path, m.FormatVersion, manifestVersion)
	case err != nil:
		return nil, Refusef("%s is damaged, or not from wcnsim: %v", path, err)
	case m.Program != program || m.FormatVersion < 1:
		return nil, Refusef("%s is not from wcnsim", path)
	}
	for _, name := range slices.Concat(m.Tables, m.Files) {
		if !filepath.IsLocal(name) {
			return nil, Refusef("%s names %q, which is outside its folder", path, name)
		}
	}
	return m, nil
}

// ReadJSON reads a stored document, and refuses one whose format_version is above newest.
func ReadJSON(path string, newest int, document any) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	return DecodeJSON(path, data, newest, document)
}

// DecodeJSON is ReadJSON for data that has been read from path already.
func DecodeJSON(path string, data []byte, newest int, document any) (err error) {
	var head struct {
		Version int `json:"format_version"`
	}
	if err = json.Unmarshal(data, &head); head.Version > newest {
		return tooNew(path, head.Version, newest)
	}
	if err == nil {
		err = json.Unmarshal(data, document)
	}
	if err != nil {
		return Refusef("%s is damaged: %v", path, err)
	}
	return nil
}

func tooNew(path string, version, newest int) error {
	return Refusef("%s has format version %d, and this wcnsim reads up to %d: use a newer wcnsim", path, version, newest)
}
