package sweep

import (
	"bytes"
	"encoding/json"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/data/dataset"
)

// DocumentFile is the file of a sweep's folder that `wcnsim sweep --json` prints: the
// members of a Document, and last "points", an object for each row of PointsTable.
const DocumentFile = "sweep.json"

const (
	documentVersion = 1
	pointsMember    = `,"points":[`
	longestHead     = 16 << 20 // bytes before the points: far more than maxKeys parameters take
)

// Document describes a sweep. Its points may be too many for memory, so they stay in PointsTable.
type Document struct {
	FormatVersion int         `json:"format_version"`
	Design        string      `json:"design"` // "grid", "hypercube" or "table"
	Method        Method      `json:"method"`
	Seed          uint64      `json:"seed"`
	Parameters    []Parameter `json:"parameters"`
	Size          int         `json:"size"`            // the number of points
	Shard         string      `json:"shard,omitempty"` // "i/n", if the folder holds only a share of them

	// Best is the first point with the highest revenue: simulated, or under Solver expected.
	Best int `json:"best"`

	// Edges lists the keys whose value at Best is the lowest or the highest that was tried, and could go further.
	Edges []string `json:"edges,omitempty"`

	// Rivals counts the other points whose revenue cannot be told from that of Best.
	Rivals int `json:"rivals"`

	// Notes say both in words. A shard has none of the three, since it sees only some of the points.
	Notes []string `json:"notes,omitempty"`

	// Learned says that the simulated subscribers learn, so that rare outcomes of learning may be missing from the intervals.
	Learned bool `json:"learned,omitempty"`

	// AddedOwners is how many users an import added. If there are any, the points have traced_ columns, which leave them out.
	AddedOwners int `json:"added_owners,omitempty"`

	// Joining says that subscribers may stay out, so that the members and the coverage can differ from point to point.
	Joining bool `json:"joining,omitempty"`

	Unconverged int `json:"unconverged"`        // points whose memberships are not an equilibrium
	Several     int `json:"several_equilibria"` // points at which more than one was found
	Imprecise   int `json:"imprecise"`          // points that did not reach the precision
}

// TracedColumn returns the name of the column that leaves out the added owners, given that of
// one about all users, such as total_payoff_se or expected_bill_share. Other names stay as they are.
func TracedColumn(name string) string {
	return strings.NewReplacer("total_payoff", "traced_payoff", "bill_share", "traced_bill_share", "payoff_difference", "traced_payoff_difference").Replace(name)
}

// Parameter is a key that varies, and a column of PointsTable.
type Parameter struct {
	Key   string  `json:"key"`
	Low   float64 `json:"low"`
	High  float64 `json:"high"`
	Count int     `json:"count,omitempty"` // of its values in a grid
}

// ReadDocument reads the description of the sweep in a folder.
func ReadDocument(dir string) (*Document, error) {
	path := filepath.Join(dir, DocumentFile)
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer f.Close() //nolint:errcheck // only read
	head, err := io.ReadAll(io.LimitReader(f, longestHead))
	if err != nil {
		return nil, err
	}
	if before, _, found := bytes.Cut(head, []byte(pointsMember)); found {
		head = append(before, '}')
	}
	d := new(Document)
	if err := dataset.DecodeJSON(path, head, documentVersion, d); err != nil {
		return nil, err
	}
	return d, nil
}

func (s *sweep) document() *Document {
	d := &Document{FormatVersion: documentVersion, Design: s.design.name(), Method: s.Method, Seed: s.base.Seed, Size: s.design.size, Shard: s.Shard.String()}
	d.Learned = s.Method != Solver && s.base.Learning != nil && !s.net.AllPinned()
	d.AddedOwners, d.Joining = s.net.AddedOwners(), s.net.MayClose()
	for _, a := range s.design.axes {
		d.Parameters = append(d.Parameters, a.Parameter)
	}
	return d
}

// store sums up the folder's points, writes the document and marks the folder complete.
func (d *Document) store(j *journal.Journal) error {
	if err := j.Wait(); err != nil {
		return err
	}
	table := j.Path(PointsTable)
	if err := d.summarize(table); err != nil {
		return err
	}
	if err := j.WriteFile(DocumentFile, func(out io.Writer) error { return d.write(out, table) }); err != nil {
		return err
	}
	return j.Finish()
}

func (d *Document) summarize(table string) error {
	best := standing{revenue: math.Inf(-1)}
	d.Unconverged, d.Imprecise, d.Several = 0, 0, 0
	for batch, err := range dataset.Read(table) {
		if err != nil {
			return err
		}
		for s := range d.standings(batch) {
			if s.revenue > best.revenue {
				best, d.Best = s, s.point
			}
		}
		d.Unconverged += countFalse(batch.Column(convergedColumn))
		d.Imprecise += countFalse(batch.Column(preciseColumn))
		found, _ := batch.Column(equilibriaColumn).Values.([]int64)
		for _, n := range found {
			if n > 1 {
				d.Several++
			}
		}
	}
	if d.Shard != "" || best.values == nil {
		return nil
	}
	err := d.judge(table, best)
	if d.Several > 0 {
		columns := "worst_revenue and best_revenue"
		if d.Joining {
			columns = "worst_revenue, best_revenue, fewest_members and most_members"
		}
		d.notef("At %d of the %d points the memberships have several equilibria, and the values are those of one. "+
			"The columns %s give the range, and --equilibrium chooses.", d.Several, d.Size, columns)
	}
	return err
}

func countFalse(c dataset.Column) (n int) {
	values, _ := c.Values.([]bool)
	for _, v := range values {
		if !v {
			n++
		}
	}
	return n
}

// write streams the document, with the table's rows as its points.
func (d *Document) write(out io.Writer, table string) error {
	head, err := json.Marshal(d)
	if err != nil {
		return err
	}
	text, separator := append(head[:len(head)-1], pointsMember...), "\n"
	for batch, err := range dataset.Read(table) {
		if err != nil {
			return err
		}
		names := make([][]byte, len(batch))
		for i, c := range batch {
			names[i], _ = json.Marshal(c.Name) // fails on no string
		}
		for row := range batch.Rows() {
			text = appendObject(append(text, separator...), names, batch, row)
			if _, err := out.Write(text); err != nil {
				return err
			}
			text, separator = text[:0], ",\n"
		}
	}
	_, err = out.Write(append(text, "]}\n"...))
	return err
}

func appendObject(text []byte, names [][]byte, batch dataset.Batch, row int) []byte {
	for i, c := range batch {
		text = append(append(append(text, "{,"[min(i, 1)]), names[i]...), ':')
		switch words, isText := c.Values.([]string); {
		case c.IsNull(row) || math.IsInf(c.Float(row), 0):
			text = append(text, "null"...)
		case isText:
			quoted, _ := json.Marshal(words[row])
			text = append(text, quoted...)
		default:
			text = append(text, c.Text(row)...)
		}
	}
	return append(text, '}')
}
