package dataset

import (
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

var partName = regexp.MustCompile(`^part-[0-9]+\.arrow$`)

// PartName returns the file name of a table's i-th part. Names sort as their rows do.
func PartName(i int) string { return fmt.Sprintf("part-%07d.arrow", i) }

// Folder is an output folder that this process alone may write until Close.
// Its methods are not safe for concurrent use.
type Folder struct {
	// Dir is where the files are written. For output that replaces other output,
	// that is a hidden folder inside the old one, until Finish.
	Dir      string
	Manifest Manifest // as Save will write it

	lock     *folderLock
	replaces *Folder // the old output, while the new is being written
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
	used := slices.ContainsFunc(entries, func(e os.DirEntry) bool {
		return !slices.Contains([]string{lockName, ownerName, nextDir}, e.Name()) && !draftName.MatchString(e.Name())
	})
	if !used || force && exists(filepath.Join(dir, movingDir)) { // whose files are whose shows once the move is finished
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
// Tables and Files that the manifest names from the start cost no further write of it.
//
// The folder must be empty or absent, unless force is set. Then what wcnsim wrote there stays
// as it is until Finish, which removes that and nothing else. New output that is closed
// without Finish or Discard is kept aside, for [ReopenReplacement].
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
		if err := errors.Join(f.removeDrafts(), removeFolder(f.Path(nextDir))); err != nil {
			return err
		}
		if m.Complete = false; old != nil && f.hasResult() {
			f.stepAside(m)
		} else if err := f.clear(); err != nil {
			return err
		}
		f.Manifest = m
		if err = f.Save(); err != nil {
			f.Discard()
		}
		return err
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
	lock, err := takeLock(dir)
	if err != nil {
		return nil, err
	}
	f := &Folder{Dir: dir, lock: lock}
	if err = (&Folder{Dir: dir, lock: lock}).moveIn(); err == nil {
		err = prepare(f)
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// Close lets other processes take the folder. They can also do so when a process has died.
func (f *Folder) Close() { f.lock.release() }

// Held fails if the folder is no longer this process's. Where a file system has no locks that reach
// across machines, a process that is suspended for long can be taken for dead. Save asks this
// itself; ask it before giving a name to a file that was written by other means.
func (f *Folder) Held() error {
	if f.lock == nil {
		return nil
	}
	return f.lock.check()
}

// Path returns where a file or table of the folder lies. The name has slashes.
func (f *Folder) Path(name string) string { return filepath.Join(f.Dir, filepath.FromSlash(name)) }

// Save writes the manifest.
func (f *Folder) Save() error {
	if err := f.Held(); err != nil {
		return err
	}
	m := &f.Manifest
	m.FormatVersion, m.Program = manifestVersion, program
	m.Inputs, m.Tables, m.Files = append([]Input{}, m.Inputs...), append([]string{}, m.Tables...), append([]string{}, m.Files...)
	return WriteFile(f.Path(manifestName), func(out io.Writer) error { return encodeWhole(out, m, "  ") })
}

// Finish marks the folder complete, and puts it in the place of any output that it replaces.
func (f *Folder) Finish() error {
	if err := f.checkOwn(f.Manifest.Tables, f.Manifest.Files); err != nil { // the user may have saved a file meanwhile
		return err
	}
	f.Manifest.Complete = true
	if err := f.Save(); err != nil || f.replaces == nil {
		f.Manifest.Complete = err == nil
		return err
	}
	if err := f.replaces.moveIn(); err != nil {
		return fmt.Errorf("the new output is complete, but stays in a hidden folder of %s until that is next written: %w", f.replaces.Dir, err)
	}
	f.Dir, f.replaces = f.replaces.Dir, nil
	return nil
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
	if f.replaces != nil {
		return f.replaces.checkOwn(tables, files)
	}
	listed := slices.Concat(f.Manifest.Tables, f.Manifest.Files)
	for i, name := range slices.Concat(tables, files) {
		if !filepath.IsLocal(name) {
			return fmt.Errorf("%q is outside the folder %s", name, f.Dir)
		}
		inside, err := os.ReadDir(f.Path(name))
		isFolder := err == nil
		wrongKind := isFolder != (i < len(tables))
		if exists(f.Path(name)) && (wrongKind || !slices.Contains(listed, name) && (!isFolder || len(inside) > 0)) {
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
	return f.WriteFile(name, func(out io.Writer) error { return EncodeJSON(out, document) })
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
	defer folder.Discard()
	if err := write(folder); err != nil {
		return err
	}
	return folder.Finish()
}
