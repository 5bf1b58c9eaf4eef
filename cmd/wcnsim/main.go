// Command wcnsim simulates, solves and prices community Wi-Fi networks.
// Run "wcnsim help" for its commands.
package main

import (
	"context"
	"os"
	"os/signal"
	"runtime"
	"syscall"
	"time"
	_ "time/tzdata" // --tz works where the system has no zone files
)

func main() {
	// This is never touched, so it takes no memory. For a moment it counts as live heap,
	// which spares a short run the many collections of a heap that is still tiny.
	headroom := make([]byte, 24<<20)
	time.AfterFunc(200*time.Millisecond, func() { runtime.KeepAlive(headroom) })

	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	os.Exit(run(ctx, os.Args[1:], os.Stdout, os.Stderr))
}
