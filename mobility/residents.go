package mobility

import (
	"errors"
	"math"
	"slices"
)

// Residents are users who each have a home, and roam alike over all other APs. No two have the same pattern,
// so written out they would take users times APs. This file stores what they share once, and derives the rest.

const (
	// mostOwn is the largest part of a district's visits that a resident's own AP may have. A draw that falls on it is
	// repeated, which must be rare. The owner of a more popular AP gets an ordinary pattern, and there are at most 100.
	mostOwn = 0.01

	// kinSpread is how far, relatively, the η of kin may differ. It is a hundredth of the error that approximate models are allowed.
	kinSpread = 1e-4
)

// town is what the residents of one call of AddResidents share.
type town struct {
	roaming  []Share
	from, to int     // roaming[from:to] is the district
	home     float64 // the probability of being there
}

// resident is a pattern that is derived from a town.
type resident struct {
	*town         // nil for an ordinary pattern
	ap    int32   // his home
	at    int32   // where that is in roaming, or would be
	scale float64 // of his η in the district, which makes up for his own AP
	kin   int32   // see Patterns.Kin
}

// AddResidents appends users whose homes are consecutive APs from home.AP on, and who are there with home.Probability.
// They all roam as given, except that a user is no guest at his own AP: its probability goes to the others
// of the district, in proportion to theirs. The district is the APs from first up to end. It must hold either every
// home and a further AP to roam to, or be empty where nobody roams to a home. Memory is linear in users plus APs.
func (p *Patterns) AddResidents(users int, home Share, roaming []Share, first, end int32) (err error) {
	t := &town{home: home.Probability}
	if t.roaming, err = normalize(slices.Clone(roaming)); err != nil {
		return err
	}
	t.from, t.to = position(t.roaming, first), position(t.roaming, end)
	district := total(t.roaming[t.from:t.to])
	if !(t.home >= 0 && t.home+total(t.roaming) <= 1+1e-9) || home.AP < 0 {
		return errors.New("a home must be an AP, and its probability and those of roaming must sum to at most 1")
	}
	var eldest resident // of the latest kin
	for ap := home.AP; ap < home.AP+int32(users); ap++ {
		r := resident{t, ap, int32(position(t.roaming, ap)), 1, int32(p.Distinct())}
		if r.roamsHome() != (first < end) {
			return errors.New("the district must be empty, or hold every home as an AP that is roamed to")
		} else if r.roamsHome() {
			if int(r.at) < t.from || int(r.at) >= t.to || t.to-t.from < 2 {
				return errors.New("a home that is roamed to must be in a district with another AP")
			}
			if own := t.roaming[r.at].Probability; own > mostOwn*district {
				if err := p.addPopular(r); err != nil {
					return err
				}
				continue
			}
			r.scale = district / (district - t.roaming[r.at].Probability)
		}
		if math.Abs(r.scale-eldest.scale) > kinSpread {
			eldest = r
		}
		r.kin = eldest.kin
		p.residents = append(append(p.residents, make([]resident, p.Distinct()-len(p.residents))...), r)
		p.index, p.ends = append(p.index, int32(len(p.ends))), append(p.ends, len(p.shares))
	}
	return nil
}

// addPopular writes out the pattern of a resident. It sums the others' η, since a difference could lose all its digits.
func (p *Patterns) addPopular(r resident) error {
	others := total(r.roaming[r.from:r.at]) + total(r.roaming[r.at+1:r.to])
	r.scale = (others + r.roaming[r.at].Probability) / others
	return p.Add(r.pattern())
}

// position returns where an AP is in a pattern, or would be.
func position(pattern []Share, ap int32) int {
	i, _ := slices.BinarySearchFunc(pattern, ap, func(s Share, ap int32) int { return int(s.AP) - int(ap) })
	return i
}

func total(pattern []Share) (sum float64) {
	for _, s := range pattern {
		sum += s.Probability
	}
	return sum
}

// resident returns the i-th distinct pattern if it is derived, and else nil.
func (p *Patterns) resident(i int) *resident {
	if i < len(p.residents) && p.residents[i].town != nil {
		return &p.residents[i]
	}
	return nil
}

func (r *resident) roamsHome() bool { return int(r.at) < len(r.roaming) && r.roaming[r.at].AP == r.ap }

// gained returns how much longer his pattern is than the town's: it gains his home, and loses his visits there.
func (r *resident) gained() (n int) {
	if r.home > 0 {
		n++
	}
	if r.roamsHome() {
		n--
	}
	return n
}

// away returns the i-th entry of the town's roaming, as he has it.
func (r *resident) away(i int) Share {
	s := r.roaming[i]
	if i >= r.from && i < r.to {
		s.Probability *= r.scale
	}
	return s
}

func (r *resident) nth(i int) Share {
	switch {
	case i < int(r.at):
		return r.away(i)
	case i == int(r.at) && r.home > 0:
		return Share{r.ap, r.home}
	}
	return r.away(i - r.gained())
}

func (r *resident) pattern() []Share {
	pattern := make([]Share, len(r.roaming)+r.gained())
	for i := range pattern {
		pattern[i] = r.nth(i)
	}
	return pattern
}

func (r *resident) probabilityAt(ap int32) float64 {
	switch i := position(r.roaming, ap); {
	case ap == r.ap:
		return r.home
	case i < len(r.roaming) && r.roaming[i].AP == ap:
		return r.away(i).Probability
	}
	return 0
}

// Len returns the length of a user's pattern. Unlike Of, it and Nth never have to write a pattern out.
func (p *Patterns) Len(user int) int {
	if r := p.resident(p.Index(user)); r != nil {
		return len(r.roaming) + r.gained()
	}
	return len(p.Of(user))
}

// Nth returns the i-th entry of a user's pattern.
func (p *Patterns) Nth(user, i int) Share {
	if r := p.resident(p.Index(user)); r != nil {
		return r.nth(i)
	}
	return p.Of(user)[i]
}

// Kin returns one distinct pattern for all users who are alike as guests: who have the same
// pattern, or are residents whose η at the APs of others agree to one part in 10,000.
func (p *Patterns) Kin(user int) int {
	if r := p.resident(p.Index(user)); r != nil {
		return int(r.kin)
	}
	return p.Index(user)
}

// OfKin returns a user's pattern as it stands for his kin, who are guests at his home. The caller must not change it.
func (p *Patterns) OfKin(user int) []Share {
	r := p.resident(p.Index(user))
	if r == nil {
		return p.Of(user)
	}
	pattern := make([]Share, len(r.roaming))
	for i := range pattern {
		pattern[i] = r.away(i)
	}
	return pattern
}

// Loads returns, for each of so many APs, the mean number of the given users who are there.
func (p *Patterns) Loads(users []int, aps int) []float64 {
	count, loads := make([]float64, p.Distinct()), make([]float64, aps)
	for _, u := range users {
		count[p.Index(u)]++
	}
	var last *town
	var people, scales float64 // of that town
	leave := func() {
		for i := 0; last != nil && i < len(last.roaming); i++ {
			if s := last.roaming[i]; i >= last.from && i < last.to {
				loads[s.AP] += scales * s.Probability
			} else {
				loads[s.AP] += people * s.Probability
			}
		}
	}
	for i, n := range count {
		r := p.resident(i)
		if n == 0 || r == nil {
			for j, pattern := 0, p.stored(i); n > 0 && j < len(pattern); j++ {
				loads[pattern[j].AP] += n * pattern[j].Probability
			}
			continue
		}
		if r.town != last {
			leave()
			last, people, scales = r.town, 0, 0
		}
		people, scales, loads[r.ap] = people+n, scales+n*r.scale, loads[r.ap]+n*r.home
		if r.roamsHome() {
			loads[r.ap] -= n * r.away(int(r.at)).Probability
		}
	}
	leave()
	return loads
}
