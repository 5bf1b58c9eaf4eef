package main

import (
	"errors"
	"strconv"
	"strings"
)

// shareFlag is a flag for a share below 1, written as 0.5% or as 0.005.
type shareFlag struct {
	value  float64
	orZero bool // 0 is allowed
}

func (s *shareFlag) Type() string   { return "share" }
func (s *shareFlag) String() string { return strconv.FormatFloat(s.value, 'g', -1, 64) }

func (s *shareFlag) Set(text string) error {
	if number, percent := strings.CutSuffix(strings.TrimSpace(text), "%"); percent {
		text = strings.TrimSpace(number) + "e-2" // exact, which a division is not
	}
	v, err := strconv.ParseFloat(text, 64)
	if inRange := v > 0 && v < 1 || v == 0 && s.orZero; err != nil || !inRange {
		return errors.New("not a share between 0 and 100%, such as 0.5% or 0.005")
	}
	s.value = v
	return nil
}
