package paper

import "github.com/wcnsim/wcnsim/data/progress"

// watch joins Watch and Progress.
func (s Settings) watch() progress.Func {
	if s.Progress == nil {
		return s.Watch
	}
	return s.Watch.And(func(r progress.Report) { s.Progress(int(r.Done), int(r.Total)) })
}
