package main

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/wcnsim/wcnsim/data/progress"
)

func TestProgressShowsTheTimeLeftBeforeOnePercent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var out strings.Builder
		b := &bar{out: &out}
		meter := progress.Func(b.show).Start("working", 3601)
		time.Sleep(time.Second)
		meter.Add(1)
		if !strings.Contains(out.String(), "[1s:1h0m0s]") {
			t.Errorf("after one second's work of 3,601 the bar is %q", out.String())
		}
		b.wipe()
		if !strings.HasSuffix(out.String(), " \r") {
			t.Errorf("the bar was not wiped: %q", out.String())
		}
	})
}
