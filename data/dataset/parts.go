package dataset

import (
	"net/url"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/data/dataset/internal/columnar"
	"github.com/wcnsim/wcnsim/data/table"
)

// maxPartDepth ends the search for parts where links lead in a circle.
const maxPartDepth = 16

// part is one Arrow or Parquet file of a table, with the columns that the names of its folders stand for.
type part struct {
	path string
	keys []partKey
}

// partKey is a folder named in the manner of Hive, such as ap=library.
type partKey struct{ name, value string }

func parseKey(folder string) (key partKey, ok bool) {
	if key.name, key.value, ok = strings.Cut(folder, "="); !ok || key.name == "" {
		return key, false
	}
	if key.value == "__HIVE_DEFAULT_PARTITION__" {
		key.value = ""
	}
	for _, text := range []*string{&key.name, &key.value} {
		if plain, err := url.PathUnescape(*text); err == nil { // else the per cent sign stands for itself
			*text = plain
		}
	}
	return key, true
}

// keysAbove returns the keys of the folders that hold path, up to the first that is no key.
func keysAbove(path string) (keys []partKey) {
	for path, _ = filepath.Abs(path); ; {
		path = filepath.Dir(path)
		key, ok := parseKey(filepath.Base(path))
		if !ok {
			return keys
		}
		keys = slices.Insert(keys, 0, key)
	}
}

// findParts returns the file at path, or the Arrow and Parquet files below a folder, in order of name.
func findParts(path string, keys []partKey) ([]part, error) {
	if info, err := os.Stat(path); err != nil || !info.IsDir() {
		return []part{{path, keys}}, err
	}
	if exists(filepath.Join(path, "_delta_log")) || exists(filepath.Join(path, "metadata")) && exists(filepath.Join(path, "data")) {
		return nil, table.Errorf(path, 0, "this is a Delta or Iceberg table, whose files include rows that were replaced: save it as Parquet")
	}
	parts, err := partsBelow(path, keys, 0)
	if err == nil && parts == nil {
		err = table.Errorf(path, 0, "the folder holds no Parquet or Arrow file")
	}
	return parts, err
}

func partsBelow(dir string, keys []partKey, depth int) (parts []part, err error) {
	if depth > maxPartDepth {
		return nil, table.Errorf(dir, 0, "the folders are nested more than %d deep", maxPartDepth)
	}
	entries, err := os.ReadDir(dir)
	if err != nil {
		return nil, err
	}
	for _, e := range entries {
		path := filepath.Join(dir, e.Name())
		key, isKey := parseKey(e.Name())
		if e.Name()[0] == '.' || e.Name()[0] == '_' && !isKey { // checksums, _SUCCESS, _metadata and the like
			continue
		}
		info, err := os.Stat(path)
		switch {
		case err != nil:
			return nil, err
		case info.IsDir():
			inner := keys
			if isKey {
				inner = append(slices.Clone(keys), key)
			}
			found, err := partsBelow(path, inner, depth+1)
			if err != nil {
				return nil, err
			}
			parts = append(parts, found...)
		// A part is known by its name too, so that a damaged one is reported and not passed over.
		case columnar.Is(path) || slices.Contains([]string{".parquet", ".pq", ".arrow", ".feather", ".ipc"}, filepath.Ext(path)):
			parts = append(parts, part{path, keys})
		}
	}
	return parts, nil
}
