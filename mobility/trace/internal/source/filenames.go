package source

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/records"
)

// This file takes ids from the names of files and folders.

// undatedName is the name of a file without its date: ann for ann_2024-03-04.csv.
const undatedName = "@undated"

// period is the time from the first of some records to the last.
type period struct {
	first, last int64
	any         bool
}

func (p *period) cover(t int64) {
	if !p.any {
		*p = period{t, t, true}
	}
	p.first, p.last = min(p.first, t), max(p.last, t)
}

// overlaps counts the periods of which half or more lies within earlier ones.
func overlaps(periods []period) (n int) {
	periods = slices.DeleteFunc(slices.Clone(periods), func(p period) bool { return !p.any })
	slices.SortFunc(periods, func(a, b period) int { return cmp.Or(cmp.Compare(a.first, b.first), cmp.Compare(b.last, a.last)) })
	for i := 1; i < len(periods); i++ {
		p, reached := periods[i], periods[i-1].last
		if 2*(reached-p.first) >= p.last-p.first {
			n++
		}
		periods[i].last = max(p.last, reached)
	}
	return n
}

// dateInName matches 2024-03-04 or 20240304, perhaps with a time, and day3.
var dateInName = regexp.MustCompile(`(?i)(^|[ _.-]*)((19|20)\d\d[_.-]?(0[1-9]|1[0-2])[_.-]?([0-2]\d|3[01])([ T_-]?\d\d[:_.-]?\d\d([:_.-]?\d\d)?Z?)?|day[ _-]?\d+)($|[ _.-]+)`)

func nameOf(path, how string) string {
	switch how {
	case FromFolder:
		return folderName(path)
	case undatedName:
		return strings.Trim(dateInName.ReplaceAllString(stem(path), "_"), "_")
	}
	return stem(path)
}

// idFromPath returns the id that the current file's name or folder stands for.
func (r *reader) idFromPath(role int, how string) []byte {
	path := r.file.Path
	if r.options.Columns[role] == "" && r.file.Format == records.Takeout {
		return []byte(asID(records.Owner(absolute(path), stem(path))))
	}
	if r.options.Columns[role] == "" && how == FromFile {
		how, r.file.namesID = cmp.Or(r.options.naming, how), true
	}
	if r.file.Columns != nil && how == FromFolder {
		r.file.Columns[RoleNames[role]] = how
	}
	id := nameOf(path, how)
	if other, ok := r.named[id]; ok && how == FromFile {
		r.Warnf("%s and %s both stand for the id %q; the column %s would take their folders' names", other, path, id, FromFolder)
	}
	r.named[id] = path
	return []byte(id)
}

// betterNaming returns how the files' ids should have been taken, or "" if their names were right. The files of one
// person or sensor follow each other in time. So names are wrong if they give one id to files that run
// together, as ann/track.gpx and bob/track.gpx, or part an id by its days, as ann/2024-03-04.gpx.
func (r *reader) betterNaming() string {
	files := slices.DeleteFunc(slices.Clone(r.Files), func(f File) bool { return !f.namesID })
	// ids returns how many ids a naming gives, or 0 if it cannot be right.
	ids := func(how string) int {
		periods := map[string][]period{}
		for _, f := range files {
			periods[nameOf(f.Path, how)] = append(periods[nameOf(f.Path, how)], f.period)
		}
		for id, own := range periods {
			if id == "" || overlaps(own) > 0 {
				return 0
			}
		}
		return len(periods)
	}
	dated := !slices.ContainsFunc(files, func(f File) bool { return !dateInName.MatchString(stem(f.Path)) })
	switch byName, byFolder := ids(FromFile), ids(FromFolder); {
	case len(files) < 2:
	case dated && ids(undatedName) >= max(byFolder, 1):
		return undatedName
	case byFolder > 0 && (dated || byName == 0):
		return FromFolder
	case byFolder > 0 && byFolder < byName:
		r.Warnf("each file's name was taken as an id, though the files of a folder follow each other in time; the column %s makes each folder one", FromFolder)
	}
	return ""
}
