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
	f, err := takeForFiles(dir, m, files, force)
	if err != nil {
		return nil, err
	}
	if err := f.describeSource(m); err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}

// describeSource gives a folder of derived files the manifest of their source.
func (f *Folder) describeSource(m Manifest) error {
	if f.Manifest.Command != m.Command {
		return nil
	}
	// Each file appears only when whole, so the mark of completeness speaks of their source too.
	m.Tables, m.Files = f.Manifest.Tables, f.Manifest.Files
	f.Manifest = m
	return f.Save()
}

func takeForFiles(dir string, m Manifest, files []string, force bool) (*Folder, error) {
	if !exists(filepath.Join(dir, manifestName)) {
		m.Tables, m.Files = nil, files
		return Create(dir, m, force)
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
	if err != nil {
		f.Close()
		return nil, err
	}
	return f, nil
}
