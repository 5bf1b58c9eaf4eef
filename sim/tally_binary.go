package sim

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
)

// A stored tally is a tallyHeader and then the float64s of Tally.vectors, all little-endian.
// Version 2 has a tallyExtension between the two. A tally that needs none is stored as version 1.
const tallyVersion = 2

var (
	tallyMagic  = [4]byte{'w', 'c', 'n', 't'}
	storedUnits = []SampleUnit{"", Batches, Rounds, Replications}
)

type tallyHeader struct {
	Magic                        [4]byte
	Version                      uint16
	Unit                         uint8 // an index of storedUnits; 0 for the empty tally
	Counterfactual               bool
	Users, APs                   uint32
	Samples, Slots, Replications float64
}

// tallyExtension is what a network with APs of the operator's or with added owners needs beside the header.
type tallyExtension struct {
	Subscribers              uint32
	ApartSamples, ApartSlots float64
	ApartMean, ApartSpread   [2]float64
}

func (t *Tally) vectors() [][]float64 {
	return [][]float64{t.flows.mean, t.flows.spread, t.lastAlpha.mean, t.lastAlpha.spread, t.visits, t.billSlots, t.met}
}

// MarshalBinary stores the tally exactly, in a versioned form.
func (t *Tally) MarshalBinary() ([]byte, error) { return t.AppendBinary(nil) }

// AppendBinary appends what MarshalBinary returns.
func (t *Tally) AppendBinary(data []byte) ([]byte, error) {
	header := tallyHeader{
		tallyMagic, 1, uint8(slices.Index(storedUnits, t.unit)), t.counterfactual,
		uint32(t.users), uint32(t.aps), t.flows.samples, t.flows.weight, t.lastAlpha.samples,
	}
	if t.subscribers != t.aps || t.apart.samples > 0 {
		header.Version = 2
	}
	data, err := binary.Append(slices.Grow(data, binary.Size(header)+binary.Size(tallyExtension{})+t.storedBytes()), binary.LittleEndian, header)
	if a := &t.apart; err == nil && header.Version == 2 {
		data, err = binary.Append(data, binary.LittleEndian, tallyExtension{uint32(t.subscribers), a.samples, a.weight, [2]float64(a.mean), [2]float64(a.spread)})
	}
	return appendFloats(data, t.vectors()...), err
}

func appendFloats(data []byte, vectors ...[]float64) []byte {
	for _, vector := range vectors {
		for _, x := range vector {
			data = binary.LittleEndian.AppendUint64(data, math.Float64bits(x))
		}
	}
	return data
}

// readFloats fills the vectors from data, which must be long enough, and returns the rest of it.
func readFloats(data []byte, vectors ...[]float64) []byte {
	for _, vector := range vectors {
		for i := range vector {
			vector[i], data = math.Float64frombits(binary.LittleEndian.Uint64(data)), data[8:]
		}
	}
	return data
}

func (s shape) storedBytes() int {
	if s == (shape{}) {
		return 0
	}
	return 8 * (2*s.flowCount() + 3*s.subscribers + s.aps + crowdSizes)
}

// UnmarshalBinary replaces the tally with one that MarshalBinary stored.
func (t *Tally) UnmarshalBinary(data []byte) error {
	var h tallyHeader
	n, err := binary.Decode(data, binary.LittleEndian, &h)
	if err != nil || !bytes.HasPrefix(data, tallyMagic[:]) {
		return errors.New("not a stored tally")
	}
	if h.Version > tallyVersion {
		return fmt.Errorf("the tally has format version %d, and this program reads up to %d", h.Version, tallyVersion)
	}
	data = data[n:]
	x := tallyExtension{Subscribers: h.APs}
	if h.Version == 2 {
		n, err = binary.Decode(data, binary.LittleEndian, &x)
		data = data[n:]
	}
	s := shape{int(h.Users), int(x.Subscribers), int(h.APs), storedUnits[int(h.Unit)%len(storedUnits)], h.Counterfactual}
	if err != nil || int(h.Unit) >= len(storedUnits) || len(data) != s.storedBytes() {
		return errors.New("the stored tally is damaged or cut short")
	}
	if *t = (Tally{}); s == (shape{}) {
		return nil
	}
	*t = newTally(s)
	t.flows.samples, t.flows.weight = h.Samples, h.Slots
	t.apart = moments{x.ApartSamples, x.ApartSlots, x.ApartMean[:], x.ApartSpread[:]}
	t.lastAlpha.samples, t.lastAlpha.weight = h.Replications, h.Replications
	readFloats(data, t.vectors()...)
	return nil
}
