package pricing

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/operator"
)

// climb returns the offer of DYCORS for each number of groups.
func (s *study) climb(ctx context.Context) (offers []offer, err error) {
	aps, share := s.net.APs(), s.net.Tariff().RevenueShare
	price := stat.Mean(s.net.Tariff().Prices, nil)
	best := offer{plan: plan{make([]int, aps), []float64{s.inRange(math.Log(price))}, share}}
	for _, groups := range s.ladder {
		if err := s.prepareScans(ctx, best); err != nil {
			return nil, err
		}
		if best, err = s.step(ctx, best, groups); err != nil {
			return nil, err
		}
		if best.solution == nil {
			return nil, ErrNoEquilibrium
		}
		offers = append(offers, best)
		s.meter.finishStage()
	}
	return offers, nil
}

// step returns an offer with more groups than coarse and no less revenue. The groups of
// k-means need not lie within those of coarse, so they are taken only where they do better;
// splitting the groups of coarse is sure to do as well.
func (s *study) step(ctx context.Context, coarse offer, groups int) (offer, error) {
	fresh, nested, err := s.segment(coarse.group, groups)
	if err != nil {
		return offer{}, err
	}
	same := offer{coarse.regroup(nested), coarse.solution}
	if !slices.Equal(fresh.Group, nested.Group) && s.scan.promise(coarse.regroup(fresh)) > s.scan.promise(same.plan) {
		found, err := s.improve(ctx, coarse.regroup(fresh))
		if err != nil || found.revenue() > coarse.revenue() {
			return found, err
		}
	}
	if coarse.solution != nil && nested.Groups == len(coarse.logPrices) {
		return same, nil // no APs are left to tell apart
	}
	found, err := s.improve(ctx, same.plan)
	if found.revenue() > same.revenue() {
		return found, err
	}
	return same, err
}

func (s *study) segment(coarse []int, groups int) (fresh, nested operator.Segmentation, err error) {
	if groups == s.named.Groups {
		return s.named, s.named, nil
	}
	if groups == len(coarse) {
		each := operator.Segmentation{Group: make([]int, groups), Groups: groups}
		for k := range each.Group {
			each.Group[k] = k
		}
		return each, each, nil
	}
	if groups == 1 {
		one := operator.Segmentation{Group: coarse, Groups: 1}
		return one, one, nil
	}
	if s.settings.Weights == (Weights{}) {
		if s.settings.Weights, err = s.chooseWeights(); err != nil {
			return fresh, nested, err
		}
	}
	attributes := s.attributes.weighted(s.settings.Weights)
	if fresh, err = operator.Segment(attributes, groups, s.scenario.Seed); err == nil {
		nested, err = operator.Refine(attributes, coarse, groups, s.scenario.Seed)
	}
	return fresh, nested, err
}

// namedGroups returns the scenario's price groups. APs that are in none form one more.
func namedGroups(sc *scenario.Scenario) operator.Segmentation {
	group := slices.Repeat([]int{len(sc.PriceGroups)}, len(sc.Population.APs))
	for g, named := range sc.PriceGroups {
		for _, k := range named.APs {
			group[k] = g
		}
	}
	return operator.Segmentation{Group: group, Groups: slices.Max(group) + 1}
}
