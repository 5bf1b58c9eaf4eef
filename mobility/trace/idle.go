package trace

import (
	"errors"

	"github.com/wcnsim/wcnsim/mobility/trace/internal/source"
)

func (s *Settings) infersHomes() bool {
	return s.Homes == "" || s.Homes == inferHomes || s.Homes == residents && s.HomeTable == ""
}

// checkSettings lets no setting be ignored. It refuses one that shows the trace to be other than the caller thinks, and warns
// of one that is not needed, so that a script may pass the same to many traces. Package source checks the settings of reading.
func (im *importer) checkSettings() error {
	s := im.settings
	var checkIns, held bool
	for v := range im.Visits.All() {
		checkIns = checkIns || v.What.Event == source.CheckIn
		held = held || v.What.Event == source.Join || v.What.Event == source.Open
	}
	fixes := im.Kind != source.Places && im.Kind != source.Waypoints && im.Spots == nil && !im.CheckIns
	night := s.Night != "" && s.Night != defaultNight
	if im.Kind == source.Places && (s.APs != "" || s.Radius != 0 || s.MinDwell != 0 || s.MaxAPs != 0) {
		return errors.New("--aps, --radius, --min-dwell and --max-aps apply to positions, and this trace names its places")
	}
	for _, c := range []struct {
		idle    bool
		warning string
	}{
		{s.APs != "" && (s.MinDwell != 0 || s.MaxAPs != 0), "--min-dwell and --max-aps changed nothing, since --aps has listed the APs"},
		{s.MaxGap != 0 && !held && !fixes, "--max-gap changed nothing, since no record is held until the next"},
		{s.Dwell != 0 && !im.CheckIns && !checkIns, "--dwell changed nothing, since there is no check-in and no session of no length"},
		{night && !s.infersHomes(), "--night changed nothing, since --homes or --home-table has settled the homes"},
		{night && !im.hasNights(), "--night changed nothing, since the times have no nights"},
		{s.Zone != "" && !im.calendar, "--tz changed nothing, since the times have no dates"},
	} {
		if c.idle {
			im.Warnf("%s", c.warning)
		}
	}
	return nil
}

// checkOutcome warns of the settings that only the finished report shows to have been idle.
func (s *Settings) checkOutcome(r *Report) {
	if s.SkipEmptyDays && len(r.EmptyDays) == 0 {
		r.Warnings = append(r.Warnings, "--skip-empty-days changed nothing, since no date is without a record")
	}
	if s.BillProbability != nil && r.Subscribers == 0 {
		r.Warnings = append(r.Warnings, "--bill-probability changed nothing, since no traced user subscribes")
	}
}
