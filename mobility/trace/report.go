package trace

import (
	"fmt"
	"strings"
	"time"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/clock"
	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

const reportVersion = 1

// Report says what an import read, and what became of it. It is the JSON of "wcnsim trace import".
type Report struct {
	FormatVersion int         `json:"format_version"`
	Files         []InputFile `json:"files"`

	// Every row is used, merged or dropped: Rows = Used + the rows of Merged and of Dropped.
	Rows     int     `json:"rows"`
	Used     int     `json:"used"`
	Merged   []Count `json:"merged"`
	Dropped  []Count `json:"dropped"`
	Adjusted []Count `json:"adjusted"` // rows to which a rule was applied

	Start       time.Time `json:"start"`     // of the first slot
	Calendar    bool      `json:"calendar"`  // if not, times count from 0, which Start shows as 1970
	Zone        string    `json:"zone"`      // the people's
	DataZone    string    `json:"data_zone"` // in which times without an offset were read
	SlotSeconds float64   `json:"slot_seconds"`
	Slots       int       `json:"slots"`

	EmptyDays        []Gap `json:"empty_days"`         // that hold no record of anybody
	EmptyDaysSkipped bool  `json:"empty_days_skipped"` // they are left out of Slots

	MaxGapSeconds   float64 `json:"max_gap_seconds,omitempty"`
	DwellSeconds    float64 `json:"dwell_seconds,omitempty"`     // of a check-in
	Radius          float64 `json:"radius,omitempty"`            // of coverage, where the trace holds positions
	MinDwellSeconds float64 `json:"min_dwell_seconds,omitempty"` // where APs were placed

	Users        int     `json:"users"`       // in the trace: Subscribers + Aliens
	Subscribers  int     `json:"subscribers"` // those who own an AP
	Aliens       int     `json:"aliens"`
	SharedHomes  int     `json:"shared_homes"`  // Aliens whose home is another user's AP
	NeverCovered int     `json:"never_covered"` // users without a slot at any AP
	APs          int     `json:"aps"`
	AddedOwners  int     `json:"added_owners"`  // of the other APs; they never leave home
	CoveredShare float64 `json:"covered_share"` // of the traced users' slots

	// These are 0 unless Homes is "residents".
	OperatorAPs     int     `json:"operator_aps"`     // the places where no subscriber lives
	SharedBuildings int     `json:"shared_buildings"` // the places where several do, each with his own AP
	AliensAtHome    float64 `json:"aliens_at_home"`   // the share of the Aliens' covered slots that they spend in their own homes

	Warnings []string `json:"warnings"`
}

// InputFile is a file that was read.
type InputFile struct {
	Path    string            `json:"path"`
	Format  string            `json:"format"`
	Rows    int               `json:"rows"`
	Columns map[string]string `json:"columns,omitempty"` // by role, as in Settings.Columns
	Ignored []string          `json:"ignored,omitempty"` // the other columns
}

// Count is a number of rows that were treated alike.
type Count struct {
	Reason  string `json:"reason"`  // a fixed word, for programs
	Meaning string `json:"meaning"` // for people
	Rows    int    `json:"rows"`
	File    string `json:"file"` // where the first of them stands
	Line    int    `json:"line"`
}

// reasons words each reason, and says whether it hints at faulty data and so earns a warning.
var reasons = [source.Reasons]struct {
	word, meaning string
	warn          bool
}{
	source.Unreadable:    {"unreadable", "unreadable", true},
	source.Incomplete:    {"incomplete", "without a user, a time or a place", true},
	source.NoPosition:    {"no_position", "without a position, or at latitude and longitude 0", true},
	source.NoMove:        {"no_move", "with an event that is neither joining nor leaving", false},
	source.EmptyStep:     {"empty_step", "timesteps with nobody in them", false},
	source.Backwards:     {"backwards", "ending before they start", true},
	source.Instant:       {"no_length", "sessions of no length (--dwell gives them one)", false},
	source.Stray:         {"stray", "with a stray time, far from all the others", true},
	source.Outside:       {"outside", "outside --from and --to", false},
	source.LoneLeave:     {"lone_leave", "leaving an AP that the user was not at", false},
	source.Simultaneous:  {"simultaneous", "superseded by another row of the same user and instant", false},
	source.Duplicate:     {"duplicate", "duplicates", false},
	source.Overlap:       {"overlap", "overlapping a session at the same AP", false},
	source.Conflict:      {"conflict", "overlapping a session at another AP, which they interrupt", false},
	source.BetweenPlaces: {"between_places", "listing no one place, so that the user is uncovered (see --lists)", true},
	source.Unclosed:      {"open", "open sessions, ended by the user's next one or by --max-gap", false},
	source.NoStart:       {"no_start", "of sessions without a Start, which reach back by their session time", false},
	source.StrayEnd:      {"stray_end", "with a stray end, taken as open sessions", true},
	source.LongGap:       {"long_gap", "held for --max-gap only, and then uncovered", false},
	source.RepeatedHour:  {"repeated_hour", "in the hour that the clocks repeat; the duration or the order of rows chose, or else the first occurrence", true},
	source.SkippedHour:   {"skipped_hour", "in the hour that the clocks skip, read as if they had not changed yet", true},
}

func (im *importer) report(result *Result) Report {
	r := Report{FormatVersion: reportVersion, Start: result.Trace.Start, Calendar: im.calendar, Zone: result.Trace.Start.Location().String(),
		SlotSeconds: seconds(im.slot), Slots: result.Trace.Slots, Users: len(im.stays), SharedHomes: im.sharedHomes, APs: len(result.APs),
		DataZone: im.Clock.Zone.String(), EmptyDays: append([]Gap{}, im.gaps...), EmptyDaysSkipped: im.settings.SkipEmptyDays,
		OperatorAPs: len(result.APs) - len(result.traced), SharedBuildings: im.sharedBuildings, AliensAtHome: im.aliensAtHome,
		Merged: []Count{}, Dropped: []Count{}, Adjusted: []Count{}, Warnings: append([]string{}, im.Warnings...)}
	for _, f := range im.Files {
		r.Files, r.Rows = append(r.Files, InputFile{f.Path, f.Format, f.Rows, f.Columns, f.Ignored}), r.Rows+f.Rows
	}
	im.countRows(&r)
	if im.CheckIns || im.settings.Dwell > 0 {
		r.DwellSeconds = seconds(im.dwell)
	}
	if !im.CheckIns && im.Kind != source.Waypoints {
		r.MaxGapSeconds = seconds(im.maxGap)
	}
	if im.coverage != nil {
		if r.Radius = im.radius(); im.settings.APs == "" {
			r.MinDwellSeconds = seconds(im.minDwell())
		}
	}
	r.Aliens = len(result.Users) - len(result.traced)
	r.Subscribers = r.Users - r.Aliens
	r.AddedOwners = len(result.traced) - r.Subscribers
	covered := int64(0)
	for _, stays := range im.stays {
		if len(stays) == 0 {
			r.NeverCovered++
		}
		for _, s := range stays {
			covered += int64(s.Slots)
		}
	}
	r.CoveredShare = float64(covered) / (float64(r.Users) * float64(r.Slots))
	return r
}

func (im *importer) countRows(r *Report) {
	r.Used = r.Rows
	for reason, tally := range im.Tallies {
		if tally.Rows == 0 {
			continue
		}
		c := Count{Reason: reasons[reason].word, Meaning: reasons[reason].meaning, Rows: tally.Rows}
		c.File, c.Line = im.Locate(tally.First)
		verb := "dropped"
		switch reason := source.Reason(reason); {
		case reason < source.Simultaneous:
			r.Dropped, r.Used = append(r.Dropped, c), r.Used-c.Rows
		case reason < source.Conflict:
			r.Merged, r.Used = append(r.Merged, c), r.Used-c.Rows
		default:
			r.Adjusted, verb = append(r.Adjusted, c), "adjusted"
		}
		if reasons[reason].warn {
			r.Warnings = append(r.Warnings, fmt.Sprintf("%s:%d: %s %d row(s), of which this is the first: %s", c.File, c.Line, verb, c.Rows, im.explain(c)))
		}
	}
}

// explain adds the first stray time to that count's meaning.
func (im *importer) explain(c Count) string {
	if c.Reason != reasons[source.Stray].word {
		return c.Meaning
	}
	return c.Meaning + "; its time is " + im.show(im.firstStray) + ", and a --from or --to beyond it would keep it"
}

// losses lists the rows that were dropped, for the end of an error message.
func (im *importer) losses() string {
	var r Report
	im.countRows(&r)
	var text strings.Builder
	for _, c := range r.Dropped {
		fmt.Fprintf(&text, "; dropped %d row(s) %s, from %s:%d", c.Rows, c.Meaning, c.File, c.Line)
	}
	return text.String()
}

func seconds(milliseconds int64) float64 { return float64(milliseconds) / clock.Second }
