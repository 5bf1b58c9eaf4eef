package dataset

import (
	"errors"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
)

// privateDir holds what only wcnsim reads: checkpoints, and the shards of a cluster job.
const privateDir = ".wcnsim"

// Private returns the path of a file or folder that is no part of the output, and goes when that is replaced.
func (f *Folder) Private(name string) string { return f.Path(privateDir + "/" + name) }

// clear removes all that the manifest lists. The manifest itself stays, marked incomplete
// first, so that a crash leaves neither a false promise nor files without an owner.
func (f *Folder) clear() error {
	if f.Manifest.Complete {
		f.Manifest.Complete = false
		if err := f.Save(); err != nil {
			return err
		}
	}
	if err := os.RemoveAll(f.Path(privateDir)); err != nil {
		return err
	}
	for _, name := range f.Manifest.Tables {
		if err := f.Prune(name, nil); err != nil {
			return err
		}
		f.removeEmpty(name)
	}
	for _, name := range f.Manifest.Files {
		if info, err := os.Lstat(f.Path(name)); err == nil && !info.IsDir() {
			if err := os.Remove(f.Path(name)); err != nil {
				return err
			}
		}
		f.removeEmpty(path.Dir(name))
	}
	return nil
}

// removeDrafts deletes what a killed process left beside the files that the manifest lists.
func (f *Folder) removeDrafts() error {
	dirs := []string{"."}
	for _, name := range f.Manifest.Files {
		dirs = append(dirs, path.Dir(name))
	}
	slices.Sort(dirs)
	for _, dir := range slices.Compact(dirs) {
		if err := removeMatching(f.Path(dir), draftName.MatchString); err != nil {
			return err
		}
	}
	return nil
}

// Prune deletes a table's drafts, and its parts other than those whose file names are in keep.
func (f *Folder) Prune(table string, keep []string) error {
	keep = slices.Sorted(slices.Values(keep))
	return removeMatching(f.Path(table), func(name string) bool {
		_, kept := slices.BinarySearch(keep, name)
		return draftName.MatchString(name) || partName.MatchString(name) && !kept
	})
}

// removeEmpty removes a folder and those above it, as far as they hold nothing but drafts.
func (f *Folder) removeEmpty(name string) {
	for ; name != "." && !strings.HasPrefix(name, ".."); name = path.Dir(name) {
		info, err := os.Lstat(f.Path(name))
		if err != nil || !info.IsDir() || removeMatching(f.Path(name), draftName.MatchString) != nil || os.Remove(f.Path(name)) != nil {
			return
		}
	}
}

func removeMatching(dir string, match func(name string) bool) error {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, os.ErrNotExist) {
		return nil
	}
	for _, e := range entries {
		if err == nil && match(e.Name()) {
			err = os.Remove(filepath.Join(dir, e.Name()))
		}
	}
	return err
}
