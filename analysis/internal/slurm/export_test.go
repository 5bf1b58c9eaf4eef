package slurm

import (
	"context"
	"testing"
	"time"
)

// Play has a stand-in answer Slurm's commands, under a clock that jumps over every wait. It returns the time that has passed.
func Play(t *testing.T, standIn func(ctx context.Context, stdin, name string, args ...string) (string, error)) *time.Duration {
	passed, start := new(time.Duration), time.Now()
	t.Cleanup(func() { call, now, after = execute, time.Now, time.After })
	call, now = standIn, func() time.Time { return start.Add(*passed) }
	after = func(d time.Duration) <-chan time.Time {
		if *passed += d; *passed > 48*time.Hour {
			t.Fatal("the job never ends")
		}
		return time.After(0)
	}
	return passed
}
