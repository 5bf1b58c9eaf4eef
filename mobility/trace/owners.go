package trace

import (
	"fmt"
	"strings"

	"github.com/wcnsim/wcnsim/mobility"
)

// This file is the rule of every --homes but residents. Each place is one AP, and each AP needs an owner.

// addOwners fills in the result's users, APs and stays. An AP that is no traced user's gets an owner who never leaves it.
func (im *importer) addOwners(r *Result) {
	aps := im.APs.IDs
	if r.APs, r.traced = aps, make([]bool, len(aps)); im.coverage != nil {
		r.sites = im.coverage.Sites
	}
	im.owners = append(im.owners, make([]string, len(aps)-len(im.owners))...)
	traced := im.Users.IDs
	owns := make([]bool, len(traced))
	for _, id := range im.owners {
		if id != "" {
			im.Users.Add([]byte(id)) // so that no invented id is the same
		}
	}
	for ap, id := range im.owners {
		stays := []mobility.Stay{{Slots: int32(r.Trace.Slots), AP: int32(ap)}}
		if user, _ := im.Users.Find(id); id == "" {
			id = freeID(&im.Users, addedPrefix+aps[ap])
		} else if int(user) < len(traced) {
			id, stays, owns[user], r.traced[ap] = traced[user], im.stays[user], true, true
		}
		r.Users, r.Trace.Stays = append(r.Users, id), append(r.Trace.Stays, stays)
	}
	for user, id := range traced {
		if !owns[user] {
			r.Users, r.Trace.Stays = append(r.Users, id), append(r.Trace.Stays, im.stays[user])
		}
	}
	im.pointToResidents(len(r.Users) - len(traced))
}

// pointToResidents warns of what this rule does to the people of the trace.
func (im *importer) pointToResidents(added int) {
	var effects []string
	if added > 0 {
		effects = append(effects, fmt.Sprintf("%d owner(s) who are no real people were added, and take a share of the revenue", added))
	}
	if im.sharedHomes > 0 {
		effects = append(effects, fmt.Sprintf("%d user(s) who share a home became Aliens, and pay for their own nights", im.sharedHomes))
	}
	remedy := "--homes residents gives everyone with a home an AP of his own, and the other places to the operator"
	switch im.settings.Homes {
	case "", inferHomes:
	case noHomes:
		remedy = "--homes residents --aliens 100% gives the APs to the operator instead"
	default:
		remedy = "--homes residents --home-table FILE gives the other places to the operator instead"
	}
	if effects != nil {
		im.Warnf("%s; %s", strings.Join(effects, "; "), remedy)
	}
}

// addedCohort is agents.AddedOwner, which this package may not import.
const addedCohort = "added owner"

// addedPrefix starts the id of an added owner. The AP's id follows, and a plus for each time that the name was taken.
const addedPrefix = "owner:"

// NamesAddedOwner reports whether an id is one that an import gives to the owner whom it adds for an AP.
func NamesAddedOwner(user, ap string) bool {
	rest, ok := strings.CutPrefix(user, addedPrefix+ap)
	return ok && strings.Trim(rest, "+") == ""
}
