package scenario

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/data/table"
)

// maxDocumentBytes limits the scenario file itself. Larger networks go in tables.
const maxDocumentBytes = 16 << 20

// source is where a scenario came from, and so where the files that it names are.
type source struct {
	dir      string // of the scenario file
	embedded fs.FS  // the files of a built-in example, or nil
	document Input
}

// Input is a file that a scenario was read from.
type Input struct {
	Path   string `json:"path"` // as the scenario names it, so the same from any working folder
	SHA256 string `json:"sha256"`
}

// Manifest describes the scenario and its input files, for the folder that a command writes.
func (s *Scenario) Manifest(command, programVersion string, settings map[string]any) (dataset.Manifest, error) {
	m := dataset.Manifest{Command: command, ProgramVersion: programVersion, Seed: s.Seed, Scenario: s.Resolved(), Settings: settings}
	inputs, err := s.Inputs()
	for _, input := range inputs {
		m.Inputs = append(m.Inputs, dataset.Input(input))
	}
	return m, err
}

// Inputs returns the scenario file, followed by the tables and the trace that it names.
// It fails if one of those has changed since it was loaded.
func (s *Scenario) Inputs() ([]Input, error) {
	if s.root == nil {
		return nil, nil
	}
	inputs := []Input{s.source.document}
	for _, key := range slices.Sorted(maps.Keys(s.parts.files)) {
		f := s.parts.files[key]
		sum, err := f.hash()
		if err != nil {
			return nil, fmt.Errorf("%s: %w", f.path, err)
		}
		inputs = append(inputs, Input{f.name, sum})
	}
	return inputs, nil
}

// open finds a scenario and parses its document.
func (s *Scenario) open(ref string) (*tree.Node, error) {
	name := ref
	example, builtIn := examples.Find(ref)
	info, err := os.Stat(name)
	if err == nil && info.IsDir() {
		name = filepath.Join(ref, examples.ScenarioFile)
		_, err = os.Stat(name)
		if m, unread := dataset.ReadManifest(ref); err != nil && unread == nil && !builtIn {
			return nil, table.Errorf(ref, 0, "the folder holds the output of wcnsim %s, and no %s", m.Command, examples.ScenarioFile)
		}
	}
	var r io.ReadCloser
	switch {
	case err == nil:
		s.Name, s.source.dir = name, filepath.Dir(name)
		if builtIn {
			s.warnf("source", "reading %s, not the built-in example %q", name, ref)
		}
		r, err = os.Open(name)
	case builtIn:
		s.Name, s.source.dir, s.source.embedded, name = ref, ref, example.Files, examples.ScenarioFile
		r, err = example.Files.Open(name)
	case errors.Is(err, fs.ErrNotExist) && name == ref:
		return nil, &table.Error{File: name, Cause: "no such file or built-in example; the examples are " + exampleNames()}
	}
	if err != nil {
		return nil, &table.Error{File: name, Cause: reason(err)}
	}
	defer r.Close() //nolint:errcheck // only read
	return s.parse(r, filepath.Base(name))
}

func (s *Scenario) parse(r io.Reader, base string) (*tree.Node, error) {
	raw, err := io.ReadAll(io.LimitReader(r, maxDocumentBytes+1))
	if err != nil {
		return nil, &table.Error{File: s.Name, Cause: reason(err)}
	}
	if len(raw) > maxDocumentBytes {
		return nil, &table.Error{File: s.Name, Cause: fmt.Sprintf(
			"a scenario file may have %d MiB; give a large network as the tables users and eta", maxDocumentBytes>>20)}
	}
	sum := sha256.Sum256(raw)
	s.source.document = Input{base, hex.EncodeToString(sum[:])}
	text, warnings, err := table.Decode(s.Name, raw, "")
	if err != nil {
		return nil, err
	}
	if len(warnings) > 0 {
		s.warnf("source", "%s is not Unicode and was read as Windows-1252; if ids look wrong, save it as UTF-8", s.Name)
	}
	root, err := tree.Parse(s.Name, string(text))
	switch {
	case err != nil:
		return nil, err
	case root.Null():
		return nil, root.Errorf("the scenario is empty; 'wcnsim init' writes one to start from")
	case root.Kind != tree.Map:
		return nil, root.Errorf("the file holds %v, not a scenario with lines such as \"price: 1\"", root)
	}
	return root, nil
}

func exampleNames() string {
	var names []string
	for _, example := range examples.All() {
		names = append(names, example.Name)
	}
	return strings.Join(names, ", ")
}

// reason returns an error's text without the path, which the message has already.
func reason(err error) string {
	if onPath, ok := errors.AsType[*fs.PathError](err); ok {
		return onPath.Err.Error()
	}
	return err.Error()
}

// file is a table or trace that a scenario names.
type file struct {
	name     string // as the scenario gives it
	path     string // for messages
	embedded bool
	open     func() (fs.File, error)
	hash     func() (string, error)
}

// file finds the file that n, the value of key, names, and lists it among the inputs.
// A table may be a folder, which has no hash until its parts are known.
func (b builder) file(key string, n *tree.Node, isTable bool) (file, error) {
	if n.Kind != tree.Scalar {
		return file{}, n.Errorf("%s is %v, not the name of a file", key, n)
	}
	f := b.source.locate(n)
	var info fs.FileInfo
	r, err := f.open()
	if err == nil {
		info, err = r.Stat()
		_ = r.Close() // only read
	}
	switch {
	case err != nil:
		return f, n.Errorf("%s: cannot read %s: %s", key, f.path, reason(err))
	case info.IsDir() && isTable:
		return f, nil
	case info.IsDir():
		return f, n.Errorf("%s: %s is a folder, not a file", key, f.path)
	}
	f.hash = sync.OnceValues(func() (string, error) { return hashUnchanged(f.open, info) })
	b.parts.files[key] = f
	return f, nil
}

// locate resolves a path against the scenario's folder. A built-in example has none,
// so there a path from an override starts at the working folder.
func (s source) locate(n *tree.Node) file {
	if s.embedded != nil && n.Line > 0 {
		open := func() (fs.File, error) { return s.embedded.Open(n.Text) }
		return file{name: n.Text, path: path.Join(s.dir, n.Text), embedded: true, open: open}
	}
	where := filepath.FromSlash(strings.ReplaceAll(n.Text, `\`, "/"))
	if s.embedded == nil && !filepath.IsAbs(where) {
		where = filepath.Join(s.dir, where)
	}
	return file{name: n.Text, path: where, open: func() (fs.File, error) { return os.Open(where) }}
}

func hashUnchanged(open func() (fs.File, error), loaded fs.FileInfo) (string, error) {
	r, err := open()
	if err != nil {
		return "", err
	}
	defer r.Close() //nolint:errcheck // only read
	h := sha256.New()
	if _, err := io.Copy(h, r); err != nil {
		return "", err
	}
	if now, err := r.Stat(); err != nil || now.Size() != loaded.Size() || !now.ModTime().Equal(loaded.ModTime()) {
		return "", errors.New("the file has changed since the scenario was loaded")
	}
	return hex.EncodeToString(h.Sum(nil)), nil
}

// hashParts returns the function that hashes a table which is a folder. The names of its parts count too, since they may hold values.
func hashParts(dir string, parts []string) (func() (string, error), error) {
	loaded := make([]fs.FileInfo, len(parts))
	for i, part := range parts {
		var err error
		if loaded[i], err = os.Stat(part); err != nil {
			return nil, err
		}
	}
	return sync.OnceValues(func() (string, error) {
		h := sha256.New()
		for i, part := range parts {
			sum, err := hashUnchanged(func() (fs.File, error) { return os.Open(part) }, loaded[i])
			if err != nil {
				return "", err
			}
			name, _ := filepath.Rel(dir, part) // the part was found below dir
			h.Write([]byte(sum + " " + filepath.ToSlash(name) + "\n"))
		}
		return hex.EncodeToString(h.Sum(nil)), nil
	}), nil
}
