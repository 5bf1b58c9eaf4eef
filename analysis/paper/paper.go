package paper

import (
	"context"
	"fmt"
	"io"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/progress"
)

// FormatVersion is the version of Document.
const FormatVersion = 1

// FileName is the name under which a folder holds its Document.
const FileName = "paper.json"

// Document is what `wcnsim reproduce --json` prints.
type Document struct {
	FormatVersion int          `json:"format_version"`
	Experiments   []Experiment `json:"experiments"`

	figures []figure.Figure
	formats []string
}

// Experiment is a set of claims that rest on the same inputs.
type Experiment struct {
	Name    string   `json:"name"`
	Assumed string   `json:"assumed"` // the inputs that the paper does not give
	Claims  []Claim  `json:"claims"`
	Figures []string `json:"figures"` // the stems of their files
}

// Claim is a statement of the paper, or a finding of ours, and the number that tests it.
type Claim struct {
	Name      string `json:"name"`
	Statement string `json:"statement"`
	Measure   string `json:"measure"` // what the numbers are, and when the statement holds

	Paper       *float64 `json:"paper"` // nil if the paper gives no number
	Analytic    float64  `json:"analytic"`
	Simulated   *float64 `json:"simulated"`    // nil if there is nothing to simulate
	SimulatedSE *float64 `json:"simulated_se"` // nil if nothing is random

	// Verdict judges the analytic value. It is empty in a document that was stored without one.
	Verdict Verdict `json:"verdict"`
	Reason  string  `json:"reason,omitempty"` // why, where the value and its rule do not tell

	// Holds is false if the claim fails, and nil for a finding that is not the paper's. It is
	// true for an uninformative claim too, so read Verdict before counting it as evidence.
	Holds *bool `json:"holds"`
}

// Settings say what to reproduce. The zero value runs everything.
type Settings struct {
	Only    []string // among rate, small, large, pricing and districts; nil: all
	Formats []string // of the figures, among svg, png and pdf; nil: svg and png
	Workers int      // changes the speed and nothing else

	Watch progress.Func // hears of the phase "reproducing"

	// Progress, if not nil, is told how much of the work is done. Calls never overlap.
	//
	// Deprecated: Use Watch.
	Progress func(done, total int)
}

// findings is what an experiment returns.
type findings struct {
	assumed string
	claims  []Claim
	figures []figure.Figure
}

type experiment struct {
	name string
	cost int // in rough seconds of CPU
	run  func(*lab, context.Context) (findings, error)
}

var experiments = []experiment{
	{"rate", 1, (*lab).rate},
	{"small", 2, (*lab).small},
	{"large", 4, (*lab).large},
	{"pricing", 20, (*lab).pricing},
	{"districts", 40, (*lab).districts},
}

// Check reports an unknown experiment or format.
func (s Settings) Check() error {
	var names []string
	for _, e := range experiments {
		names = append(names, e.name)
	}
	for _, name := range s.Only {
		if !slices.Contains(names, name) {
			return fmt.Errorf("unknown experiment %q: choose among %s", name, strings.Join(names, ", "))
		}
	}
	if s.Workers < 0 {
		return fmt.Errorf("workers is %d, below 0", s.Workers)
	}
	return figure.CheckFormats(s.Formats...)
}

// Reproduce runs the experiments. A claim that does not hold is a result, and no error.
func Reproduce(ctx context.Context, s Settings) (*Document, error) {
	if err := s.Check(); err != nil {
		return nil, err
	}
	d := &Document{FormatVersion: FormatVersion, formats: s.Formats}
	if len(d.formats) == 0 {
		d.formats = []string{figure.SVG, figure.PNG}
	}
	chosen := slices.DeleteFunc(slices.Clone(experiments), func(e experiment) bool {
		return len(s.Only) > 0 && !slices.Contains(s.Only, e.name)
	})
	const scale = 100
	done, total := 0, 0
	for _, e := range chosen {
		total += scale * e.cost
	}
	meter := s.watch().Start("reproducing", int64(total))
	for _, e := range chosen {
		l := &lab{workers: s.Workers, report: func(share float64) { meter.Reach(int64(done + int(share*float64(scale*e.cost)))) }}
		f, err := e.run(l, ctx)
		if err != nil {
			return nil, fmt.Errorf("experiment %s: %w", e.name, err)
		}
		result := Experiment{Name: e.name, Assumed: f.assumed, Claims: f.claims}
		for _, fig := range f.figures {
			result.Figures = append(result.Figures, fig.Name)
		}
		d.Experiments, d.figures, done = append(d.Experiments, result), append(d.figures, f.figures...), done+scale*e.cost
	}
	return d, nil
}

// Save writes a document that Reproduce returned under these settings as the folder o.Dir. See Store.
func (d *Document) Save(o job.Options, s Settings) error {
	manifest := dataset.Manifest{Command: "reproduce", ProgramVersion: o.Version, Settings: map[string]any{"only": s.Only, "formats": s.Formats}}
	return dataset.Fill(o.Dir, manifest, o.Force, d.Store)
}

// Store writes a document that Reproduce returned into a folder, as FileName, and
// each of its figures with the numbers behind it as CSV.
func (d *Document) Store(folder *dataset.Folder) error {
	for _, fig := range d.figures {
		files, err := fig.Files(d.formats...)
		if err != nil {
			return err
		}
		for _, file := range files {
			if err := folder.WriteFile(file.Name, func(w io.Writer) error {
				_, err := w.Write(file.Data)
				return err
			}); err != nil {
				return err
			}
		}
	}
	return folder.WriteJSON(FileName, d)
}

// lab runs the parts of one experiment side by side, each on one core.
type lab struct {
	workers int
	report  func(share float64)
}

// each calls part for 0 ≤ i < n. An experiment calls it once, since it reports all the progress.
func (l *lab) each(ctx context.Context, n int, part func(ctx context.Context, i int) error) error {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	if l.workers > 0 {
		group.SetLimit(l.workers)
	}
	var mu sync.Mutex
	done := 0
	for i := range n {
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			err := part(ctx, i)
			mu.Lock()
			defer mu.Unlock()
			done++
			l.report(float64(done) / float64(n))
			return err
		})
	}
	return group.Wait()
}
