package mobility

// NewRhythm is [NewRhythmWithHomes] for a network in which user k is at home at AP k.
//
// Deprecated: That is wrong for an Alien where the operator has APs. Use NewRhythmWithHomes.
func NewRhythm(p *Patterns, activity []float64) (*Rhythm, error) {
	return NewRhythmWithHomes(p, func(user int) int { return user }, activity, 0)
}
