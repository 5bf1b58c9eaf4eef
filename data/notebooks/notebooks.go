package notebooks

import _ "embed" // for the notebooks

var (
	//go:embed validate.ipynb
	validate string
	//go:embed replay.ipynb
	replay string
	//go:embed sweep.ipynb
	sweep string
)

// Files returns the notebooks by file name.
func Files() map[string][]byte {
	return map[string][]byte{"validate.ipynb": []byte(validate), "replay.ipynb": []byte(replay), "sweep.ipynb": []byte(sweep)}
}
