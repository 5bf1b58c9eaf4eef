package main

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"
)

func TestViewWritesOnePageAndLosesNone(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	mustRun(t, "validate", "five", "--set", "learning=experience", "--slots", "50", "--replications", "200", "--out", dir)
	var written struct {
		Page  string
		Bytes int
	}
	if err := json.Unmarshal([]byte(mustRun(t, "view", dir, "--json").stdout), &written); err != nil {
		t.Fatal(err)
	}
	if page := reportRead(t, dir, "view.html"); written.Bytes != len(page) || written.Page != filepath.Join(dir, "view.html") || strings.Contains(page, dir) {
		t.Errorf("it says %+v of a page of %d bytes, or the page tells where it was made", written, len(page))
	}
	wcnsim(t, "view", dir).wantBadInput(t, "view.html", "--force")
	mustRun(t, "view", dir, "--force", "--replication", "3")
	wcnsim(t, "view", dir, "--force", "--seed", "2").wantBadInput(t, "--seed does not apply")
	wcnsim(t, "view", "five", "--out", dir).wantBadInput(t, "name of a file")
	wcnsim(t, "view", "five", "--replications", "2").wantBadInput(t, "--replication")

	sweep := filepath.Join(t.TempDir(), "sweep")
	mustRun(t, "sweep", "small", "--vary", "price=1,2", "--method", "solver", "--out", sweep)
	wcnsim(t, "view", sweep).wantBadInput(t, "no slots to play")
}
