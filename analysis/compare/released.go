package compare

import "github.com/wcnsim/wcnsim/data/progress"

// watch joins Watch and Progress.
func (s Settings) watch() progress.Func {
	if s.Progress == nil {
		return s.Watch
	}
	var total float64
	return s.Watch.And(func(r progress.Report) { total = float64(r.Total) }).And(progress.Steps(func(slots int64) { s.Progress(float64(slots) / total) }))
}
