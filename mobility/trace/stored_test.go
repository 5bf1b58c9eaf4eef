package trace

import (
	"bytes"
	"encoding/binary"
	"hash/crc32"
	"os"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/wcnsim/wcnsim/mobility"
)

const storedSample = "testdata/version1.wcnt"

func sample(zone *time.Location) *Slotted {
	return &Slotted{Users: []string{"007", "é", "idle"}, APs: []string{"A", "B"}, Trace: &mobility.Trace{
		Start: time.Date(2024, 5, 6, 8, 0, 0, 0, zone), SlotLength: 5 * time.Minute, Slots: 200_000,
		Stays: [][]mobility.Stay{{{First: 0, Slots: 200_000, AP: 0}}, {{First: 3, Slots: 2, AP: 1}, {First: 150_000, Slots: 1, AP: 0}}, nil},
	}}
}

func same(a, b *Slotted) bool {
	return a.Trace.Start.Format(time.RFC3339Nano) == b.Trace.Start.Format(time.RFC3339Nano) && slices.Equal(a.Users, b.Users) && slices.Equal(a.APs, b.APs) &&
		a.Trace.SlotLength == b.Trace.SlotLength && a.Trace.Slots == b.Trace.Slots && reflect.DeepEqual(a.Trace.Stays, b.Trace.Stays)
}

func stored(t testing.TB, s *Slotted) []byte {
	var out bytes.Buffer
	if err := Write(&out, s); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestVersion1StaysReadable(t *testing.T) {
	s, err := ReadFile(storedSample)
	if err != nil || !same(s, sample(time.FixedZone("", 2*3600))) || s.Trace.Start.Location().String() != "Europe/Rome" {
		t.Errorf("got %+v, %v", s, err)
	}
}

func TestStoredTraceReadsBackAndIsSmall(t *testing.T) {
	for _, zone := range []*time.Location{time.UTC, time.FixedZone("UTC-03:30", -12600)} {
		data := stored(t, sample(zone))
		if s, err := Parse("f", data); err != nil || !same(s, sample(zone)) || len(data) > 100 {
			t.Errorf("in %v: %d bytes gave %+v, %v", zone, len(data), s, err)
		}
	}
}

func TestDamageIsNoticed(t *testing.T) {
	data := stored(t, sample(time.UTC))
	for i := range data {
		changed := slices.Clone(data)
		changed[i] ^= 1
		_, flipped := Parse("f", changed)
		if _, cut := Parse("f", data[:i]); flipped == nil || cut == nil {
			t.Errorf("at byte %d: %v, %v", i, flipped, cut)
		}
	}
	data[len(storedMagic)] += 2
	if _, err := Parse("f", data); err == nil || !strings.Contains(err.Error(), "version 3") {
		t.Errorf("a newer version gave %v", err)
	}
	twins := sample(time.UTC)
	twins.Users[1] = twins.Users[0]
	if Write(new(bytes.Buffer), twins) == nil {
		t.Error("two users of one id were stored")
	}
}

// FuzzParse gives each input a right checksum, so that the fields are reached.
func FuzzParse(f *testing.F) {
	data, err := os.ReadFile(storedSample)
	if err != nil {
		f.Fatal(err)
	}
	f.Add(data[:len(data)-crc32.Size])
	f.Fuzz(func(t *testing.T, body []byte) {
		s, err := Parse("f", binary.LittleEndian.AppendUint32(slices.Clone(body), crc32.ChecksumIEEE(body)))
		if err != nil {
			return
		}
		if again, err := Parse("f", stored(t, s)); err != nil || !same(s, again) {
			t.Errorf("stored again, it gave %v", err)
		}
	})
}
