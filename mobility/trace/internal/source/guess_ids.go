package source

import (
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

// asides returns the columns of words whose names say that they hold no ids, such as an IP address or an SSID. They are the last resort.
func (j *judge) asides() []*column {
	return j.free(func(c *column) bool {
		return c.is(text) && c.Has(naming.Aside|naming.Clerical) && c.distinct() > 1 && 2*c.filled > len(j.rows) && !j.unique(c)
	})
}

func varying(columns []*column) []*column {
	return slices.DeleteFunc(columns, func(c *column) bool { return c.distinct() <= 1 })
}

// guess gives a role to a column on the evidence of its values, and says so.
func (j *judge) guess(role int, c *column, why string) {
	if j.at[role], j.guessed = c.at, true; c.at < 0 {
		j.fromPath[role] = FromFile
	}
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
	mixed := j.bounces(j.byFile)
	if len(spare) == 0 && (whole.crowded() || mixed) {
		spare = j.asides()
	}
	j.unsure = j.unsure || len(spare) > 0 || rowNumber != nil
	spare = varying(spare)
	told := slices.DeleteFunc(slices.Clone(spare), func(c *column) bool {
		perFile := j.byFile.count > 1 && j.byFile.determines(c.grouping()) && (c.distinct() == j.byFile.count || j.header == nil)
		outings := j.sheet.ofOnePerson() && !j.runTogether(c.grouping())
		return outings || !j.tellsPeople(c, whole) && (!perFile || j.asUsers(c.grouping()).crowded() || j.sheet.ofOnePerson())
	})
	// Of a person and his trips, both of which are in one place at a time, the person has fewer values.
	slices.SortStableFunc(told, func(a, b *column) int { return a.distinct() - b.distinct() })
	lines := j.free(func(c *column) bool { return c.mayBeID() && j.unique(c) })
	var others []reading
	if rowNumber != nil {
		others = append(others, reading{j.flag(User, rowNumber), rowNumber.examples(User)})
	}
	switch {
	case slices.ContainsFunc(told, func(c *column) bool { return !c.grouping().determines(told[0].grouping()) }):
		return j.either("several columns could be the user", User, told)
	case len(told) > 0:
		j.guess(User, told[0], "each of its values is in one place at a time")
	case j.trips && len(spare) == 0 && whole.crowded() && len(lines) > 0:
		j.guess(User, lines[0], "it names the lines, which are not one person's")
	case j.sheet.ofOnePerson() && j.byFile.count == 1 && len(spare) > 0 && j.runTogether(spare[0].grouping()):
		return j.either("the file's tracks cover the same time, as those of several people do", User, spare, j.byName(User))
	case !mixed && (j.sheet.ofOnePerson() || j.filesRunTogether() && !whole.crowded()):
		j.fromPath[User] = FromFile
	case len(spare) == 1 && (j.header == nil || spare[0].Has(naming.Label) && !j.asUsers(spare[0].grouping()).crowded()):
		j.guess(User, spare[0], "no other column could be")
	case len(spare) > 0 || rowNumber != nil && (j.format != Fixes || j.trips || whole.crowded() || userRank(rowNumber) < plainID):
		return j.either("no column is plainly the user", User, spare, append(others, j.byName(User))...)
	case mixed || whole.crowded() && (whole.clashes >= 10 || !j.options.severalFiles) || j.kind == Places && j.byFile.count == 1 && j.header == nil:
		j.unsure = true
		return j.lacks("the user, and the rows are not one person's", "--user-column"+idFlags)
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
	var device *column // beside which the others may be its building or its model
	describesAnother := func(c *column) bool {
		return c.Has(naming.Person|naming.Track) || slices.ContainsFunc([]*column{user, j.column(Action), device}, func(of *column) bool {
			return of != nil && of != c && of.filled > of.distinct() && of.grouping().determines(c.grouping())
		})
	}
	spare = slices.DeleteFunc(spare, describesAnother)
	if at := slices.IndexFunc(spare, func(c *column) bool { return c.Has(naming.Gadget) }); at >= 0 {
		device = spare[at]
		spare = slices.DeleteFunc(spare, describesAnother)
	}
	asides := slices.DeleteFunc(j.asides(), describesAnother)
	unknown := j.free(func(c *column) bool {
		return c.namesID() && c.Blank() && c.header != "" && (c.distinct() > 1 || c.filled == 1)
	})
	switch {
	case len(spare) == 1 && (spare[0].is(text) || spare[0].Has(naming.Label) || j.header == nil) && (!j.filesRunTogether() || j.byFile.determines(spare[0].grouping())):
		j.guess(AP, spare[0], "no other column could be")
	case len(spare) > 0:
		return j.either("no column is plainly the AP", AP, spare, j.byName(AP))
	case len(asides) > 0 && !j.filesRunTogether():
		return j.either("no column is plainly the AP", AP, asides, j.byName(AP))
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
		return c.Has(naming.Geometry|naming.Lat|naming.Lon) || c.is(fraction) && c.Blank()
	})) > 0
}
