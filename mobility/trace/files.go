package trace

import (
	"fmt"
	"io"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/data/table"
)

// File is one file of the scenario that replays an imported trace.
type File struct {
	Name  string
	Write func(io.Writer) error
}

// Files returns what makes up the scenario, which belongs in one folder: trace.wcnt,
// users.csv, eta.csv, aps.csv where the APs have coordinates, and last scenario.yaml.
func (r *Result) Files() []File {
	files := []File{
		{"trace.wcnt", func(out io.Writer) error { return Write(out, &r.Slotted) }},
		{"users.csv", r.writeUsers},
		{"eta.csv", r.writeEta},
	}
	if r.sites != nil {
		files = append(files, File{"aps.csv", r.writeSites})
	}
	return append(files, File{"scenario.yaml", r.writeScenario})
}

func (r *Result) writeScenario(out io.Writer) error {
	_, err := fmt.Fprintf(out, `# Replays an imported trace of %d users at %d APs, in slots of %v.
version: 1
price: 1
revenue_share: 0.5
slots: %d
users: users.csv
eta: eta.csv
mobility: {model: replay, trace: trace.wcnt}
`, r.Report.Users, len(r.APs), r.Trace.SlotLength, r.Trace.Slots)
	return err
}

func (r *Result) writeUsers(out io.Writer) error {
	w := table.NewWriter(out, "id", "kind", "rho", "bill_probability", "ap")
	for user, id := range r.Users {
		kind, pinned, ap := "alien", math.NaN(), ""
		if user < len(r.APs) {
			if kind, pinned, ap = "subscriber", 1, r.APs[user]; r.traced[user] {
				pinned = r.billProbability
			}
		}
		w.Text(id)
		w.Text(kind)
		w.Float(r.rho)
		w.Float(pinned)
		w.Text(ap)
		w.EndRow()
	}
	return w.Flush()
}

// writeEta writes the share of the trace's slots that each user spends at each AP.
func (r *Result) writeEta(out io.Writer) error {
	w := table.NewWriter(out, "user", "ap", "probability")
	slots := make([]int32, len(r.APs))
	var visited []int32
	for user, stays := range r.Trace.Stays {
		visited = visited[:0]
		for _, s := range stays {
			if slots[s.AP] == 0 {
				visited = append(visited, s.AP)
			}
			slots[s.AP] += s.Slots
		}
		slices.Sort(visited)
		for _, ap := range visited {
			w.Text(r.Users[user])
			w.Text(r.APs[ap])
			w.Float(float64(slots[ap]) / float64(r.Trace.Slots))
			w.EndRow()
			slots[ap] = 0
		}
	}
	return w.Flush()
}

// writeSites writes the APs as Settings.APs takes them, to a tenth of a millimetre.
func (r *Result) writeSites(out io.Writer) error {
	header, precision := []string{"ap", "x", "y", "radius"}, 1e4
	if r.degrees {
		header, precision = []string{"ap", "lon", "lat", "radius"}, 1e9
	}
	w := table.NewWriter(out, header...)
	for ap, site := range r.sites {
		x, y := site.Point[0], site.Point[1]
		if r.degrees {
			x, y = site.Degrees()
		}
		w.Text(r.APs[ap])
		w.Float(math.Round(x*precision) / precision)
		w.Float(math.Round(y*precision) / precision)
		w.Float(site.Radius)
		w.EndRow()
	}
	return w.Flush()
}
