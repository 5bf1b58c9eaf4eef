package dataset

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/gofrs/flock"
)

// lockName is the file whose lock a writer holds. It stays, since removing it would race with the next writer.
const lockName = ".wcnsim.lock"

var partName = regexp.MustCompile(`^part-[0-9]+\.arrow$`)

// PartName returns the file name of a table's i-th part. Names sort as their rows do.
func PartName(i int) string { return fmt.Sprintf("part-%07d.arrow", i) }

// Folder is an output folder that this process alone may write until Close.
// Its methods are not safe for concurrent use.
type Folder struct {
	Dir      string
	Manifest Manifest // as Save will write it
	lock     *flock.Flock
}

// CheckFree reports, without changing anything, the Refusal that Create would give
// a folder for what it holds already, and Claim for the files. Call it before long work.
func CheckFree(dir string, force bool, files ...string) error {
	if table := enclosingTable(dir); table != "" {
		return Refusef("%s is a table, which other files would make unreadable: choose a folder outside it", table)
	}
	if info, err := os.Stat(dir); err == nil && !info.IsDir() {
		return Refusef("%s is a file, not a folder", dir)
	}
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, os.ErrNotExist) {
		return Refusef("cannot use the folder: %v", err)
	}
	used := slices.ContainsFunc(entries, func(e os.DirEntry) bool { return e.Name() != lockName && !draftName.MatchString(e.Name()) })
	if !used {
		return nil
	}
	f := Folder{Dir: dir}
	if exists(f.Path(manifestName)) {
		old, err := ReadManifest(dir)
		if err != nil {
			return err
		}
		f.Manifest = *old
	}
	switch {
	case force:
		return f.checkOwn(nil, files)
	case f.Manifest.Program == "":
		return Refusef("%s is not empty: choose another folder, or pass --force to write beside what it holds", dir)
	}
	return Refusef("%s already holds the output of wcnsim %s: choose another folder, or pass --force to replace it", dir, f.Manifest.Command)
}

// enclosingTable returns the table of an output folder that dir is or lies in, if there is one.
func enclosingTable(dir string) string {
	for dir, _ = filepath.Abs(dir); filepath.Dir(dir) != dir; dir = filepath.Dir(dir) {
		if exists(filepath.Join(dir, PartName(0))) && exists(filepath.Join(filepath.Dir(dir), manifestName)) {
			return dir
		}
	}
	return ""
}

// Create takes a folder for new output and writes its manifest, marked incomplete.
// The folder must be empty or absent, unless force is set: then what wcnsim wrote
// there is removed, and all else stays. Tables and Files that the manifest names from
// the start cost no further write of it.
func Create(dir string, m Manifest, force bool) (*Folder, error) {
	if err := CheckFree(dir, force, m.Files...); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, Refusef("cannot make the folder: %v", err)
	}
	return lockFolder(dir, func(f *Folder) error {
		if err := CheckFree(dir, force); err != nil { // another process may have been here since
			return err
		}
		old, err := ReadManifest(dir)
		if err == nil {
			f.Manifest = *old
		}
		if err := f.checkOwn(m.Tables, m.Files); err != nil {
			return err
		}
		if old != nil {
			if err := f.clear(); err != nil {
				return err
			}
		}
		f.Manifest = m
		f.Manifest.Complete = false
		return errors.Join(f.removeDrafts(), f.Save())
	})
}

// Reopen takes a folder that wcnsim wrote, to add to it.
func Reopen(dir string) (*Folder, error) {
	if _, err := ReadManifest(dir); err != nil { // leaves no lock file in a stranger's folder
		return nil, err
	}
	return lockFolder(dir, func(f *Folder) error {
		m, err := ReadManifest(dir)
		if err != nil {
			return err
		}
		f.Manifest = *m
		return f.removeDrafts()
	})
}

func lockFolder(dir string, prepare func(*Folder) error) (*Folder, error) {
	f := &Folder{Dir: dir, lock: flock.New(filepath.Join(dir, lockName), flock.SetPermissions(0o666))}
	switch locked, err := f.lock.TryLock(); {
	case err != nil:
		return nil, fmt.Errorf("cannot lock %s: %w", dir, err)
	case !locked:
		return nil, Refusef("%s is in use by another wcnsim process", dir)
	}
	if err := prepare(f); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close lets other processes take the folder. The system does so too when a process dies.
func (f *Folder) Close() { _ = f.lock.Close() }

// Path returns where a file or table of the folder lies. The name has slashes.
func (f *Folder) Path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

// Save writes the manifest.
func (f *Folder) Save() error {
	m := &f.Manifest
	m.FormatVersion, m.Program = manifestVersion, program
	m.Inputs, m.Tables, m.Files = append([]Input{}, m.Inputs...), append([]string{}, m.Tables...), append([]string{}, m.Files...)
	return WriteFile(f.Path(manifestName), encodeJSON(m, "  "))
}

// Finish marks the folder complete.
func (f *Folder) Finish() error {
	f.Manifest.Complete = true
	return f.Save()
}

// Claim enters tables and files in the manifest, before they are written by whatever
// means. It refuses a name that is taken by something that wcnsim did not write.
func (f *Folder) Claim(tables, files []string) error {
	if err := f.checkOwn(tables, files); err != nil {
		return err
	}
	m := &f.Manifest
	tables, files = without(tables, m.Tables), without(files, m.Files)
	if len(tables)+len(files) == 0 {
		return nil
	}
	m.Tables, m.Files = slices.Concat(m.Tables, tables), slices.Concat(m.Files, files)
	return f.Save()
}

// checkOwn refuses names that are taken by something that the manifest does not list.
func (f *Folder) checkOwn(tables, files []string) error {
	for _, name := range slices.Concat(without(tables, f.Manifest.Tables), without(files, f.Manifest.Files)) {
		if !filepath.IsLocal(name) {
			return fmt.Errorf("%q is outside the folder %s", name, f.Dir)
		}
		if inside, err := os.ReadDir(f.Path(name)); exists(f.Path(name)) && (err != nil || len(inside) > 0) {
			return Refusef("%s is in the way, and wcnsim did not write it: move it, or choose another folder", f.Path(name))
		}
	}
	return nil
}

// WriteFile claims a file and writes it, in place of one that wcnsim wrote before.
func (f *Folder) WriteFile(name string, write func(io.Writer) error) error {
	if err := f.Claim(nil, []string{name}); err != nil {
		return err
	}
	return WriteFile(f.Path(name), write)
}

// WriteJSON is WriteFile for a document, which it writes as --json prints it.
func (f *Folder) WriteJSON(name string, document any) error {
	return f.WriteFile(name, encodeJSON(document, ""))
}

// WriteTable claims a table and writes it as a single part.
func (f *Folder) WriteTable(name string, b Batch) error {
	if err := f.Claim([]string{name}, nil); err != nil {
		return err
	}
	return WriteFile(f.Path(name+"/"+PartName(0)), func(out io.Writer) error { return WriteBatch(out, b) })
}

func without(names, known []string) []string {
	return slices.DeleteFunc(slices.Clone(names), func(name string) bool { return slices.Contains(known, name) })
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// Fill creates a folder, lets write put its files there, and marks it complete. See Create.
func Fill(dir string, m Manifest, force bool, write func(*Folder) error) error {
	folder, err := Create(dir, m, force)
	if err != nil {
		return err
	}
	defer folder.Close()
	if err := write(folder); err != nil {
		return err
	}
	return folder.Finish()
}
