package notebooks

import "embed"

//go:embed *.ipynb
var embedded embed.FS

// Files returns the notebooks by file name.
func Files() map[string][]byte {
	files := map[string][]byte{}
	entries, _ := embedded.ReadDir(".") // what is embedded can always be read
	for _, entry := range entries {
		files[entry.Name()], _ = embedded.ReadFile(entry.Name())
	}
	return files
}
