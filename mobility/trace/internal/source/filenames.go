package source

import (
	"cmp"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/records"
)

// This file takes ids from the names of files and folders.

// Beside FromFile and FromFolder, an id may be one of these parts of a path.
const (
	undatedName = "@undated" // ann for ann_2024-03-04.csv
	firstWord   = "@first"   // ann for ann_trip2.csv
	secondLevel = "@folder2" // ann for ann/gps/1.csv
	thirdLevel  = "@folder3" // ann for ann/gps/2024/1.csv
)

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

var serialNumber = regexp.MustCompile(`(?i)^(activity_?)?\d{7,12}$`).MatchString

// dayOfFile returns the date in the name of a file or of its folder as 2024-03-04, or the number of its day, or "".
func dayOfFile(path string) string {
	found := dateInName.FindStringSubmatch(stem(path) + " " + folderName(path))
	if found == nil {
		return ""
	} else if found[3] == "" {
		return strings.TrimLeft(found[2], "dayDAY _-")
	}
	return found[2][:4] + "-" + found[4] + "-" + found[5]
}

func nameOf(path, how string) string {
	switch how {
	case FromFolder:
		return folderName(path)
	case secondLevel:
		return folderName(filepath.Dir(absolute(path)))
	case thirdLevel:
		return folderName(filepath.Dir(filepath.Dir(absolute(path))))
	case firstWord:
		word, _, _ := strings.Cut(strings.NewReplacer("-", "_", " ", "_").Replace(stem(path)), "_")
		return word
	case undatedName:
		return strings.Trim(dateInName.ReplaceAllString(stem(path), "_"), "_")
	}
	return stem(path)
}

// idFromPath returns the id that the current file's name or folder stands for.
func (r *reader) idFromPath(role int, how string) []byte {
	path := r.file.Path
	if r.options.Columns[role] == "" && r.file.Format == records.Takeout {
		repeated := slices.ContainsFunc(r.inputs, func(in input) bool { return in.path != path && filepath.Base(in.path) == filepath.Base(path) })
		return []byte(asID(records.Owner(absolute(path), stem(path), repeated)))
	}
	if r.options.Columns[role] == "" && how == FromFile {
		how, r.file.namesID = cmp.Or(r.options.naming, how), true
	}
	if r.file.Columns != nil && strings.HasPrefix(how, FromFolder) {
		r.file.Columns[RoleNames[role]] = FromFolder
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
	// Of the namings that can be right, the one with the fewest ids has joined all the files of each.
	byName, best, fewest := ids(FromFile), "", len(files)
	for _, how := range []string{undatedName, FromFolder, firstWord, secondLevel, thirdLevel} {
		if n := ids(how); n > 0 && (best == "" || n > 1 && n < fewest || fewest == 1 && n > 1 && n < len(files)) && (how != undatedName || dated) &&
			(n > 1 || how == undatedName || how == FromFolder) && (n < byName || byName == 0 || dated) {
			best, fewest = how, n
		}
	}
	if len(files) < 2 || best == "" {
		return ""
	}
	// People who are lent one tracker in turn also follow each other. But what is left of their files' names does not
	// repeat, as trip2 does. A GPX file is more often one outing than one person.
	rests := map[string]bool{}
	for _, f := range files {
		rests[strings.TrimPrefix(stem(f.Path), nameOf(f.Path, best))] = true
	}
	// Strava and Garmin name each outing by its serial number.
	outings := !slices.ContainsFunc(files, func(f File) bool { return f.Format != records.GPX || !serialNumber(stem(f.Path)) })
	if dated || outings || byName == 0 || fewest > 1 && 2*fewest <= len(files) && (len(rests) < len(files) || files[0].Format == records.GPX) {
		return best
	} else if best == FromFolder || fewest > 1 {
		r.Warnf("each file's name was taken as an id, though those of %q follow each other in time; if they are one's, put them in one folder and use the column %s",
			nameOf(files[0].Path, best), FromFolder)
	}
	return ""
}
