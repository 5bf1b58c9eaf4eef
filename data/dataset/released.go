package dataset

import "github.com/wcnsim/wcnsim/data/progress"

// watch joins Watch and Progress, for an export of that many parts.
func (o ExportOptions) watch(parts int) progress.Func {
	if o.Progress == nil {
		return o.Watch
	}
	told := o.Progress(parts)
	return o.Watch.And(progress.Steps(func(done int64) { told(int(done)) }))
}
