package pricing

import (
	"context"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/solver"
	"github.com/wcnsim/wcnsim/data/progress"
)

// meter reports progress through stages whose lengths are estimates.
type meter struct {
	*progress.Meter
	ends []int64 // of the stages that are left
}

// plannedMeter has a stage for each search, and one for the simulated pairs.
func (s *study) plannedMeter() meter {
	var m meter
	total, pinned := 0, s.net.AllPinned()
	for rung, groups := range s.ladder {
		if s.settings.KeepPrices {
			break
		}
		e := s.settings.effort(groups, s.quick)
		switch {
		case pinned:
			total += goldenSteps
		case rung == 0:
			total += len(s.grid)/e.stride + e.dycors
		default:
			total += goldenSteps + e.blend + e.dycors
		}
		if pinned && rung == 0 || !pinned && rung == 1 {
			total += len(s.grid)
		}
		m.ends = append(m.ends, int64(total))
	}
	if s.settings.wide() {
		searches := s.ladder
		if s.settings.Frontier {
			searches = append(slices.Clone(searches), slices.Repeat(searches[len(searches)-1:], frontierPoints)...)
		}
		for _, groups := range searches {
			total += s.thoroughness().tariffs(s.settings, groups)
			m.ends = append(m.ends, int64(total))
		}
	}
	total += s.settings.Pairs
	m.ends = append(m.ends, int64(total))
	m.Meter = s.settings.watch().Start("pricing", int64(total))
	return m
}

func (m *meter) tick() { m.Reach(min(m.Done+1, m.ends[0])) }

func (m *meter) finishStage() {
	m.Reach(m.ends[0])
	m.ends = m.ends[1:]
}

// counted is a market that tells its study of every tariff tried.
type counted struct {
	market
	study *study
}

func (c counted) settle(ctx context.Context, t tariff, start []float64) (*solver.Solution, error) {
	if c.study.count(); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	solution, err := c.market.settle(ctx, t, start)
	if solution == nil {
		c.study.document.Unconverged++
	}
	return solution, err
}

func (c counted) hold(ctx context.Context, t tariff, billProbability []float64) ([]float64, error) {
	if c.study.count(); ctx.Err() != nil {
		return nil, ctx.Err()
	}
	return c.market.hold(ctx, t, billProbability)
}

func (s *study) count() {
	s.document.Evaluations++
	s.meter.tick()
}
