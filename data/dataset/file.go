package dataset

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
)

// draftName matches a file that is still being written. Readers of Arrow folders skip its leading dot.
var draftName = regexp.MustCompile(`^\.wcnsim-[0-9a-f]{16}\.tmp$`)

// Draft is a file that appears under its name only when it is whole.
type Draft struct {
	path   string
	file   *os.File
	out    *bufio.Writer
	sealed bool
}

// NewDraft starts a file for path, making the folders above it. End it with Commit or Discard.
func NewDraft(path string) (*Draft, error) {
	d := &Draft{path: path}
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return nil, d.failed(err)
	}
	// Unlike os.CreateTemp, this leaves the permissions to the user's umask.
	name := filepath.Join(dir, fmt.Sprintf(".wcnsim-%016x.tmp", rand.Uint64()))
	file, err := os.OpenFile(name, os.O_RDWR|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return nil, d.failed(err)
	}
	d.file, d.out = file, bufio.NewWriterSize(file, 1<<15)
	return d, nil
}

// Write implements io.Writer.
func (d *Draft) Write(p []byte) (int, error) {
	n, err := d.out.Write(p)
	return n, d.failed(err)
}

// Prepend puts bytes before all that has been written, which it copies.
func (d *Draft) Prepend(p []byte) error {
	if err := d.out.Flush(); err != nil {
		return d.failed(err)
	}
	other, err := NewDraft(d.path)
	if err != nil {
		return err
	}
	*d, *other = *other, *d
	defer other.Discard()
	if _, err = d.out.Write(p); err == nil {
		_, err = io.Copy(d.out, io.NewSectionReader(other.file, 0, math.MaxInt64))
	}
	return d.failed(err)
}

// Commit brings the content to the disk and gives it its name, in place of any file
// that had it. If that fails, the draft is discarded.
func (d *Draft) Commit() error {
	err := d.seal()
	if err == nil {
		err = d.failed(os.Rename(d.file.Name(), d.path))
	}
	if err != nil {
		d.Discard()
	}
	return err
}

// seal brings the content to the disk, unless it is there.
func (d *Draft) seal() error {
	if d.sealed {
		return nil
	}
	for _, step := range []func() error{d.out.Flush, d.file.Sync, d.file.Close} {
		if err := step(); err != nil {
			return d.failed(err)
		}
	}
	d.sealed = true
	return nil
}

// Discard removes the draft. After Commit it does nothing.
func (d *Draft) Discard() {
	// What cannot be removed now is hidden, and goes when its folder is next cleared.
	_ = d.file.Close()
	_ = os.Remove(d.file.Name())
}

// failed words an error with the name that the user knows.
func (d *Draft) failed(err error) error {
	if err == nil {
		return nil
	}
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return fmt.Errorf("cannot write %s: %w", d.path, err)
}

// WriteFile writes a file through a Draft. It replaces a file of that name.
func WriteFile(path string, write func(io.Writer) error) error {
	d, err := NewDraft(path)
	if err != nil {
		return err
	}
	if err := write(d); err != nil {
		d.Discard()
		return err
	}
	return d.Commit()
}

// WriteFiles writes files, given by name, into a folder, and returns their paths. If one of them
// exists, it writes none without force, and the error is a Refusal.
func WriteFiles(dir string, files map[string][]byte, force bool) (written []string, err error) {
	names := slices.Sorted(maps.Keys(files))
	for _, name := range names {
		if err := checkWritable(filepath.Join(dir, name), force); err != nil {
			return nil, err
		}
	}
	var drafts draftSet
	defer drafts.discard()
	for _, name := range names {
		if err := drafts.write(filepath.Join(dir, name), func(w io.Writer) error { _, err := w.Write(files[name]); return err }); err != nil {
			return nil, err
		}
	}
	return drafts.commit()
}

// draftSet is files that replace others only once all of them are whole.
type draftSet []*Draft

func (s *draftSet) write(path string, write func(io.Writer) error) error {
	d, err := NewDraft(path)
	if err != nil {
		return err
	}
	*s = append(*s, d)
	if err := write(d); err != nil {
		return err
	}
	return d.seal()
}

// commit returns the paths of the files that got their names.
func (s *draftSet) commit() (paths []string, err error) {
	for _, d := range *s {
		if err := d.Commit(); err != nil {
			return paths, err
		}
		paths = append(paths, d.path)
	}
	return paths, nil
}

func (s *draftSet) discard() {
	for _, d := range *s {
		d.Discard()
	}
}

func checkWritable(path string, force bool) error {
	if dir, err := os.Stat(filepath.Dir(path)); err == nil && !dir.IsDir() {
		return Refusef("%s is a file, not a folder", filepath.Dir(path))
	}
	switch info, err := os.Lstat(path); {
	case err != nil: // absent, or writing will tell what is wrong
		return nil
	case info.IsDir():
		return Refusef("%s is a folder", path)
	case !force:
		return Refusef("%s exists; choose another place with --out, or replace it with --force", path)
	}
	return nil
}
