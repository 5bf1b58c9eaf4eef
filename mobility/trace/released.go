package trace

import (
	"strings"

	"github.com/wcnsim/wcnsim/data/progress"
)

// watch joins Watch and Progress.
func (s *Settings) watch() progress.Func {
	if s.Progress == nil {
		return s.Watch
	}
	return s.Watch.And(func(r progress.Report) {
		if strings.HasPrefix(r.Phase, "reading") {
			s.Progress(r.Done, r.Total)
		}
	})
}
