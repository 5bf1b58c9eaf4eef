package sim

import (
	"testing"

	"github.com/wcnsim/wcnsim/agents"
)

// BenchmarkRun is for profiling the slot loop. cmd/wcnbench measures whole processes.
func BenchmarkRun(b *testing.B) {
	for _, size := range []struct {
		name        string
		aps, aliens int
	}{{"tiny", 2, 1}, {"sparse", 10_000, 10_000}, {"crowded", 50, 950}} {
		plain := randomModel(1, size.aps, size.aliens, 8)
		learning := plain
		learning.Learning = agents.FictitiousPlay{Gamma: 0.05}
		for i, m := range []Model{plain, learning} {
			b.Run(size.name+[]string{"/plain", "/learning"}[i], func(b *testing.B) {
				users := size.aps + size.aliens
				s := Settings{Slots: 4_000_000 / users, Workers: 1}
				for b.Loop() {
					simulate(b, m, s)
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(b.N*s.Slots*users), "ns/agent-slot")
			})
		}
	}
}
