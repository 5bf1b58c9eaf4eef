package source

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/wcnsim/wcnsim/data/table"
)

// storedFile marks the folder of an earlier import.
const storedFile = "trace.wcnt"

// housekeeping is what archivers and the writers of partitioned tables leave in a folder.
var housekeeping = []string{"__MACOSX", "_SUCCESS", "_metadata", "_common_metadata"}

// input is a file to read.
type input struct {
	path     string
	size     int64
	end      int64 // the bytes of the inputs up to its end
	pipe     bool  // it cannot be read twice
	inFolder bool  // it was not named itself, so it may be no trace
}

// listInputs returns the files under the paths, each once, and the reasons for those passed over.
func listInputs(paths []string, o *Options) (inputs []input, passed []string, err error) {
	seen := map[string]bool{}
	for _, path := range o.Exclude {
		seen[absolute(path)] = true
	}
	add := func(path string, info fs.FileInfo, inFolder bool) {
		switch key := absolute(path); {
		case seen[key]:
		case isDocument(path) && (inFolder || len(paths) > 1):
			passed = append(passed, path+": not read, since its name says that it is no trace")
		default:
			seen[key] = true
			inputs = append(inputs, input{path: path, size: info.Size(), pipe: !info.Mode().IsRegular(), inFolder: inFolder})
		}
	}
	for _, root := range paths {
		info, err := os.Stat(root)
		if err == nil && info.IsDir() && strings.EqualFold(filepath.Ext(filepath.Clean(root)), ".gdb") {
			return nil, nil, table.Errorf(root, 0, "this is an Esri geodatabase: convert it with GDAL, as in ogr2ogr -f CSV -lco GEOMETRY=AS_WKT out.csv FOLDER")
		} else if err == nil && info.IsDir() {
			err = walk(root, func(path string, info fs.FileInfo) { add(path, info, true) })
		} else if err == nil {
			add(root, info, false)
		}
		if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
			return nil, nil, table.Errorf(pathErr.Path, 0, "%v", pathErr.Err)
		}
	}
	slices.SortFunc(inputs, func(a, b input) int { return strings.Compare(a.path, b.path) })
	// BonnMotion writes NAME.ns_movements from NAME.movements.gz: the same nodes again.
	inputs = slices.DeleteFunc(inputs, func(in input) bool {
		name, ok := strings.CutSuffix(absolute(in.path), ".ns_movements")
		twin := ok && o.Format != NS2 && (seen[name+".movements.gz"] || seen[name+".movements"])
		if twin {
			passed = append(passed, in.path+": not read, since it is the ns-2 export of the BonnMotion file beside it")
		}
		return twin
	})
	return inputs, passed, nil
}

// walk visits the regular files under a folder, except hidden ones and earlier imports.
func walk(folder string, visit func(path string, info fs.FileInfo)) error {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return err
	}
	for _, entry := range entries {
		path := filepath.Join(folder, entry.Name())
		if strings.HasPrefix(entry.Name(), ".") || slices.Contains(housekeeping, entry.Name()) {
			continue
		}
		info, err := os.Stat(path)
		switch {
		case err != nil:
			return err
		case info.Mode().IsRegular():
			visit(path, info)
		case entry.IsDir(): // not a link to one, which could lead in a circle
			if _, err := os.Stat(filepath.Join(path, storedFile)); err == nil {
				continue
			}
			if err := walk(path, visit); err != nil {
				return err
			}
		}
	}
	return nil
}

func absolute(path string) string {
	if full, err := filepath.Abs(path); err == nil {
		return full
	}
	return path
}

func isDocument(path string) bool {
	extension := strings.ToLower(filepath.Ext(path))
	return slices.Contains([]string{"readme", "license", "licence", "copying"}, strings.ToLower(stem(path))) ||
		extension == ".pdf" || extension == ".params" || extension == ".ns_params"
}

// stem returns a file's name without its folder, ".gz" and its ending.
func stem(path string) string {
	name := filepath.Base(path)
	if strings.EqualFold(filepath.Ext(name), ".gz") {
		name = name[:len(name)-len(".gz")]
	}
	if short := strings.TrimSuffix(name, filepath.Ext(name)); short != "" {
		name = short
	}
	return asID(name)
}

// asID spells part of a path as the text of a file would be.
func asID(name string) string { return norm.NFC.String(strings.ToValidUTF8(name, "\ufffd")) }

// folderName returns the name of a file's folder, or of the one above GeoLife's "Trajectory".
func folderName(path string) string {
	folder := filepath.Dir(absolute(path))
	if strings.EqualFold(filepath.Base(folder), "Trajectory") {
		folder = filepath.Dir(folder)
	}
	return asID(filepath.Base(folder))
}
