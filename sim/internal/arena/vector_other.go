//go:build !amd64 || purego

package arena

func (k *kernel) solve(value, sigma, rate []float64) bool { return k.solvePortable(value, sigma, rate) }

func gains(gain, rate, sigma []float64) { gainsPortable(gain, rate, sigma) }

func (s *Solos) respond(n int) { s.respondPortable(0, n) }
