package source

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/wcnsim/wcnsim/data/table"
)

// command is a line of an ns-2 movement file that concerns one node.
type command struct {
	time  float64 // -1 before the simulation starts
	axis  byte    // 'X' or 'Y' sets that coordinate to to.X; 0 is setdest
	to    Fix
	speed float64
	line  int
}

// readNS2 parses the movement commands of ns-2. The file is Tcl, but nothing in it is run.
func (r *reader) readNS2() error {
	prefix, err := r.beginRun(NS2, Waypoints)
	var nodes Names
	var commands [][]command
	for err == nil && r.nextFields() {
		line := r.lines.Bytes()
		if !bytes.Contains(line, []byte("$node_(")) && (bytes.Contains(line, []byte("god_")) || !bytes.Contains(line, []byte("setdest"))) {
			if !bytes.Contains(line, []byte("god_")) {
				r.Count(Unreadable, r.origin(r.lines.Line()))
				err = r.row(r.lines.Line(), nil)
			}
			continue
		}
		node, c, fault := r.parseCommand(line)
		if err = r.row(r.lines.Line(), fault); fault == nil && c.axis != 'Z' {
			n := nodes.Add(append(prefix, node...))
			if int(n) == len(commands) {
				commands = append(commands, nil)
			}
			commands[n] = append(commands[n], c)
		}
	}
	for n := 0; err == nil && n < len(commands); n++ {
		err = r.follow([]byte(nodes.IDs[n]), commands[n])
	}
	return err
}

// parseCommand reads `[$ns_ at T "]$node_(N) set X_ x["]` or `$ns_ at T "$node_(N) setdest x y speed"`.
func (r *reader) parseCommand(line []byte) (node []byte, c command, err error) {
	line, _, _ = bytes.Cut(line, []byte(";"))
	f := bytes.FieldsFunc(line, func(r rune) bool { return r <= ' ' || r == '"' || r == '{' || r == '}' || r == '\\' })
	c = command{time: -1, line: r.lines.Line()}
	timed := len(f) > 3 && bytes.HasPrefix(f[0], []byte("$ns")) && string(f[1]) == "at"
	if timed {
		if err := r.numbers(f[2:], &c.time); err != nil {
			return nil, c, err
		}
		f = f[3:]
	}
	ok := len(f) >= 4 && bytes.HasPrefix(f[0], []byte("$node_(")) && bytes.HasSuffix(f[0], []byte(")")) && len(f[0]) > len("$node_()")
	switch {
	case ok && len(f) == 4 && string(f[1]) == "set" && slices.Contains([]string{"X_", "Y_", "Z_"}, string(f[2])):
		c.axis, err = f[2][0], r.numbers(f[3:], &c.to.X)
	case ok && len(f) == 5 && string(f[1]) == "setdest":
		err = r.numbers(f[2:], &c.to.X, &c.to.Y, &c.speed)
	default:
		return nil, c, r.lines.Errorf("expected a node's 'set X_ x' or 'setdest x y speed' with plain numbers, found %s", table.Quote(line))
	}
	if err == nil && (c.speed < 0 || timed && c.time < 0) {
		err = r.lines.Errorf("the time or the speed is negative")
	}
	if !timed && c.axis == 0 {
		c.time = 0
	}
	return f[0][len("$node_(") : len(f[0])-1], c, err
}

// follow turns a node's commands into waypoints. A new command interrupts the movement under way.
func (r *reader) follow(user []byte, commands []command) error {
	slices.SortStableFunc(commands, func(a, b command) int {
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(b.axis, a.axis)) // positions are set before moving
	})
	at := Fix{math.NaN(), math.NaN()}
	for i, c := range commands {
		now, next := max(c.time, 0), math.Inf(1)
		if i+1 < len(commands) {
			next = max(commands[i+1].time, 0)
		}
		placed := !math.IsNaN(at.X + at.Y)
		if placed {
			if err := r.addWaypoint(user, now, at, c.line); err != nil {
				return err
			}
		}
		switch distance := math.Hypot(c.to.X-at.X, c.to.Y-at.Y); {
		case c.axis == 'X':
			at.X = c.to.X
		case c.axis == 'Y':
			at.Y = c.to.X
		case !placed:
			return table.Errorf(r.file.Path, c.line, "the node moves before 'set X_' and 'set Y_' have placed it")
		case c.speed > 0 && distance > 0:
			arrival := now + distance/c.speed
			share := min(1, (next-now)*c.speed/distance)
			at, now = Fix{at.X + share*(c.to.X-at.X), at.Y + share*(c.to.Y-at.Y)}, min(arrival, next)
		}
		if !math.IsNaN(at.X + at.Y) {
			if err := r.addWaypoint(user, now, at, c.line); err != nil {
				return err
			}
		}
	}
	if math.IsNaN(at.X + at.Y) {
		return table.Errorf(r.file.Path, commands[0].line, "the node lacks 'set X_' or 'set Y_'")
	}
	return nil
}
