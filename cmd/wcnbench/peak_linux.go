package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"time"
)

// runForPeak runs a command and returns its peak resident memory in MiB. It watches
// the process's own high-water mark: the one that wait reports starts from the parent's.
func runForPeak(cmd *exec.Cmd) (float64, error) {
	if err := cmd.Start(); err != nil {
		return 0, err
	}
	status, done := fmt.Sprintf("/proc/%d/status", cmd.Process.Pid), make(chan error)
	go func() { done <- cmd.Wait() }()
	tick, peakKiB := time.NewTicker(10*time.Millisecond), 0.0
	defer tick.Stop()
	for {
		select {
		case err := <-done:
			return peakKiB / 1024, err
		case <-tick.C:
			text, _ := os.ReadFile(status) // it is gone once the process ends
			if _, rest, ok := bytes.Cut(text, []byte("VmHWM:")); ok {
				_, _ = fmt.Sscan(string(rest), &peakKiB)
			}
		}
	}
}
