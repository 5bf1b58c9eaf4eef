package sweep

import "github.com/wcnsim/wcnsim/data/progress"

// watch joins Watch and Progress.
func (o Options) watch() progress.Func {
	if o.Progress == nil {
		return o.Watch
	}
	return o.Watch.And(progress.Steps(func(points int64) { o.Progress(int(points)) }))
}
