package job

import (
	"fmt"
	"os"
	"path/filepath"
	"strconv"
	"strings"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// maxShards is above the size of any job array in use.
const maxShards = 100_000

// Shard is one of Count consecutive shares of a run's replications or a sweep's points.
type Shard struct {
	Index, Count int // Index counts from 1

	// After is how many replications or points are done already and belong to no shard.
	// A Slurm job sets it when it extends a folder.
	After int
}

// ParseShard reads "i/n".
func ParseShard(text string) (Shard, error) {
	index, count, _ := strings.Cut(text, "/")
	i, errIndex := strconv.Atoi(index)
	n, errCount := strconv.Atoi(count)
	if s := (Shard{Index: i, Count: n}); errIndex == nil && errCount == nil && s.valid() {
		return s, nil
	}
	return Shard{}, dataset.Refusef("shard %q is not i/n with 1 ≤ i ≤ n ≤ %d, such as 2/8", text, maxShards)
}

func (s Shard) valid() bool {
	return s.Index >= 1 && s.Index <= s.Count && s.Count <= maxShards && s.After >= 0
}

// String returns "i/n", or nothing for the zero Shard.
func (s Shard) String() string {
	if s.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", s.Index, s.Count)
}

// Range returns which of total units the shard does: those from first up to, but not including, end.
func (s Shard) Range(total int) (first, end int) {
	if s.Count == 0 {
		return 0, total
	}
	left := max(total-s.After, 0)
	return s.After + left*(s.Index-1)/s.Count, s.After + left*s.Index/s.Count
}

// FindShards puts the shards inside a folder in its place, and reports whether most of all are of a sweep.
// Anything else stays, for the merge to name.
func FindShards(folders []string) (dirs []string, sweeps bool) {
	lead := 0
	isShard := func(dir string) bool {
		m, err := dataset.ReadManifest(dir)
		if err != nil || m.Shard == "" {
			return false
		}
		if lead--; m.Command == "sweep" {
			lead += 2
		}
		return true
	}
	for _, arg := range folders {
		before := len(dirs)
		if !isShard(arg) {
			entries, _ := os.ReadDir(arg) // what is no folder is named by the merge
			for _, e := range entries {
				if inner := filepath.Join(arg, e.Name()); isShard(inner) {
					dirs = append(dirs, inner)
				}
			}
		}
		if len(dirs) == before {
			dirs = append(dirs, arg)
		}
	}
	return dirs, lead > 0
}
