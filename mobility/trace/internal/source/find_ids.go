package source

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/naming"
)

// This file finds the user by his column's name, and holds that against its values.

// The ranks of a column as the user, after the names of Columns.
const (
	namedPerson = byWords + iota
	namedGadget
	plainID // from here on, the name does not say that the column is about a person
	namedTrack
)

const notIDs = naming.Aside | naming.Length | naming.Slot | naming.Event | naming.Lat | naming.Lon | naming.X | naming.Y | naming.Clerical

// namesID reports whether the name and the values of a column allow it to hold ids.
func (c *column) namesID() bool {
	return c.mayBeID() && !c.Has(notIDs) && (c.is(text) || !c.Has(naming.When|naming.Day) || c.Has(naming.Gadget) && c.Has(naming.Label)) // a tag is a day only in German
}

func userRank(c *column) int {
	switch {
	case c.role == User && isOneOf(c.header, "id"):
		return plainID
	case c.role == User:
		return c.rank
	case c.role >= 0 || !c.Known || !c.namesID() || c.Has(naming.Access|naming.Place):
		return 0
	}
	return cmp.Or(rankIf(c.Has(naming.Person), namedPerson), rankIf(c.Has(naming.Gadget), namedGadget), rankIf(c.Has(naming.Track), namedTrack))
}

// wellFilled leaves out the columns that are mostly empty, if another is not.
func wellFilled(columns []*column) []*column {
	most := 0
	for _, c := range columns {
		most = max(most, c.filled)
	}
	return slices.DeleteFunc(columns, func(c *column) bool { return 2*c.filled < most })
}

// unique reports whether no value comes twice in one file, as the numbers of rows do not.
func (j *judge) unique(c *column) bool {
	seen := map[[2]int]bool{}
	for row, group := range c.grouping().of {
		key := [2]int{j.files[row], group}
		if group >= 0 && seen[key] {
			return false
		}
		seen[key] = true
	}
	return c.filled >= 3 && c.filled > j.byFile.count
}

// findIDs settles the user, and the AP where places have names.
func (j *judge) findIDs() error {
	if j.positional && j.column(User) != nil && j.column(AP) != nil {
		return j.checkUsualOrder()
	}
	var rowNumber *column
	if users := wellFilled(j.ranked(userRank)); j.open(User) && len(users) > 0 {
		c, err := j.weighUsers(users)
		if err != nil {
			return err
		} else if c != nil {
			j.take(User, c)
		} else {
			rowNumber = users[0]
		}
	}
	switch placeless := j.kind == Places && !j.has(AP); {
	case placeless && !j.has(User):
		return j.guessBoth(j.spare())
	case placeless:
		return j.guessPlace()
	case !j.has(User):
		return j.guessUser(rowNumber)
	}
	return nil
}

// isNobody matches the logins that many people share.
var isNobody = regexp.MustCompile(`(?i)^(guest|anonymous|anon|unknown|default|visitor|public|none|n/?a|0)(@|$)`).MatchString

// weighUsers returns the first of the columns whose values may be users, or nil.
func (j *judge) weighUsers(users []*column) (*column, error) {
	first, rivals := users[0], users[1:]
	// Only those who log in have a username, while everybody has a device.
	fuller := slices.IndexFunc(rivals, func(c *column) bool {
		return userRank(c) < plainID && c.filled-first.filled >= max(2, len(j.rows)/50) && c.distinct() > first.distinct() && !j.unique(c)
	})
	switch {
	case fuller >= 0:
		j.notef("%v is empty in many rows, so %v was taken as the user; %s drops those rows", first, rivals[fuller], j.flag(User, first))
		return rivals[fuller], nil
	case first.distinct() == 1 && first.filled > 1:
		return j.besideConstant(first, rivals)
	case j.unique(first):
		return j.besideUnique(first, rivals)
	}
	own := j.asUsers(first.grouping())
	// A phone's model is the same in the files of several people.
	if j.byFile.count > first.distinct() && j.byFile.determines(first.grouping()) &&
		j.filesRunTogether() && own.restless() && j.asUsers(j.byFile).beats(own) {
		return nil, j.either(fmt.Sprintf("files that share a value of %v are in different places at once", first), User, []*column{first}, j.byName(User))
	}
	if j.unsure = j.unsure || userRank(first) >= plainID && len(j.spare()) > 1 || userRank(first) == namedTrack; userRank(first) >= plainID {
		// The number of a trip may start anew for each person, or be one of his many.
		if j.byFile.count > 1 && j.asUsers(j.byFile).beats(own) {
			return nil, nil
		} else if userRank(first) == namedTrack {
			j.notef("each value in %v was taken as a user; if they are trips of fewer people, name those with --user-column", first)
		}
	}
	if own.crowded() && (j.kind != Places || j.has(AP)) {
		rivals = append(rivals, slices.DeleteFunc(j.spare(), func(c *column) bool { return slices.Contains(users, c) })...)
	}
	for _, rival := range rivals {
		// A person has a few devices, and a shared login or a category has more.
		const fewDevices = 4
		many := first.distinct() < fewDevices || first.grouping().mostOf(rival.grouping()) > fewDevices || slices.ContainsFunc(first.values, isNobody)
		shared := own.crowded() && rival.distinct() > first.distinct() && j.tellsPeople(rival, own)
		if shared = shared && (many || userRank(rival) > 0); shared && !many {
			j.notef("users in %v are often in two places at once; %s follows each value there instead", first, j.flag(User, rival))
			continue
		}
		equal := userRank(rival) == userRank(first) && !j.unique(rival) && rival.distinct() > 1 && !rival.grouping().determines(first.grouping())
		if equal && first.grouping().determines(rival.grouping()) {
			continue // the rival is coarser, as a fleet is beside its vehicles
		}
		if shared || equal {
			return nil, j.either("several columns could be the user", User, []*column{first, rival})
		}
	}
	return first, nil
}

// besideConstant decides whether a column with one value is the only user, or a login that many share.
func (j *judge) besideConstant(first *column, rivals []*column) (*column, error) {
	own, placed := j.asUsers(first.grouping()), j.kind != Places || j.has(AP)
	j.unsure = j.unsure || len(rivals) > 0 || own.restless() || j.options.severalFiles && j.kind != Places
	for _, rival := range slices.Concat(rivals, j.spare()) {
		named := placed && slices.Contains(rivals, rival) && (userRank(rival) < plainID || userRank(first) >= plainID) && !j.unique(rival)
		if rival.distinct() > 1 && (named || own.restless() && j.asUsers(rival.grouping()).beats(own) && (own.crowded() || j.runTogether(rival.grouping()))) {
			j.notef("%v has one value, so %v was taken as the user; %s says otherwise", first, rival, j.flag(User, first))
			return rival, nil
		}
	}
	if j.byFile.count > 1 && (own.crowded() || own.restless() && j.filesRunTogether()) && j.asUsers(j.byFile).beats(own) {
		return nil, nil
	} else if own.impossible() || j.bounces(first.grouping()) {
		return nil, j.either(fmt.Sprintf("%v has one value, and that user is mostly in several places at once", first), User, varying(j.spare()), reading{j.flag(User, first), first.examples(User)})
	}
	return first, nil
}

// besideUnique decides whether a column that differs on every row is users who came once, or numbers the rows.
func (j *judge) besideUnique(first *column, rivals []*column) (*column, error) {
	// A row of fixes is no use without others of its user, unless it holds a whole trip.
	lone := j.format == Fixes && !j.trips
	weak := userRank(first) >= plainID
	j.unsure = j.unsure || weak || lone || len(rivals) > 0
	for _, rival := range rivals {
		surelyID := rival.Has(naming.Label|naming.Person) || macLength(rival.first()) > 0
		if !j.unique(rival) && (weak || (lone || surelyID && first.filled >= 8) && rival.distinct() > 1 && !j.asUsers(rival.grouping()).crowded()) {
			if !weak {
				j.notef("%v differs on every row, so %v was taken as the user; %s says otherwise", first, rival, j.flag(User, first))
			}
			return rival, nil
		}
	}
	if weak || lone && first.filled >= 8 {
		return nil, nil
	}
	return first, nil
}
