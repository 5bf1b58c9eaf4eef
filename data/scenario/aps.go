package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/data/table"
)

// apKeys are the keys of a listed AP. The last four are its coordinates, and apColumns has the same order.
var apKeys = []string{"id", "channel", "lon", "lat", "x", "y"}

// The positions in apKeys and apColumns.
const (
	apID = iota
	apChannel
	firstCoordinate
)

var apColumns = []table.Column{
	{Name: "id", Synonyms: slices.Concat([]string{"ap"}, apSynonyms, []string{"name"}), Required: true},
	{Name: "channel", Synonyms: []string{"channel name", "channel id"}},
	{Name: "lon", Synonyms: []string{"longitude", "lng", "long"}},
	{Name: "lat", Synonyms: []string{"latitude"}},
	{Name: "x", Synonyms: []string{"x m", "easting"}},
	{Name: "y", Synonyms: []string{"y m", "northing"}},
	{Name: "radius"}, {Name: "building"}, // an import writes these two for the reader, and they change nothing here
}

// listedAP is an entry of aps, with where it stands.
type listedAP struct {
	id   string
	site agents.Site // without its Channel, which can change while the population stays
	file string
	line int
	from *dataset.Table // nil if the scenario lists it
}

func (a listedAP) errorf(format string, args ...any) error {
	return a.from.Locate(table.Errorf(a.file, a.line, format, args...))
}

// readAPs reads aps, which is a list or the name of a table.
func (b builder) readAPs() (aps []listedAP, err error) {
	if n := b.root.Get("aps"); !n.Null() && n.Kind == tree.Scalar {
		err = b.readTable("aps", table.Settings{Columns: apColumns}, func(rows *dataset.Table, f file) error {
			aps, err = readAPTable(rows, f)
			return err
		})
		return aps, err
	}
	var read []any
	for _, n := range b.top.List("aps") {
		f := n.Fields("an AP", apKeys...)
		ap := listedAP{id: f.ID("id", ""), file: lastSet(n).File, line: lastSet(n).Line}
		if f.Has("channel") {
			ap.site.ChannelName = f.ID("channel", "")
		}
		coordinates := noCoordinates()
		for i, key := range apKeys[firstCoordinate:] {
			if f.Has(key) {
				coordinates[i] = f.Number(key, 0, -agents.MaxMetres, agents.MaxMetres)
			}
		}
		if err := cmp.Or(f.Err, ap.place(coordinates)); err != nil {
			return nil, err
		}
		aps, read = append(aps, ap), append(read, f.Read)
	}
	if read != nil {
		b.top.Read["aps"] = read
	}
	return aps, b.top.Err
}

func readAPTable(rows *dataset.Table, f file) (aps []listedAP, err error) {
	for rows.Next() {
		ap := listedAP{id: rows.Text(apID), file: f.path, line: rows.Line(), from: rows}
		if !missing(rows.Bytes(apChannel)) {
			ap.site.ChannelName = rows.Text(apChannel)
		}
		coordinates := noCoordinates()
		for i := range coordinates {
			if err == nil && !missingNumber(rows.Bytes(firstCoordinate+i)) {
				coordinates[i], err = rows.Float(firstCoordinate + i)
			}
		}
		switch err = cmp.Or(err, ap.place(coordinates)); {
		case err != nil:
			return nil, err
		case ap.id == "":
			return nil, rows.Errorf("the id is empty")
		case len(aps) == maxUsers:
			return nil, rows.Errorf("there are more than %d APs", maxUsers)
		}
		aps = append(aps, ap)
	}
	return aps, rows.Err()
}

// noCoordinates returns lon, lat, x and y, with NaN for each that is not given.
func noCoordinates() [4]float64 { return [4]float64{math.NaN(), math.NaN(), math.NaN(), math.NaN()} }

// place sets the AP's position from its coordinates.
func (a *listedAP) place(coordinates [4]float64) (err error) {
	var given [4]bool
	for i, c := range coordinates {
		given[i] = !math.IsNaN(c)
	}
	switch given {
	case [4]bool{}:
		return nil
	case [4]bool{true, true, false, false}:
		a.site.Position = &agents.Position{X: coordinates[0], Y: coordinates[1], Degrees: true}
	case [4]bool{false, false, true, true}:
		a.site.Position = &agents.Position{X: coordinates[2], Y: coordinates[3]}
	default:
		err = errors.New("a position is either lat and lon, or x and y")
	}
	if err == nil {
		err = a.site.Position.Check()
	}
	if err != nil {
		return a.errorf("AP %q: %v", a.id, err)
	}
	return nil
}

// addAPs enters the entries of aps, after the last subscriber. One that no subscriber has is the operator's.
func (r *roster) addAPs(aps []listedAP) error {
	if len(aps) == 0 {
		return nil
	}
	r.Sites, r.listed = make([]agents.Site, len(r.APs)), make([]*listedAP, len(r.APs))
	var located *listedAP
	for i := range aps {
		ap := &aps[i]
		if len(ap.id) > maxIDBytes {
			return ap.errorf("an id is longer than %d bytes", maxIDBytes)
		}
		if r.aps.Add(ap.id) {
			r.APs, r.Sites, r.listed = append(r.APs, ap.id), append(r.Sites, agents.Site{}), append(r.listed, nil)
		}
		k := r.aps.Find(ap.id)
		if first := r.listed[k]; first != nil {
			return ap.errorf("duplicate AP %q, first given on %s", ap.id, first.from.Place(first.line))
		}
		if r.Sites[k], r.listed[k] = ap.site, ap; ap.site.Position == nil {
			continue
		}
		if located = cmp.Or(located, ap); located.site.Position.Degrees != ap.site.Position.Degrees {
			return ap.errorf("of the APs %q and %q, one has lat and lon and the other x and y; give all positions in one way", located.id, ap.id)
		}
	}
	return nil
}

// sites returns the roster's sites with the channels that they name.
func (b builder) sites() ([]agents.Site, error) {
	b.forget("unused channels")
	r, unused := b.parts.roster, maps.Clone(b.parts.channels)
	sites := slices.Clone(r.Sites)
	for k := range sites {
		name := sites[k].ChannelName
		if sites[k].Channel = b.parts.channels[name]; name != "" && sites[k].Channel == nil {
			return nil, r.listed[k].errorf("AP %q: %s; the key channels defines them", r.APs[k], unknown("channel", name, slices.Sorted(maps.Keys(b.parts.channels))))
		}
		delete(unused, name)
	}
	if len(unused) > 0 {
		b.warnf("unused channels", "no entry of aps names the channel %q, so it has no effect", slices.Min(slices.Collect(maps.Keys(unused))))
	}
	return sites, nil
}

// warnOfStrayAPs tells of entries of aps that were probably meant for a subscriber's AP, and so
// became the operator's by mistake. In a trace it is usual that nobody stays at some place for a whole slot.
func (b builder) warnOfStrayAPs(r *roster) {
	if len(r.APs) == r.Subscribers() || !b.root.Get("mobility").Get("trace").Null() {
		return
	}
	everyone := make([]int, r.Users())
	for u := range everyone {
		everyone[u] = u
	}
	loads := r.Patterns.Loads(everyone, len(r.APs))
	var strays []int
	for k := r.Subscribers(); k < len(r.APs); k++ {
		if loads[k] == 0 {
			strays = append(strays, k)
		}
	}
	if len(strays) > 0 {
		k, more := strays[0], ""
		if len(strays) > 1 {
			more = fmt.Sprintf(", nor %d more of them", len(strays)-1)
		}
		b.warnf("aps", "%v", r.listed[k].errorf("no subscriber has the AP %q, so it is the operator's, and nobody visits it%s", r.APs[k], more))
	}
}
