package trace

import (
	"cmp"
	"slices"

	"github.com/wcnsim/wcnsim/mobility"
)

// This file is the rule of --homes residents. It invents nobody: each subscriber gets an AP at the
// place where he lives, and a place where no subscriber lives is one AP of the operator's.

// building is the APs of one place.
type building struct {
	first, count int32 // they are numbered in a row
}

// houseResidents fills in the result's users, APs and stays.
func (im *importer) houseResidents(r *Result) error {
	aliens, err := im.chooseAliens()
	if err != nil {
		return err
	}
	places := slices.Clone(im.APs.IDs)
	residents := make([][]int32, len(places))
	var others []int32
	for user, home := range im.homes {
		if home == noHome || aliens[user] {
			others = append(others, int32(user))
		} else {
			residents[home] = append(residents[home], int32(user))
		}
	}
	im.tellAlienHomes(others)

	buildings, own := make([]building, len(places)), slices.Repeat([]int32{noHome}, len(im.homes))
	addAP := func(place int, id string) {
		r.APs, r.buildings = append(r.APs, id), append(r.buildings, places[place])
		if buildings[place].count++; im.coverage != nil {
			r.sites = append(r.sites, im.coverage.Sites[place])
		}
	}
	for place, users := range residents {
		buildings[place].first = int32(len(r.APs))
		for _, user := range users {
			id := places[place]
			if len(users) > 1 {
				id = freeID(&im.APs, id+"/"+im.Users.IDs[user])
			}
			own[user] = int32(len(r.APs))
			addAP(place, id)
		}
		if len(users) > 1 {
			im.sharedBuildings++
		}
	}
	r.traced = slices.Repeat([]bool{true}, len(r.APs))
	for place, users := range residents {
		if len(users) == 0 {
			buildings[place].first = int32(len(r.APs))
			addAP(place, places[place])
		}
	}
	im.dealStays(buildings, own)
	for _, user := range slices.Concat(slices.Concat(residents...), others) {
		r.Users, r.Trace.Stays = append(r.Users, im.Users.IDs[user]), append(r.Trace.Stays, im.stays[user])
	}
	for _, user := range others {
		if home := im.homes[user]; home != noHome && len(residents[home]) > 0 {
			im.sharedHomes++
		}
	}
	return nil
}

// dealStays turns the place of every stay into an AP. A subscriber in his own building is at his
// own AP, which own gives. The trace does not say whom a visitor to a shared building came to see, so
// its residents share the visitors evenly: in order of arrival, each stay goes whole to the AP that
// has had the fewest guest-slots so far, and among equals to the first.
func (im *importer) dealStays(buildings []building, own []int32) {
	visits := make([][]*mobility.Stay, len(buildings))
	for user, stays := range im.stays {
		for i := range stays {
			switch s := &stays[i]; {
			case own[user] != noHome && s.AP == im.homes[user]:
				s.AP = own[user]
			case buildings[s.AP].count == 1:
				s.AP = buildings[s.AP].first
			default:
				visits[s.AP] = append(visits[s.AP], s)
			}
		}
	}
	for place, stays := range visits {
		slices.SortStableFunc(stays, func(a, b *mobility.Stay) int { return cmp.Compare(a.First, b.First) })
		hosted := make([]int64, buildings[place].count)
		for _, s := range stays {
			least := slices.Index(hosted, slices.Min(hosted))
			s.AP, hosted[least] = buildings[place].first+int32(least), hosted[least]+int64(s.Slots)
		}
	}
}

// tellAlienHomes deals with the time that Aliens spend in their own homes. They have no AP there,
// so they are guests, which can make up most of the revenue. Under PrivateHomes they are uncovered instead.
func (im *importer) tellAlienHomes(aliens []int32) {
	var atHome, covered int64
	for _, user := range aliens {
		im.stays[user] = slices.DeleteFunc(im.stays[user], func(s mobility.Stay) bool {
			if s.AP == im.homes[user] && im.settings.PrivateHomes {
				return true
			}
			if covered += int64(s.Slots); s.AP == im.homes[user] {
				atHome += int64(s.Slots)
			}
			return false
		})
	}
	if im.settings.PrivateHomes && !slices.ContainsFunc(aliens, func(user int32) bool { return im.homes[user] != noHome }) {
		im.Warnf("--private-homes changed nothing, since no Alien has a home; --aliens chooses some")
	} else if atHome > 0 {
		im.aliensAtHome = float64(atHome) / float64(covered)
		im.Warnf("Aliens spend %.0f%% of their covered time in their own homes, where they pay as guests; "+
			"if they have broadband of their own there, pass --private-homes", 100*im.aliensAtHome)
	}
}
