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
// users.csv, eta.csv, aps.csv where the APs have coordinates or buildings, and last scenario.yaml.
func (r *Result) Files() []File {
	files := []File{
		{"trace.wcnt", func(out io.Writer) error { return Write(out, &r.Slotted) }},
		{"users.csv", r.writeUsers},
		{"eta.csv", r.writeEta},
	}
	if r.listsAPs() {
		files = append(files, File{"aps.csv", r.writeSites})
	}
	return append(files, File{"scenario.yaml", r.writeScenario})
}

func (r *Result) listsAPs() bool { return r.sites != nil || r.buildings != nil }

func (r *Result) writeScenario(out io.Writer) error {
	extra := ""
	if r.listsAPs() {
		extra = "aps: aps.csv\n"
	}
	if r.buildings != nil {
		extra += "analytic: movement # the solver follows the trace itself, and not only its mean eta\n"
	}
	_, err := fmt.Fprintf(out, `# Replays an imported trace of %d users at %d APs, in slots of %v.
version: 1
price: 1
revenue_share: 0.5
slots: %d
users: users.csv
eta: eta.csv
%smobility: {model: replay, trace: trace.wcnt}
`, r.Report.Users, len(r.APs), r.Trace.SlotLength, r.Trace.Slots, extra)
	return err
}

func (r *Result) writeUsers(out io.Writer) error {
	// An added owner is known by his name, unless a table of homes gave him another. Then a column says so.
	header, marked := []string{"id", "kind", "rho", "bill_probability", "ap"}, false
	for user, traced := range r.traced {
		marked = marked || !traced && !NamesAddedOwner(r.Users[user], r.APs[user])
	}
	if marked {
		header = append(header, "cohort")
	}
	w := table.NewWriter(out, header...)
	for user, id := range r.Users {
		kind, pinned, ap, cohort := "alien", math.NaN(), "", ""
		if user < len(r.traced) {
			if kind, pinned, ap = "subscriber", 1, r.APs[user]; r.traced[user] {
				pinned = r.billProbability
			} else {
				cohort = addedCohort
			}
		}
		w.Text(id)
		w.Text(kind)
		w.Float(r.rho)
		w.Float(pinned)
		if w.Text(ap); marked {
			w.Text(cohort)
		}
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

// writeSites writes the APs as a scenario and Settings.APs take them, to a tenth of a millimetre.
func (r *Result) writeSites(out io.Writer) error {
	header, precision := []string{"ap"}, 1e4
	switch {
	case r.sites != nil && r.degrees:
		header, precision = append(header, "lon", "lat", "radius"), 1e9
	case r.sites != nil:
		header = append(header, "x", "y", "radius")
	}
	if r.buildings != nil {
		header = append(header, "building")
	}
	w := table.NewWriter(out, header...)
	for ap, id := range r.APs {
		if w.Text(id); r.sites != nil {
			site := r.sites[ap]
			x, y := site.Point[0], site.Point[1]
			if r.degrees {
				x, y = site.Degrees()
			}
			w.Float(math.Round(x*precision) / precision)
			w.Float(math.Round(y*precision) / precision)
			w.Float(site.Radius)
		}
		if r.buildings != nil {
			w.Text(r.buildings[ap])
		}
		w.EndRow()
	}
	return w.Flush()
}
