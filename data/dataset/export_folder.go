package dataset

import (
	"path/filepath"
	"slices"
)

// Deliver takes a folder for files that are derived from other output, such as a
// report or an export, and claims them. A folder that wcnsim wrote is added to, and
// any other is started under the given manifest. Only force replaces one of the files,
// and nothing else in the folder is touched. A folder that was started so describes its latest source.
func Deliver(dir string, m Manifest, files []string, force bool) (*Folder, error) {
	if !exists(filepath.Join(dir, manifestName)) {
		m.Tables, m.Files = nil, files
		f, err := Create(dir, m, force)
		if err == nil && m.Complete {
			// Each file appears only when whole, so the mark speaks of their source.
			if err = f.Finish(); err != nil {
				f.Close()
			}
		}
		return f, err
	}
	f, err := Reopen(dir)
	if err != nil {
		return nil, err
	}
	taken := slices.IndexFunc(files, func(name string) bool {
		return slices.Contains(f.Manifest.Files, name) && exists(f.Path(name))
	})
	if taken >= 0 && !force {
		err = Refusef("%s exists: pass --force to replace it", f.Path(files[taken]))
	} else {
		err = f.Claim(nil, files)
	}
	if err == nil && f.Manifest.Command == m.Command {
		m.Tables, m.Files = f.Manifest.Tables, f.Manifest.Files
		f.Manifest = m
		err = f.Save()
	}
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}
