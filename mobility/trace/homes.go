package trace

import (
	"cmp"
	"slices"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/geo"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

// noHome is the home of a user who has none.
const noHome = -1

// readHomes reads the table of --homes or --home-table: a user, and his AP or its coordinates.
func (im *importer) readHomes() error {
	path := cmp.Or(im.settings.HomeTable, im.settings.Homes)
	if im.settings.HomeTable == "" && slices.Contains([]string{"", inferHomes, noHomes, residents}, path) {
		return nil
	}
	user := table.Column{Name: "user", Synonyms: slices.Concat([]string{"owner"}, source.Columns[source.User].Synonyms)}
	ap := table.Column{Name: "ap", Required: im.coverage == nil,
		Synonyms: slices.Concat([]string{"home", "home ap", "home id"}, source.Columns[source.AP].Synonyms)}
	rows, err := im.openSideTable(path, user, im.coverage != nil && im.settings.APs == "", ap)
	if err != nil {
		return err
	}
	var listed source.Names
	knownAPs := len(im.APs.IDs)
	for err == nil && rows.Next() {
		err = im.readHome(rows, &listed)
	}
	if err = cmp.Or(err, im.closeSideTable(path, rows)); err != nil {
		return err
	}
	absent := slices.DeleteFunc(listed.IDs, func(id string) bool { _, ok := im.Users.Find(id); return ok })
	if len(absent) > 0 {
		fate := "taken never to leave home"
		if im.settings.Homes == residents {
			fate = "left out"
		}
		im.Warnf("%s: %d owner(s), such as %q, are not in the trace, and are %s", path, len(absent), absent[0], fate)
	}
	if unseen := im.APs.IDs[knownAPs:]; len(unseen) > 0 && im.coverage == nil {
		im.Warnf("%s: %d home(s), such as %q, are not in the trace, so nobody is ever there", path, len(unseen), unseen[0])
	}
	return nil
}

func (im *importer) readHome(rows *table.Reader, listed *source.Names) error {
	user := rows.Text(idColumn)
	if known := len(listed.IDs); user == "" || int(listed.Add([]byte(user))) < known {
		return rows.Errorf("the user %q is empty or listed twice", user)
	}
	if len(rows.Bytes(thirdColumn))+len(rows.Bytes(xColumn))+len(rows.Bytes(yColumn)) == 0 && (rows.Has(thirdColumn) || rows.Has(xColumn)) {
		return nil // he has no home
	}
	ap, err := im.homeAP(rows, user)
	if err != nil {
		return err
	}
	if im.settings.Homes == residents {
		if traced, ok := im.Users.Find(user); ok {
			im.homes[traced] = ap
		}
		return nil
	}
	im.owners = append(im.owners, make([]string, len(im.APs.IDs)-len(im.owners))...)
	if im.owners[ap] != "" {
		return rows.Errorf("the AP %q is already the home of %q, and an AP has one owner; --homes residents --home-table FILE lets people share a building", im.APs.IDs[ap], im.owners[ap])
	}
	im.owners[ap] = user
	return nil
}

// homeAP finds the AP of a row of the homes, or adds it.
func (im *importer) homeAP(rows *table.Reader, user string) (int32, error) {
	name := rows.Text(thirdColumn)
	switch {
	case im.coverage == nil && name == "":
		return 0, rows.Errorf("the AP is empty")
	case im.coverage == nil:
		if _, known := im.APs.Find(name); !known {
			return im.APs.Add(source.WithoutSSID([]byte(name))), nil
		}
		return im.APs.Add([]byte(name)), nil
	case im.settings.APs != "" && name != "":
		if ap, ok := im.APs.Find(name); ok {
			return ap, nil
		}
		return 0, rows.Errorf("the AP %q is not in %s", name, im.settings.APs)
	}
	p, err := im.readPoint(rows)
	if err != nil {
		return 0, err
	}
	if im.settings.APs == "" {
		const sameSpot = 1 // metres
		if ap := im.coverage.Find(p); im.settings.Homes == residents && ap >= 0 && im.coverage.Sites[ap].Distance(p) < sameSpot {
			return ap, nil
		}
		freeID(&im.APs, cmp.Or(name, "home:"+user))
		im.coverage.Add(geo.Site{Point: p, Radius: im.radius()})
		return int32(len(im.APs.IDs) - 1), nil
	}
	if ap := im.coverage.Find(p); ap >= 0 {
		return ap, nil
	}
	return 0, rows.Errorf("no AP of %s covers this home", im.settings.APs)
}

// hasNights reports whether the trace's times tell the hour of the day.
func (im *importer) hasNights() bool { return im.calendar || im.FromMidnight }

// inferHomes takes as a user's home the AP at which he spends the most slots of the night,
// if they add up to an hour, or to three check-ins. Unless all residents get an AP, of those
// who share a home the one with the most such slots owns it, and the others stay Aliens.
func (im *importer) inferHomes() {
	if !im.hasNights() {
		im.Warnf("times count from the start of the trace and have no nights, so no home was inferred: every traced user is an Alien")
		return
	}
	if im.settings.Zone == "" && im.calendar {
		im.Warnf("nights were taken in %s to infer homes; give the zone where the people live with --tz", im.zone)
	}
	least := int64(clock.Hour)
	if im.CheckIns {
		least = max(least, 3*im.dwell)
	}
	nightsBefore := im.countNights()
	im.owners = make([]string, len(im.APs.IDs))
	owned, nights := make([]int32, len(im.APs.IDs)), make([]int32, len(im.APs.IDs))
	for user, stays := range im.stays {
		home, most := homeOf(stays, nightsBefore, nights)
		if int64(most)*im.slot < least {
			continue
		}
		im.homes[user] = home
		if owned[home] > 0 && im.settings.Homes != residents {
			im.sharedHomes++
		}
		if most > owned[home] {
			im.owners[home], owned[home] = im.Users.IDs[user], most
		}
	}
	im.warnOfWrongNights(nights)
}

// warnOfWrongNights speaks up if most people would spend more time somewhere else than at home. Then the
// files' times are likely in another zone than was said, and the homes are offices. scratch is by AP, and all zero.
func (im *importer) warnOfWrongNights(scratch []int32) {
	everySlot := make([]int32, im.slots+1)
	for slot := range everySlot {
		everySlot[slot] = int32(slot)
	}
	housed, elsewhere := 0, 0
	for user, home := range im.homes {
		if home == noHome {
			continue
		}
		housed++
		if usual, _ := homeOf(im.stays[user], everySlot, scratch); usual != home {
			elsewhere++
		}
	}
	if 2*elsewhere > housed && im.calendar {
		im.Warnf("%d of the %d users with a home spend more time at another place, so the nights may be wrong. Times without an offset were read in %s, "+
			"and nights taken in %s: --data-tz names the zone of the files, and --tz that of the people", elsewhere, housed, im.Clock.Zone, im.zone)
	}
}

// homeOf returns the AP with the most night slots, and their number. It leaves nights all zero.
func homeOf(stays []mobility.Stay, nightsBefore, nights []int32) (home, most int32) {
	for _, s := range stays {
		nights[s.AP] += nightsBefore[s.First+s.Slots] - nightsBefore[s.First]
	}
	for _, s := range stays {
		if nights[s.AP] > most {
			home, most = s.AP, nights[s.AP]
		}
		nights[s.AP] = 0
	}
	return home, most
}

// countNights returns for each slot how many before it have their middle in the night.
func (im *importer) countNights() []int32 {
	dusk, dawn, _ := im.settings.night() // checked before
	before := make([]int32, im.slots+1)
	for slot := range im.slots {
		hour := im.instant(im.start + int64(slot)*im.slot + im.slot/2).Hour()
		if before[slot+1] = before[slot]; (hour-dusk+24)%24 < (dawn-dusk+24)%24 {
			before[slot+1]++
		}
	}
	return before
}
