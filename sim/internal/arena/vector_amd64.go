//go:build !purego

package arena

import "golang.org/x/sys/cpu"

var hasAVX2 = cpu.X86.HasAVX2 && cpu.X86.HasFMA

func (k *kernel) solve(value, sigma, rate []float64) bool {
	if !hasAVX2 {
		return k.solvePortable(value, sigma, rate)
	}
	return solveAVX2(k, &value[0], &sigma[0], &rate[0], len(value)/Lanes-1, tolerance)
}

func gains(gain, rate, sigma []float64) {
	done := 0
	if hasAVX2 && len(gain) >= 4 {
		done = len(gain) &^ 3
		gainsAVX2(&gain[0], &rate[0], &sigma[0], done, &series)
	}
	gainsPortable(gain[done:], rate[done:], sigma[done:])
}

func (s *Solos) respond(n int) {
	done := 0
	if hasAVX2 && n >= 4 {
		done, _ = n&^3, s.Stake[n-1]
		respondAVX2(s, done)
	}
	s.respondPortable(done, n)
}

//go:noescape
func respondAVX2(s *Solos, n int)

//go:noescape
func solveAVX2(k *kernel, value, sigma, rate *float64, n int, tol float64) bool

//go:noescape
func gainsAVX2(gain, rate, sigma *float64, n int, series *[10]float64)
