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
// Version 2 has a tallyExtension between the two, and version 3 a tallyWhole after that.
const tallyVersion = 3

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

// tallyWhole is what plans beyond Linus and Bill need, and the welfare.
type tallyWhole struct {
	Choices        uint32
	Samples, Slots float64
	Mean, Spread   [wholeCount]float64
}

func (t *Tally) vectors() [][]float64 {
	return [][]float64{t.flows.mean, t.flows.spread, t.lastAlpha.mean, t.lastAlpha.spread, t.visits, t.planSlots, t.met}
}

// MarshalBinary stores the tally exactly, in a versioned form.
func (t *Tally) MarshalBinary() ([]byte, error) { return t.AppendBinary(nil) }

// AppendBinary appends what MarshalBinary returns.
func (t *Tally) AppendBinary(data []byte) ([]byte, error) {
	header := tallyHeader{
		tallyMagic, tallyVersion, uint8(slices.Index(storedUnits, t.unit)), t.counterfactual,
		uint32(t.users), uint32(t.aps), t.flows.samples, t.flows.weight, t.lastAlpha.samples,
	}
	x, w := tallyExtension{Subscribers: uint32(t.subscribers), ApartSamples: t.apart.samples, ApartSlots: t.apart.weight}, tallyWhole{Choices: uint32(t.choices), Samples: t.whole.samples, Slots: t.whole.weight}
	copy(x.ApartMean[:], t.apart.mean)
	copy(x.ApartSpread[:], t.apart.spread)
	copy(w.Mean[:], t.whole.mean)
	copy(w.Spread[:], t.whole.spread)
	head := struct {
		tallyHeader
		tallyExtension
		tallyWhole
	}{header, x, w}
	data, err := binary.Append(slices.Grow(data, binary.Size(head)+t.storedBytes()), binary.LittleEndian, head)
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
	return 8 * (2*s.flowCount() + 3*s.choices + s.aps + crowdSizes)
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
	if h.Version >= 2 {
		n, err = binary.Decode(data, binary.LittleEndian, &x)
		data = data[n:]
	}
	w := tallyWhole{Choices: x.Subscribers}
	if h.Version >= 3 && err == nil {
		n, err = binary.Decode(data, binary.LittleEndian, &w)
		data = data[n:]
	}
	s := shape{int(h.Users), int(x.Subscribers), int(h.APs), int(w.Choices), storedUnits[int(h.Unit)%len(storedUnits)], h.Counterfactual}
	if err != nil || int(h.Unit) >= len(storedUnits) || len(data) != s.storedBytes() || s.choices < s.subscribers {
		return errors.New("the stored tally is damaged or cut short")
	}
	if *t = (Tally{}); s == (shape{}) {
		return nil
	}
	*t = newTally(s)
	t.flows.samples, t.flows.weight = h.Samples, h.Slots
	t.apart = moments{x.ApartSamples, x.ApartSlots, x.ApartMean[:], x.ApartSpread[:]}
	t.whole = moments{w.Samples, w.Slots, w.Mean[:], w.Spread[:]}
	t.lastAlpha.samples, t.lastAlpha.weight = h.Replications, h.Replications
	readFloats(data, t.vectors()...)
	return nil
}
