package slurm

import (
	"cmp"
	"context"
	"crypto/rand"
	"encoding/json"
	"io"
	"os"
	"path/filepath"
	"regexp"
	"slices"

	"github.com/wcnsim/wcnsim/data/dataset"
)

const (
	defaultTasks = 100
	planVersion  = 1
	planName     = "plan.json"
)

// plan is how the work was split. It is stored, so that a later process finds the same tasks.
type plan struct {
	FormatVersion int    `json:"format_version"`
	Name          string `json:"name"` // of its jobs; unique
	Tasks         int    `json:"tasks"`
	After         int    `json:"after"`
	Units         int    `json:"units"`

	// Clusters may hold its tasks. The empty name, like an empty list, is the cluster of this machine.
	Clusters []string `json:"clusters,omitempty"`
}

func (p plan) watched() []string {
	if len(p.Clusters) == 0 {
		return []string{""}
	}
	return p.Clusters
}

func (p plan) unwatched(clusters []string) []string {
	return slices.DeleteFunc(slices.Clone(clusters), func(cluster string) bool { return slices.Contains(p.watched(), cluster) })
}

var jobName = regexp.MustCompile(`^wcnsim-[A-Z2-7]{12}$`)

// settle takes up the folder's plan if it is for the same units, and else makes a new one.
func (a *array) settle(ctx context.Context) error {
	j, clusters := a.journal, clustersOf(a.Options)
	root, err := filepath.Abs(j.ClusterDir())
	if err != nil {
		return err
	}
	stored := dataset.ReadJSON(filepath.Join(root, planName), planVersion, &a.plan) == nil && jobName.MatchString(a.plan.Name)
	if a.fresh = !stored || a.plan.After != j.Done || a.plan.Units != j.End || a.plan.Tasks < 1 || a.plan.Tasks > j.End-j.Done; a.fresh {
		if stored {
			if err := a.cancel(ctx); err != nil {
				return err
			}
		}
		tasks, err := a.countTasks(ctx, clusters)
		if err != nil {
			return err
		}
		a.plan = plan{planVersion, "wcnsim-" + rand.Text()[:12], tasks, j.Done, j.End, clusters}
	}
	a.dir = filepath.Join(root, a.plan.Name)
	if err := os.MkdirAll(a.dir, 0o777); err != nil {
		return err
	}
	if a.fresh {
		return a.savePlan()
	}
	// Asking for a new cluster's limits keeps a misspelt name out of the plan.
	if _, err := a.countTasks(ctx, a.plan.unwatched(clusters)); err != nil {
		return err
	}
	return a.watchToo(clusters...)
}

// countTasks returns into how many tasks to split the work, so that one array can hold them on any of the clusters.
func (a *array) countTasks(ctx context.Context, clusters []string) (int, error) {
	wanted := min(cmp.Or(a.Tasks, defaultTasks), a.journal.End-a.journal.Done)
	tasks := wanted
	for _, cluster := range clusters {
		var config string
		var err error
		if cluster != "all" { // scontrol takes one cluster at a time, so for all the default limit must serve
			if config, err = a.insist(ctx, startTries, "scontrol", on(cluster, "show", "config")...); err != nil {
				return 0, err
			}
		}
		limit, err := arrayLimit(config)
		if err != nil {
			return 0, err
		}
		tasks = min(tasks, limit)
	}
	if a.Tasks > 0 && tasks < wanted {
		a.options.Warnf("the cluster allows %d tasks in an array, so the work is split into %d, not %d", tasks, tasks, wanted)
	}
	return tasks, nil
}

// watchToo enters clusters in the plan, unless it has them.
func (a *array) watchToo(clusters ...string) error {
	more := a.plan.unwatched(clusters)
	if len(more) == 0 {
		return nil
	}
	a.plan.Clusters = append(a.plan.watched(), more...)
	return a.savePlan()
}

func (a *array) savePlan() error {
	return dataset.WriteFile(filepath.Join(filepath.Dir(a.dir), planName), func(out io.Writer) error { return json.NewEncoder(out).Encode(a.plan) })
}
