package pricing

import (
	"context"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/operator"
)

// meter reports progress through stages whose lengths are estimates.
type meter struct {
	report func(done, total int)
	ends   []int // of the stages that are left
	done   int
	total  int
}

// plannedMeter has a stage for each number of groups, and one for the simulated pairs.
func (s *study) plannedMeter() meter {
	m, pinned := meter{report: s.settings.Progress}, s.scenario.Population.AllPinned()
	for rung, groups := range s.settings.ladder() {
		e := s.settings.effort(groups, s.quick)
		switch {
		case pinned:
			m.total += goldenSteps
		case rung == 0:
			m.total += len(s.grid)/e.stride + e.dycors
		default:
			m.total += goldenSteps + e.blend + e.dycors
		}
		if pinned && rung == 0 || !pinned && rung == 1 {
			m.total += len(s.grid)
		}
		m.ends = append(m.ends, m.total)
	}
	m.total += s.settings.Pairs
	m.ends = append(m.ends, m.total)
	return m
}

func (m *meter) tick() { m.moveTo(min(m.done+1, m.ends[0])) }

func (m *meter) finishStage() {
	m.moveTo(m.ends[0])
	m.ends = m.ends[1:]
}

func (m *meter) moveTo(done int) {
	if m.done = done; m.report != nil {
		m.report(m.done, m.total)
	}
}

// counted is a market that tells its study of every tariff tried.
type counted struct {
	market
	study *study
}

func (c counted) settle(ctx context.Context, t operator.Tariff, start []float64) (*solver.Solution, error) {
	if err := c.count(ctx); err != nil {
		return nil, err
	}
	solution, err := c.market.settle(ctx, t, start)
	if solution == nil {
		c.study.document.Unconverged++
	}
	return solution, err
}

func (c counted) hold(ctx context.Context, t operator.Tariff, billProbability []float64) ([]float64, error) {
	if err := c.count(ctx); err != nil {
		return nil, err
	}
	return c.market.hold(ctx, t, billProbability)
}

func (c counted) count(ctx context.Context) error {
	c.study.document.Evaluations++
	c.study.meter.tick()
	return ctx.Err()
}
