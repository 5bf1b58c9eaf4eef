package progress

// Report says how far one phase of some work has come. Done never falls within a phase.
type Report struct {
	Phase string // such as "simulating"

	// Done and Total count steps of about equal cost. Total may be an estimate that changes,
	// and is 0 while there is none.
	Done, Total int64
}

// Func receives reports. Calls never overlap. A nil Func is allowed, and hears nothing.
type Func func(Report)

// Meter counts the steps of one phase, and reports each change. One goroutine at a time may use it.
type Meter struct {
	Report
	watch Func
}

// Start reports that a phase of that many steps begins.
func (f Func) Start(phase string, total int64) *Meter {
	m := &Meter{Report{Phase: phase, Total: total}, f}
	m.Add(0)
	return m
}

// Add reports that so many more steps are done.
func (m *Meter) Add(steps int64) {
	if m.Done += steps; m.watch != nil {
		m.watch(m.Report)
	}
}

// Reach reports that so many steps are done in all. It never goes back.
func (m *Meter) Reach(done int64) { m.Add(max(done-m.Done, 0)) }

// Steps returns a Func that hands each advance of one phase to add, as the number of new steps.
// With the Add of a Meter, it makes a piece of work count toward a larger one.
func Steps(add func(steps int64)) Func {
	var done int64
	return func(r Report) {
		if r.Done > done {
			add(r.Done - done)
			done = r.Done
		}
	}
}

// And returns a Func that tells both.
func (f Func) And(other Func) Func {
	if f == nil {
		return other
	}
	return func(r Report) {
		if f(r); other != nil {
			other(r)
		}
	}
}
