package validate

import (
	"github.com/wcnsim/wcnsim/data/progress"
	"github.com/wcnsim/wcnsim/sim"
)

// watch joins Watch and Progress, for a run of that size.
func (s Settings) watch(size sim.Settings) progress.Func {
	if s.Progress == nil {
		return s.Watch
	}
	told := s.Progress(size.TotalSlots())
	if told == nil {
		return s.Watch
	}
	return s.Watch.And(progress.Steps(func(slots int64) { told(int(slots)) }))
}
