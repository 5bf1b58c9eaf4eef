package dataset

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// Output that replaces other output is written as an ordinary folder inside the old one. Once its
// manifest says that it is complete, the old output is removed, the new folder is renamed to show
// that, and its content moves up, the manifest last. Each step can be repeated, so whoever locks
// the folder after a crash finishes the move. At no moment is there neither a whole old result nor a whole new one.
const (
	nextDir   = ".wcnsim.next"
	movingDir = ".wcnsim.moving"
)

// Replacement returns the manifest of unfinished output that is to replace that of a folder, or nil.
func Replacement(dir string) *Manifest {
	m, _ := ReadManifest(filepath.Join(dir, nextDir)) // without one it has nothing to go on from
	return m
}

// ReopenReplacement is Reopen for the output that [Replacement] describes.
func ReopenReplacement(dir string) (*Folder, error) {
	f, err := Reopen(dir)
	if err != nil {
		return nil, err
	}
	if m := Replacement(dir); m != nil { // else it was complete, and has just moved into place
		f.stepAside(*m)
		err = f.removeDrafts()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// hasResult reports whether the folder holds anything to lose. Work that was stopped before its first checkpoint does not.
func (f *Folder) hasResult() bool {
	private, _ := os.ReadDir(f.Path(privateDir)) // most kinds of output have none
	return f.Manifest.Complete || len(private) > 0 || slices.ContainsFunc(f.Manifest.Files, func(name string) bool { return exists(f.Path(name)) })
}

// stepAside turns f from the old output to the new.
func (f *Folder) stepAside(m Manifest) {
	old := *f
	f.Dir, f.Manifest, f.replaces = old.Path(nextDir), m, &old
}

// Discard removes output that was to replace other output, which stays as it was. On any other
// folder it does nothing. The folder can only be closed afterwards.
func (f *Folder) Discard() {
	if f.replaces != nil && !f.Manifest.Complete && f.Held() == nil {
		_ = removeFolder(f.Dir) // what stays is hidden, and goes with the next replacement
	}
}

// removeFolder removes the manifest first, so that what a crash leaves is not taken for output.
func removeFolder(dir string) error {
	if err := os.Remove(filepath.Join(dir, manifestName)); err != nil && !errors.Is(err, os.ErrNotExist) {
		return err
	}
	return os.RemoveAll(dir)
}

// moveIn puts a complete replacement, if the folder has one, in the place of its output.
func (f *Folder) moveIn() error {
	if m := Replacement(f.Dir); m != nil && m.Complete {
		if old, err := ReadManifest(f.Dir); err == nil {
			f.Manifest = *old
		}
		if err := f.checkOwn(m.Tables, m.Files); err != nil {
			return err
		}
		if err := f.clear(); err != nil {
			return err
		}
		if err := os.Rename(f.Path(nextDir), f.Path(movingDir)); err != nil {
			return err
		}
	}
	moving := f.Path(movingDir)
	if exists(filepath.Join(moving, manifestName)) {
		if err := moveContent(moving, f.Dir, manifestName); err != nil {
			return err
		}
		if err := os.Rename(filepath.Join(moving, manifestName), f.Path(manifestName)); err != nil {
			return err
		}
	}
	return os.RemoveAll(moving)
}

// moveContent moves all that a folder holds, but for one name, into another, whose own files stay.
func moveContent(from, to, except string) error {
	entries, err := os.ReadDir(from)
	for _, e := range entries {
		source, target := filepath.Join(from, e.Name()), filepath.Join(to, e.Name())
		switch {
		case err != nil || e.Name() == except || os.Rename(source, target) == nil:
		case e.IsDir():
			if err = os.MkdirAll(target, 0o777); err == nil {
				err = moveContent(source, target, "")
			}
		default: // a table's folder may be a link to another disk
			err = copyFile(source, target)
		}
	}
	return err
}

func copyFile(from, to string) error {
	in, err := os.Open(from)
	if err != nil {
		return err
	}
	defer in.Close() //nolint:errcheck // only read
	return WriteFile(to, func(out io.Writer) error {
		_, err := io.Copy(out, in)
		return err
	})
}

// GoesWith reports whether replacing the folder out would remove dir: it is that folder, or lies in a hidden one of wcnsim there.
func GoesWith(dir, out string) bool {
	above, _ := filepath.Abs(dir)
	for ; filepath.Dir(above) != above; above = filepath.Dir(above) {
		if sameFile(above, filepath.Join(out, privateDir)) || sameFile(filepath.Dir(above), out) && strings.HasPrefix(filepath.Base(above), privateDir+".") {
			return true
		}
	}
	return sameFile(dir, out)
}

func sameFile(a, b string) bool {
	x, errX := os.Stat(a)
	y, errY := os.Stat(b)
	return errX == nil && errY == nil && os.SameFile(x, y)
}

// CheckInput refuses a file or table that a command reads, if replacing the output in dir would remove it.
func CheckInput(dir, input string) error {
	m, err := ReadManifest(dir)
	if err != nil || !exists(input) {
		return nil //nolint:nilerr // without a manifest nothing is removed
	}
	same := func(path string) func(name string) bool {
		real, _ := filepath.EvalSymlinks(path)
		real, _ = filepath.Abs(real)
		return func(name string) bool {
			// Their folders are compared, and not the files, of which a merge makes hard links.
			return sameFile(filepath.Dir(real), filepath.Dir(filepath.Join(dir, name))) && filepath.Base(real) == filepath.Base(name)
		}
	}
	isPart := partName.MatchString(filepath.Base(input)) && slices.ContainsFunc(m.Tables, same(filepath.Dir(input)))
	if isPart || slices.ContainsFunc(slices.Concat(m.Files, m.Tables), same(input)) {
		return Refusef("replacing %s would remove the command's own files, such as %s: choose another folder, or copy them out first", dir, input)
	}
	return nil
}
