package source

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// This file tells the user from the AP where no name points to either.

// leaning says how much more a column looks like users than like APs, by its name and by values such as user12 or AP-3.
func (c *column) leaning() int {
	says := func(sense naming.Sense) bool {
		sample := column{values: c.values[:min(len(c.values), typeVotes)], filled: min(len(c.values), typeVotes)}
		return c.Has(sense) || c.is(text) && sample.share(func(value string) bool { return naming.Read(value).Has(sense) }) > 0.8
	}
	switch {
	case says(naming.Access|naming.Place) || slices.Contains(c.values, "OFF"):
		return -2
	case says(naming.Person):
		return 2
	}
	return rankIf(macLength(c.first()) > 0, 1)
}

// tellApart gives two columns the roles of user and AP, if their values or their looks say which is which.
func (j *judge) tellApart(a, b *column, byLooks bool) bool {
	own, swapped := j.strainOf(a.grouping(), b.grouping()), j.strainOf(b.grouping(), a.grouping())
	leaning := a.leaning() - b.leaning()
	if swapped.beats(own) || !own.beats(swapped) && leaning < 0 {
		a, b, own, swapped, leaning = b, a, swapped, own, -leaning
	}
	switch {
	case own.beats(swapped):
		j.guess(User, a, "each of its values is in one place at a time")
		j.guess(AP, b, "its values have several users at once")
	case byLooks && !own.crowded() && (leaning >= 2 || leaning == 1 && b.Has(naming.Gadget)):
		j.guess(User, a, "it looks more like users")
		j.guess(AP, b, "it looks more like places")
	default:
		return false
	}
	return true
}

// guessBoth finds the user and the AP among columns whose names say neither.
func (j *judge) guessBoth(spare []*column) error {
	if j.unsure = true; len(spare) > 2 {
		spare = varying(spare)
	}
	if len(spare) == 1 && j.byFile.count > 1 {
		spare = append(spare, j.pathColumn(stem))
	}
	// Of three, one of numbers is a duration if it makes people of one of the others, and crowds of the other.
	words := slices.DeleteFunc(slices.Clone(spare), (*column).numeric)
	if len(spare) == 3 && len(words) == 2 && j.format == Events && j.open(Duration) && j.open(End) && !j.has(Action) && j.options.Format == "" {
		length := spare[slices.IndexFunc(spare, (*column).numeric)]
		j.at[Duration], j.format, j.moments = length.at, Sessions, nil
		if j.tellApart(words[0], words[1], false) && j.strainOf(j.column(User).grouping(), j.column(AP).grouping()).clashes == 0 && j.lastsUntilNext() {
			j.notef("%v was taken as the duration, since it fits between a user's rows; --duration-column %s leaves it out", length, NoColumn)
			return nil
		}
		j.at[User], j.at[AP], j.at[Duration], j.format, j.moments, j.notes = -1, -1, -1, Events, nil, nil
	}
	if len(spare) == 2 && j.tellApart(spare[0], spare[1], true) {
		return nil
	}
	slices.SortStableFunc(spare, func(a, b *column) int { return rankIf(a.numeric(), 1) - rankIf(b.numeric(), 1) })
	var readings []reading
	for i, a := range spare {
		for _, b := range spare[:i] {
			readings = append(readings, j.pairReading(b, a), j.pairReading(a, b))
		}
	}
	if readings == nil {
		return j.lacks("the user or the place", "--user-column and --ap-column"+idFlags)
	}
	return j.ambiguous("neither names nor values tell the user from the AP", readings...)
}

// lastsUntilNext reports whether stays fill a good part of the time between a user's rows, as a channel or a signal taken for seconds does not.
func (j *judge) lastsUntilNext() bool {
	var shares []float64
	j.eachStep(j.groups(User), func(before, m *moment) {
		shares = append(shares, float64(before.to-before.from)/float64(max(m.from-before.from, 1)))
	})
	return quantile(shares, 0.5) > 0.1
}

func (j *judge) pairReading(user, ap *column) reading {
	return reading{j.flag(User, user) + " " + j.flag(AP, ap), user.examples(User) + " at " + ap.examples(AP)}
}

// checkUsualOrder holds a table without a header against the custom that the user comes before the AP.
func (j *judge) checkUsualOrder() error {
	user, ap := j.column(User), j.column(AP)
	j.unsure = j.unsure || user.distinct() == 1 && ap.distinct() > 1 || j.strainOf(user.grouping(), ap.grouping()).crowded()
	readings := []reading{j.pairReading(user, ap), j.pairReading(ap, user)}
	switch {
	case j.format == Events && ap.numeric() && j.filesRunTogether() && !j.byFile.determines(user.grouping()) && !j.byFile.determines(ap.grouping()):
		byFile := j.pairReading(j.pathColumn(stem), user)
		byFile.flags += " " + j.flag(Duration, ap)
		return j.ambiguous("there is no header, and the files cover the same time, as those of several people do", append(readings, byFile)...)
	case j.tellApart(user, ap, true):
	case user.distinct() == 1 && ap.distinct() > 2 && j.format == Events, j.unique(user) && user.is(whole) && user.filled >= 8:
		return j.ambiguous(fmt.Sprintf("there is no header, and the values of %v are not like users", user), readings...)
	default:
		j.notef("with no header, %v was taken as the user and %v as the AP; --user-column and --ap-column say otherwise", user, ap)
	}
	return nil
}
