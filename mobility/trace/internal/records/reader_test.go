package records

import (
	"bytes"
	"os"
	"path/filepath"
	"testing"

	"github.com/wcnsim/wcnsim/data/table"
)

// Every reader takes any text, and gives whole rows that know their lines, or an error.
func FuzzOpen(f *testing.F) {
	for _, name := range []string{"detail", "fixes.geojson", "Records.json", "gpx/ann.gpx"} {
		text, err := os.ReadFile(filepath.Join("..", "..", "testdata", "cases", name))
		if err != nil {
			f.Fatal(err)
		}
		f.Add(text)
	}
	f.Add([]byte(`{"user":"u","points":[{"t":0,"lat":1,"lon":2}]}`))
	f.Add([]byte(`[{"startTime":"2024-05-13T00:00:00Z","timelinePath":[{"point":"geo:1,2"}],"visit":{"topCandidate":{"placeLocation":"geo:1,2"}}}]`))
	f.Fuzz(func(t *testing.T, text []byte) {
		for _, format := range Formats {
			lines, err := table.NewLines("log", bytes.NewReader(text), "")
			if err != nil {
				return
			}
			r, err := Open(lines, format)
			if err != nil {
				continue
			}
			for r.Next() {
				if len(r.Cells()) != len(r.Header()) || r.Line() < 1 {
					t.Errorf("%s: line %d has %d cells under %q", format, r.Line(), len(r.Cells()), r.Header())
				}
			}
			r.Close()
		}
	})
}
