package geo

import (
	"cmp"
	"slices"
	"sync"
)

const (
	maxSpots    = 1 << 20 // bounds the memory of a Dwell; past it, the less used half is forgotten
	batchPauses = 1 << 15
)

// spot is time spent around one point.
type spot struct {
	centre Point // the mean position, weighted by time
	time   int64
}

func (s *spot) add(p Point, time int64) {
	s.time += time
	s.centre = s.centre.Toward(p, float64(time)/float64(s.time))
}

// Dwell sums the time for which people pause, on a grid of half the radius. A pause is a
// stretch of at least MinPause within the radius of where it began.
type Dwell struct {
	Radius   float64
	MinPause int64

	anchor Point
	pause  spot
	until  int64

	// Pauses are entered in the grid a batch at a time and in order, by a goroutine that
	// runs while the next batch is gathered.
	batch, spare []spot
	entering     sync.WaitGroup
	origin       Point // the first pause, so that a shifted trace gives shifted APs
	index        map[uint64]int32
	spots        []spot
	cells        []uint64 // by spot: the key of its cell
}

// Stay adds a stretch at one position. One person's stretches come in order, and then Leave.
func (d *Dwell) Stay(p Point, from, to int64) {
	if d.pause.time == 0 || from != d.until || p.Distance(d.anchor) > d.Radius {
		d.Leave()
		d.anchor = p
	}
	d.pause.add(p, to-from)
	d.until = to
}

// Leave ends the current pause.
func (d *Dwell) Leave() {
	pause := d.pause
	if d.pause = (spot{}); pause.time == 0 || pause.time < d.MinPause {
		return
	}
	if d.batch = append(d.batch, pause); len(d.batch) == batchPauses {
		d.flush()
	}
}

func (d *Dwell) flush() {
	d.entering.Wait()
	full := d.batch
	d.batch, d.spare = d.spare[:0], full
	d.entering.Go(func() {
		for _, pause := range full {
			d.enter(pause)
		}
	})
}

func (d *Dwell) enter(pause spot) {
	if d.index == nil {
		d.origin, d.index = pause.centre, map[uint64]int32{}
	}
	c := cellOf(pause.centre, d.origin, d.Radius/2).key()
	i, ok := d.index[c]
	if !ok {
		if len(d.spots) == maxSpots {
			d.forget()
		}
		i = int32(len(d.spots))
		d.index[c], d.spots, d.cells = i, append(d.spots, spot{}), append(d.cells, c)
	}
	d.spots[i].add(pause.centre, pause.time)
}

func (d *Dwell) forget() {
	times := make([]int64, len(d.spots))
	for i, s := range d.spots {
		times[i] = s.time
	}
	slices.Sort(times)
	median, kept := times[len(times)/2], 0
	clear(d.index)
	for i, s := range d.spots {
		if s.time > median || s.time == median && kept < maxSpots/4 {
			d.spots[kept], d.cells[kept], d.index[d.cells[i]] = s, d.cells[i], int32(kept)
			kept++
		}
	}
	d.spots, d.cells = d.spots[:kept], d.cells[:kept]
}

// Place adds up to most sites to c: one at each spot with at least minTime that no site
// covers yet, the most used first. It uses the Dwell up.
func (d *Dwell) Place(c *Coverage, minTime int64, most int) {
	d.Leave()
	d.flush()
	d.entering.Wait()
	var ranks [][2]int64 // minus the time, and the spot
	for i, s := range d.spots {
		if s.time >= minTime {
			ranks = append(ranks, [2]int64{-s.time, int64(i)})
		}
	}
	slices.SortFunc(ranks, func(a, b [2]int64) int { return cmp.Or(cmp.Compare(a[0], b[0]), cmp.Compare(a[1], b[1])) })
	for _, rank := range ranks {
		if centre := d.spots[rank[1]].centre; most > 0 && c.Find(centre) < 0 {
			c.Add(Site{centre, d.Radius})
			most--
		}
	}
	d.index, d.spots, d.cells = nil, nil, nil
}
