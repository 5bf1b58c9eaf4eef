package report

import (
	"context"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/data/dataset"
)

const (
	// maxSteps is the most rounds or replications that are shown one by one. More are
	// averaged in blocks, which keeps memory bounded.
	maxSteps = 5000

	maxPaths = 6 // subscribers whose learning is drawn

	// plainBand is the caveat of a band that is made from the stored rows, without the network.
	plainBand = " It rests on the rows alone, so it is too narrow where they miss a rare membership."
)

// moments accumulates a range, a mean and its standard error, by Welford's method.
type moments struct {
	n             int
	mean, squares float64
	least, most   float64
}

func (m *moments) add(v float64) {
	if m.n++; m.n == 1 {
		m.least, m.most = v, v
	}
	m.least, m.most = min(m.least, v), max(m.most, v)
	step := v - m.mean
	m.mean += step / float64(m.n)
	m.squares += step * (v - m.mean)
}

func (m moments) se() float64 { return math.Sqrt(m.squares / float64(m.n-1) / float64(m.n)) }

// course is how one quantity goes from block to block.
type course struct {
	total   float64
	blocks  []moments // over the replications
	running []moments // over all rows up to the end of each block

	open               moments // the rows of one replication in one block
	replication, block int
}

func newCourse(blocks int) *course {
	return &course{blocks: make([]moments, blocks), running: make([]moments, blocks)}
}

// add takes the rows in their order, by replication and then by round.
func (c *course) add(replication, block int, v float64) {
	all := c.running[c.block]
	if replication != c.replication || block != c.block {
		c.close()
		c.replication, c.block = replication, block
	}
	c.total += v
	c.open.add(v)
	all.add(v)
	c.running[block] = all
}

func (c *course) close() {
	if c.open.n > 0 {
		c.blocks[c.block].add(c.open.mean)
	}
	c.open = moments{}
}

// history is the table rounds, by round, or by replication if each has a single round.
type history struct {
	rows, rounds, replications int
	first                      int // the number of the first replication
	width, blocks              int // steps in a block, and how many blocks
	revenue, bills             *course
	members, coverage          *course // nil unless subscribers may stay out
	traced                     bool    // bills leaves out added owners
}

// readHistory reads the table. Release 0.1.0 counted added owners among the Bills, so it takes their number.
func (s *source) readHistory(ctx context.Context, added float64) (*history, error) {
	h := &history{first: math.MaxInt}
	last, sound := -1, true
	err := s.scan(ctx, "rounds", []string{"replication", "round"}, func(b dataset.Batch) {
		for row := range b.Rows() {
			replication, round := b[0].Float(row), b[1].Float(row)
			sound = sound && min(replication, round) >= 0 && max(replication, round) < math.MaxInt32
			h.first, last, h.rounds = min(h.first, int(replication)), max(last, int(replication)), max(h.rounds, int(round)+1)
		}
		h.rows += b.Rows()
	})
	if !sound {
		return nil, s.damaged("rounds", "a row has no replication or no round")
	}
	if err != nil || h.rows == 0 {
		return h, err
	}
	h.replications = last - h.first + 1
	steps := h.rounds
	if steps == 1 {
		steps = h.replications
	}
	h.width = (steps-1)/maxSteps + 1
	h.blocks = (steps-1)/h.width + 1
	h.revenue, h.bills = newCourse(h.blocks), newCourse(h.blocks)
	defer h.revenue.close()
	defer h.bills.close()
	bills := "bills"
	if h.traced = s.has("rounds", "traced_bills"); h.traced {
		bills, added = "traced_bills", 0
	}
	columns := []string{"replication", "round", "slots", "operator_revenue", bills}
	if s.manifest.Scenario["joining"] != nil {
		h.members, h.coverage, columns = newCourse(h.blocks), newCourse(h.blocks), append(columns, "members", "coverage")
		defer h.members.close()
		defer h.coverage.close()
	}
	left := h.rows // a run that is going on may have written more since
	return h, s.scan(ctx, "rounds", columns, func(b dataset.Batch) {
		for row := 0; row < b.Rows() && left > 0; row, left = row+1, left-1 {
			replication, block := h.place(b, row)
			h.revenue.add(replication, block, b[3].Float(row)/b[2].Float(row))
			h.bills.add(replication, block, b[4].Float(row)-added)
			if h.members != nil {
				h.members.add(replication, block, b[5].Float(row))
				h.coverage.add(replication, block, b[6].Float(row))
			}
		}
	})
}

// place returns the replication and block of a row whose first columns are replication and round.
func (h *history) place(b dataset.Batch, row int) (replication, block int) {
	replication, step := int(b[0].Float(row)), int(b[1].Float(row))
	if h.rounds == 1 {
		step = replication - h.first
	}
	return replication, min(max(step/h.width, 0), h.blocks-1)
}

// series returns the means of the blocks with their 95% intervals, each at its first step.
func (h *history) series(name string, blocks []moments) figure.Series {
	s := figure.Series{Name: name}
	quantiles := students{}
	for i, m := range blocks {
		x := i * h.width
		if h.rounds == 1 {
			x += h.first
		}
		if m.n > 0 {
			addPoint(&s, float64(x), m.mean, quantiles.of(m.n)*m.se())
		}
	}
	return s
}

// drawOn draws the revenue and the plans, beside the analytic values of a run that is not nil. It returns the section.
func (h *history) drawOn(s *section, p *page, r *run) *section {
	revenue := h.figure("revenue", "Operator revenue", "Operator revenue per slot", h.revenue)
	bills := h.figure("bills", "Bills", capital(p.traced("subscribers"))+" who are Bills", h.bills)
	if h.traced {
		bills.Y.Label = "Traced subscribers who are Bills"
	}
	if r != nil && finite(r.revenue) {
		revenue.Guides = []figure.Guide{{Name: "analytic", Value: r.revenue}}
	}
	if r != nil && r.alpha != nil {
		_, subscribers := r.people()
		bills.Guides = []figure.Guide{{Name: "analytic", Value: floats.Sum(column(r.alpha, subscribers))}}
	}
	if h.members != nil {
		members := h.figure("members", "Members", "Subscribers who share their AP", h.members)
		if members.Y.Zero = true; h.traced {
			members.Y.Label = "Members, added owners included"
		}
		if r != nil && r.Equilibrium != nil {
			members.Guides = []figure.Guide{{Name: "analytic", Value: r.Equilibrium.Members}}
		}
		coverage := h.figure("coverage", "Coverage", "Share of visits that find an AP open", h.coverage)
		coverage.Y.Max = 1
		s.draw(members)
		s.draw(coverage)
	}
	s.draw(revenue)
	s.draw(bills)
	return s
}

func (h *history) step() string {
	if h.rounds == 1 {
		return "replication"
	}
	return "round"
}

func (h *history) figure(name, title, label string, c *course) *figure.Figure {
	f := &figure.Figure{
		Name: name + "-by-" + h.step(), Title: title + " by " + h.step(),
		X: figure.Axis{Label: capital(h.step()), Integer: true}, Y: figure.Axis{Label: label},
		Series: []figure.Series{h.series("simulated", c.blocks)},
	}
	switch {
	case h.rounds == 1:
		each := &f.Series[0]
		each.Name, each.Kind, each.Color, each.Low, each.High = "each replication", figure.Points, 6, nil, nil
		running := h.series("mean so far", c.running)
		for i := range min(4/h.width, len(running.X)) { // intervals on so few would dwarf the rest
			running.Low[i], running.High[i] = math.NaN(), math.NaN()
		}
		running.Color = simulatedColour
		f.Series = append(f.Series, running)
		f.Caption = "Each replication has one round. The band is Student's 95% interval of the mean, from the fifth on." + plainBand
	case h.replications > 1:
		f.Caption = "The mean over " + counted(h.replications, "replication") + ", with Student's 95% interval." + plainBand
	default:
		f.Caption = "One replication, so there is no interval."
	}
	f.Caption += h.blockNote()
	return f
}

func (h *history) blockNote() string {
	if h.width == 1 {
		return ""
	}
	return fmt.Sprintf(" Each point is the mean of a block of %s.", counted(h.width, h.step()))
}

// learningPaths draws α by round for a few unpinned subscribers, chosen evenly by
// where they end. It returns nil if the folder has no rows by user, or if there are more plans, which α does not tell apart.
func (s *source) learningPaths(ctx context.Context, r *run, h *history) (*figure.Figure, error) {
	var learners []int
	for k := range r.Subscribers() {
		if !finite(at(r.pinned, k)) {
			learners = append(learners, k)
		}
	}
	if len(learners) == 0 || r.Menus != nil || !slices.Contains(s.manifest.Tables, "user_rounds") {
		return nil, nil
	}
	chosen := evenly(largestFirst(learners, func(k int) float64 { return r.Users[k].BillProbability }), maxPaths)
	paths := map[string]*course{}
	for _, k := range chosen {
		paths[r.Users[k].ID] = newCourse(h.blocks)
	}
	err := s.scan(ctx, "user_rounds", []string{"replication", "round", "user", "bill_probability"}, func(b dataset.Batch) {
		for row := range b.Rows() {
			if path := paths[b[2].Text(row)]; path != nil {
				replication, block := h.place(b, row)
				path.add(replication, block, b[3].Float(row))
			}
		}
	})
	f := &figure.Figure{
		Name: "learning", Title: "How subscribers learn their plan",
		Caption: fmt.Sprintf("%s of %s, averaged over the replications, with Student's 95%% intervals, which few replications can make too narrow. A dashed line is the analytic equilibrium.%s",
			count(len(chosen)), counted(len(learners), "learning subscriber"), h.blockNote()),
		X: figure.Axis{Label: "Round", Integer: true}, Y: figure.Axis{Label: "Probability of being a Bill", Max: 1},
	}
	for i, k := range chosen {
		id := r.Users[k].ID
		paths[id].close()
		path := h.series(id, paths[id].blocks)
		path.Color = i + 1
		f.Series = append(f.Series, path)
		if alpha := at(r.alpha, k); finite(alpha) {
			f.Series = append(f.Series, figure.Series{
				Kind: figure.Dashed, Color: i + 1, IDs: []string{id + ", analytic", id + ", analytic"},
				X: []float64{0, float64(h.rounds - 1)}, Y: []float64{alpha, alpha},
			})
		}
	}
	return f, err
}
