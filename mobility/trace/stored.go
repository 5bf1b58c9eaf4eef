package trace

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"io/fs"
	"math"
	"os"
	"time"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility"
)

const (
	storedMagic   = "wcntrace"
	storedVersion = 2 // which adds the skips; a trace without any is stored as version 1
	maxZoneOffset = 24 * 3600
)

// Slotted is a trace with the ids of its users and APs. Trace.Stays is indexed like Users,
// and the AP of a stay is an index into APs.
type Slotted struct {
	Users, APs []string
	Trace      *mobility.Trace
}

// check reports the first thing that makes the trace unusable.
func (s *Slotted) check() error {
	switch {
	case s.Trace == nil || len(s.Trace.Stays) != len(s.Users):
		return errors.New("every user needs one id and one list of stays")
	case s.Trace.Slots > math.MaxInt32:
		return errors.New("the trace has too many slots")
	}
	for _, ids := range [][]string{s.Users, s.APs} {
		seen := make(map[string]struct{}, len(ids))
		for i, id := range ids {
			if seen[id] = struct{}{}; len(seen) <= i {
				return fmt.Errorf("the id %q is used twice", id)
			}
		}
	}
	return s.Trace.Check(len(s.APs))
}

// Write stores a trace, run-length coded. Equal traces give equal bytes.
func Write(out io.Writer, s *Slotted) error {
	if err := s.check(); err != nil {
		return err
	}
	b := []byte(storedMagic)
	number := func(n int) { b = binary.AppendUvarint(b, uint64(n)) }
	text := func(t string) { number(len(t)); b = append(b, t...) }
	number(1 + min(len(s.Trace.Skips), 1))
	start := s.Trace.Start
	_, offset := start.Zone()
	b = binary.AppendVarint(b, start.Unix())
	number(start.Nanosecond())
	text(zoneName(start.Location()))
	b = binary.AppendVarint(b, int64(offset))
	b = binary.AppendVarint(b, int64(s.Trace.SlotLength))
	number(s.Trace.Slots)
	for _, ids := range [][]string{s.Users, s.APs} {
		number(len(ids))
		for _, id := range ids {
			text(id)
		}
	}
	for _, stays := range s.Trace.Stays {
		number(len(stays))
		end := int32(0)
		for _, stay := range stays {
			number(int(stay.First - end))
			number(int(stay.Slots))
			number(int(stay.AP))
			end = stay.First + stay.Slots
		}
	}
	if skips := s.Trace.Skips; len(skips) > 0 {
		number(len(skips))
		for _, skip := range skips {
			number(skip.Before)
			number(skip.Slots)
		}
	}
	_, err := out.Write(binary.LittleEndian.AppendUint32(b, crc32.ChecksumIEEE(b)))
	return err
}

// zoneName returns a zone's name in the IANA database, or "" if only its offset can be kept.
func zoneName(zone *time.Location) string {
	name := zone.String()
	if _, err := time.LoadLocation(name); err != nil || name == "Local" {
		return ""
	}
	return name
}

// ReadFile reads a stored trace. Its errors are of type *table.Error.
func ReadFile(path string) (*Slotted, error) {
	data, err := os.ReadFile(path)
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		return nil, table.Errorf(path, 0, "%v", pathErr.Err)
	}
	return Parse(path, data)
}

// Parse is [ReadFile] on the content of a file, which messages call name.
func Parse(name string, data []byte) (*Slotted, error) {
	if !bytes.HasPrefix(data, []byte(storedMagic)) {
		return nil, table.Errorf(name, 0, "this is not a stored trace: make one with 'wcnsim trace import'")
	}
	d := decoder{rest: data[len(storedMagic):]}
	version := d.number(math.MaxInt32)
	if version > storedVersion {
		return nil, table.Errorf(name, 0, "the trace has format version %d, and this wcnsim reads up to %d: upgrade wcnsim", version, storedVersion)
	}
	body := len(data) - crc32.Size
	if len(d.rest) < crc32.Size || crc32.ChecksumIEEE(data[:body]) != binary.LittleEndian.Uint32(data[body:]) {
		return nil, table.Errorf(name, 0, "the trace is damaged or cut short: its checksum is wrong")
	}
	d.rest = d.rest[:len(d.rest)-crc32.Size]
	s, err := d.slotted(version)
	if err != nil {
		return nil, table.Errorf(name, 0, "the trace is unusable: %v", err)
	}
	return s, nil
}

// decoder reads the fields of a stored trace. After a fault it gives zeros.
type decoder struct {
	rest   []byte
	failed bool
}

func (d *decoder) slotted(version int) (*Slotted, error) {
	seconds, nanoseconds := d.signed(1<<40), d.number(1e9-1)
	name, offset := d.text(), d.signed(maxZoneOffset)
	zone := time.FixedZone("", int(offset))
	if name != "" {
		var err error
		if zone, err = time.LoadLocation(name); err != nil || name == "Local" {
			return nil, fmt.Errorf("its time zone %q is unknown", name)
		}
	}
	t := &mobility.Trace{Start: time.Unix(seconds, int64(nanoseconds)).In(zone)}
	t.SlotLength = time.Duration(d.signed(math.MaxInt64))
	t.Slots = d.number(math.MaxInt32)
	s := &Slotted{Users: d.ids(), APs: d.ids(), Trace: t}
	t.Stays = make([][]mobility.Stay, len(s.Users))
	for u := range t.Stays {
		t.Stays[u] = d.stays(t.Slots)
	}
	if version >= 2 {
		t.Skips = make([]mobility.Skip, d.number(len(d.rest)/2))
		for i := range t.Skips {
			t.Skips[i] = mobility.Skip{Before: d.number(t.Slots), Slots: d.number(math.MaxInt32)}
		}
	}
	if d.failed || len(d.rest) > 0 {
		return nil, errors.New("a field is out of range")
	}
	return s, s.check()
}

// number reads a number from 0 to most. Counts are bounded by the bytes left, so that no
// file makes the reader allocate far more than its own size.
func (d *decoder) number(most int) int {
	x, n := binary.Uvarint(d.rest)
	if n <= 0 || most < 0 || x > uint64(most) {
		d.rest, d.failed = nil, true
		return 0
	}
	d.rest = d.rest[n:]
	return int(x)
}

func (d *decoder) signed(most int64) int64 {
	x, n := binary.Varint(d.rest)
	if n <= 0 || x > most || x < -most {
		d.rest, d.failed = nil, true
		return 0
	}
	d.rest = d.rest[n:]
	return x
}

func (d *decoder) text() string {
	n := d.number(len(d.rest))
	if n > len(d.rest) {
		d.rest, d.failed = nil, true
		return ""
	}
	text := string(d.rest[:n])
	d.rest = d.rest[n:]
	return text
}

func (d *decoder) ids() []string {
	ids := make([]string, d.number(len(d.rest)))
	for i := range ids {
		ids[i] = d.text()
	}
	return ids
}

func (d *decoder) stays(slots int) []mobility.Stay {
	n := d.number(len(d.rest) / 3)
	if n == 0 {
		return nil
	}
	stays := make([]mobility.Stay, n)
	end := 0
	for i := range stays {
		first := end + d.number(slots-end)
		end = first + d.number(slots-first)
		stays[i] = mobility.Stay{First: int32(first), Slots: int32(end - first), AP: int32(d.number(math.MaxInt32))}
	}
	return stays
}
