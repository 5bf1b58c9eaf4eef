package source

import (
	"fmt"
	"slices"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/records"
)

// This file finds the user and the AP where no name points to them.

const idFlags = " (a name, a number, " + FromFile + " or " + FromFolder + ")"

// spare returns the columns without a role that could be ids: one of each set that names the same things.
func (j *judge) spare() (columns []*column) {
	for _, c := range j.free(func(c *column) bool {
		return c.namesID() && 2*c.filled > len(j.rows) && !j.unique(c) && (c.is(whole) && c.Has(naming.Label) || codesOf(c) == nil || c.high > 1)
	}) {
		twin := slices.IndexFunc(columns, func(other *column) bool { return c.distinct() > 1 && c.filled > c.distinct() && c.sameAs(other) })
		if twin < 0 {
			columns = append(columns, c)
		} else if slices.Contains(c.Words, "name") {
			columns[twin] = c
		}
		if len(columns) > 2*mostReadings {
			break
		}
	}
	return columns
}

func varying(columns []*column) []*column {
	return slices.DeleteFunc(columns, func(c *column) bool { return c.distinct() <= 1 })
}

// guess gives a role to a column on the evidence of its values, and says so.
func (j *judge) guess(role int, c *column, why string) {
	j.at[role], j.guessed = c.at, true
	j.notef("%v was taken as the %s, since %s; --%s-column says otherwise", c, map[int]string{User: "user", AP: "AP"}[role], why, RoleNames[role])
}

func (j *judge) byName(role int) reading {
	return reading{"--" + RoleNames[role] + "-column " + FromFile, "each file is one " + map[int]string{User: "user", AP: "AP"}[role]}
}

// guessUser finds the user among the spare columns, or in the names of the files. rowNumber is
// a column that was named as the user's, but whose values spoke against that; it may be nil.
func (j *judge) guessUser(rowNumber *column) error {
	spare := j.spare()
	if j.sheet.container == records.Takeout {
		spare = nil
	}
	whole := j.asUsers(j.byFile)
	j.unsure = j.unsure || len(spare) > 0 || rowNumber != nil
	spare = varying(spare)
	told := slices.DeleteFunc(slices.Clone(spare), func(c *column) bool {
		perFile := j.byFile.count > 1 && j.byFile.determines(c.grouping()) && (c.distinct() == j.byFile.count || j.header == nil)
		return !j.asUsers(c.grouping()).beats(whole) && (!perFile || j.asUsers(c.grouping()).crowded() || j.sheet.ofOnePerson())
	})
	// Of a person and his trips, both of which are in one place at a time, the person has fewer values.
	slices.SortStableFunc(told, func(a, b *column) int { return a.distinct() - b.distinct() })
	var others []reading
	if rowNumber != nil {
		others = append(others, reading{j.flag(User, rowNumber), rowNumber.examples(User)})
	}
	switch {
	case slices.ContainsFunc(told, func(c *column) bool { return !c.grouping().determines(told[0].grouping()) }):
		return j.either("several columns could be the user", User, told)
	case len(told) > 0:
		j.guess(User, told[0], "each of its values is in one place at a time")
	case j.sheet.ofOnePerson() || j.filesRunTogether() && !whole.crowded():
		j.fromPath[User] = FromFile
	case len(spare) == 1 && (j.header == nil || spare[0].Has(naming.Label) && !j.asUsers(spare[0].grouping()).crowded()):
		j.guess(User, spare[0], "no other column could be")
	case len(spare) > 0 || rowNumber != nil && (j.format != Fixes || j.trips || whole.crowded() || userRank(rowNumber) < plainID):
		return j.either("no column is plainly the user", User, spare, append(others, j.byName(User))...)
	case whole.crowded() && whole.clashes >= 10 || j.kind == Places && j.byFile.count == 1 && j.header == nil:
		j.unsure = true
		return j.lacks("the user, and the rows are not of one person", "--user-column"+idFlags)
	default:
		j.fromPath[User] = FromFile
	}
	return nil
}

// guessPlace finds the AP among the spare columns, or in the names of the files.
func (j *judge) guessPlace() error {
	user := j.column(User)
	spare := j.spare()
	j.unsure = j.unsure || len(spare) > 0
	spare = varying(spare)
	// A "device" beside a "mac" may be the sensor that saw it.
	if user != nil && !j.given(User) && !user.Has(naming.Person) && len(spare) == 1 && spare[0].Has(naming.Gadget|naming.Person) {
		j.at[User] = -1
		return j.guessBoth([]*column{user, spare[0]})
	}
	spare = slices.DeleteFunc(spare, func(c *column) bool {
		describes := func(of *column) bool {
			return of != nil && of.filled > of.distinct() && of.grouping().determines(c.grouping())
		}
		return c.Has(naming.Person|naming.Track) || describes(user) || describes(j.column(Action))
	})
	unknown := j.free(func(c *column) bool {
		return c.namesID() && c.Sense == 0 && c.header != "" && (c.distinct() > 1 || c.filled == 1)
	})
	switch {
	case len(spare) == 1 && (spare[0].is(text) || spare[0].Has(naming.Label) || j.header == nil) && (!j.filesRunTogether() || j.byFile.determines(spare[0].grouping())):
		j.guess(AP, spare[0], "no other column could be")
	case len(spare) > 0:
		return j.either("no column is plainly the AP", AP, spare, j.byName(AP))
	case j.fromPath[User] != "" || j.located() || (j.header == nil || len(unknown) > 0 || j.holdsShapes()) && !j.filesRunTogether():
		j.unsure = true
		return j.lacks("the place", "--ap-column"+idFlags+", or give positions")
	default:
		j.fromPath[AP] = FromFile
	}
	return nil
}

// holdsShapes reports whether a column is meant as a position, though it could not be read as one.
func (j *judge) holdsShapes() bool {
	return len(j.free(func(c *column) bool {
		return c.Has(naming.Geometry|naming.Lat|naming.Lon) || c.is(fraction) && c.Sense == 0
	})) > 0
}

// guessBoth tells the user from the AP among columns whose names say neither.
func (j *judge) guessBoth(spare []*column) error {
	if j.unsure = true; len(spare) > 2 {
		spare = varying(spare)
	}
	var readings []reading
	for _, user := range spare {
		for _, ap := range spare {
			if ap == user {
				continue
			}
			own, swapped := j.strainOf(user.grouping(), ap.grouping()), j.strainOf(ap.grouping(), user.grouping())
			if len(spare) == 2 && own.beats(swapped) {
				j.guess(User, user, "each of its values is in one place at a time")
				j.guess(AP, ap, "its values have several users at once")
				return nil
			}
			readings = append(readings, j.pairReading(user, ap))
		}
	}
	if len(spare) == 1 && j.byFile.count > 1 {
		readings = []reading{{j.flag(User, spare[0]) + " " + j.byName(AP).flags, spare[0].examples(User) + "; " + j.byName(AP).meaning},
			{j.flag(AP, spare[0]) + " " + j.byName(User).flags, spare[0].examples(AP) + "; " + j.byName(User).meaning}}
	}
	if readings == nil {
		return j.lacks("the user or the place", "--user-column and --ap-column"+idFlags)
	}
	return j.ambiguous("neither names nor values tell the user from the AP", readings...)
}

func (j *judge) pairReading(user, ap *column) reading {
	return reading{j.flag(User, user) + " " + j.flag(AP, ap), user.examples(User) + " at " + ap.examples(AP)}
}

// checkUsualOrder holds a table without a header against the custom that the user comes before the AP.
func (j *judge) checkUsualOrder() error {
	user, ap := j.column(User), j.column(AP)
	own, swapped := j.strainOf(user.grouping(), ap.grouping()), j.strainOf(ap.grouping(), user.grouping())
	j.unsure = j.unsure || user.distinct() < ap.distinct() || own.crowded()
	switch {
	case swapped.beats(own):
		j.guess(User, ap, "each of its values is in one place at a time")
		j.guess(AP, user, "its values have several users at once")
	case user.distinct() == 1 && ap.distinct() > 2 && j.format == Events, j.unique(user) && user.is(whole) && user.filled >= 8:
		return j.ambiguous(fmt.Sprintf("there is no header, and the values of %v are not like users", user), j.pairReading(user, ap), j.pairReading(ap, user))
	default:
		j.notef("with no header, %v was taken as the user and %v as the AP; --user-column and --ap-column say otherwise", user, ap)
	}
	return nil
}
