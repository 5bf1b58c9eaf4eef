//go:build !linux

package main

import "os/exec"

// runForPeak runs a command. Its peak memory is measured on Linux only.
func runForPeak(cmd *exec.Cmd) (float64, error) { return 0, cmd.Run() }
