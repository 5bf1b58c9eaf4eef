package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/wcnsim/wcnsim/analysis/experiment"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
	"github.com/wcnsim/wcnsim/sim"
)

// outputFlags are the flags of every command that stores a simulation.
type outputFlags struct {
	dir, record   string
	force, resume bool
}

// add registers --out, --force and --record.
func (f *outputFlags) add(cmd *cobra.Command) {
	f.addFolder(cmd)
	cmd.Flags().StringVar(&f.record, "record", string(experiment.Rounds), "how much to store under --out: summary, rounds or slots (`level`)")
}

// addFolder registers --out and --force.
func (f *outputFlags) addFolder(cmd *cobra.Command) {
	cmd.Flags().Var((*folderFlag)(&f.dir), "out", "store the results in this `folder`")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace what wcnsim wrote in that folder before, once the new result is complete")
}

// addResume registers --resume, for a command that has no runJobFlags.
func (f *outputFlags) addResume(cmd *cobra.Command) {
	cmd.Flags().BoolVar(&f.resume, "resume", false, runResumeUsage)
}

const runResumeUsage = "finish what the --out folder lacks"

// folderFlag refuses the empty name that an unset shell variable gives, which would store nothing.
type folderFlag string

func (f *folderFlag) Type() string   { return "string" }
func (f *folderFlag) String() string { return string(*f) }

func (f *folderFlag) Set(name string) error {
	if name == "" {
		return errors.New("not the name of a folder")
	}
	*f = folderFlag(name)
	return nil
}

// checkFolder refuses, before the work, a folder that cannot take these files about the scenario.
func (f *outputFlags) checkFolder(s *scenario.Scenario, files ...string) error {
	if f.dir == "" || f.resume { // a folder that is resumed is checked as it is opened
		return nil
	}
	return cmp.Or(job.Options{Dir: f.dir}.CheckInputs(s), dataset.CheckFree(f.dir, f.force, files...))
}

// options returns what the flags ask for. Their Check refuses a folder that is taken, before any work.
func (f *outputFlags) options(a *app) experiment.Options {
	return experiment.Options{
		Options: job.Options{Dir: f.dir, Force: f.force, Resume: f.resume, Version: version(), Warn: func(text string) { a.warnf("%s", printable(text)) }},
		Record:  experiment.Record(f.record),
	}
}

// runJobFlags are the flags that run and sweep share: how long to go on, and where to work.
type runJobFlags struct {
	precision       shareFlag
	maxReplications int

	resume        bool
	shard, engine string
	shardAfter    int
	slurm         job.Slurm
	cpus          int
}

func (f *runJobFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.Var(&f.precision, "precision", "add replications until the revenue's 95% interval is within this share of it, such as 0.5%")
	flags.Var(countFlag{&f.maxReplications, 1, sim.MaxReplications}, "max-replications", "where --precision gives up (default 100000)")
	flags.BoolVar(&f.resume, "resume", false, runResumeUsage)
	flags.StringVar(&f.shard, "shard", "", "do only share `i/n` of the work, for 'wcnsim merge'")
	flags.Var(countFlag{&f.shardAfter, 0, sim.MaxReplications}, "shard-after", "how much is done and belongs to no shard; set by --engine slurm")
	flags.Lookup("shard-after").Hidden = true
	flags.StringVar(&f.engine, "engine", "local", "where to work: local or slurm")
	flags.String("partition", "", "Slurm: the partition")
	flags.String("time", "", "Slurm: the time limit of a task, as sbatch reads it")
	flags.String("account", "", "Slurm: the account to charge")
	f.slurm.Retries = 3
	flags.Var(countFlag{&f.cpus, 1, scenarioMaxWorkers}, "cpus-per-task", "Slurm: the CPUs of a task (default: the cluster's)")
	flags.Var(countFlag{&f.slurm.Tasks, 1, 100_000}, "tasks", "Slurm: the most tasks to split the work into (default 100)")
	flags.Var(countFlag{&f.slurm.Retries, 0, 100}, "retries", "Slurm: how often a lost task is submitted again")
	flags.StringArrayVar(&f.slurm.Options, "sbatch", nil, "Slurm: one more `option` for sbatch, as in --sbatch=--mem=4G; repeatable")
}

var (
	runSbatchFlags = []string{"partition", "time", "account", "cpus-per-task"} // sbatch has the same names
	runSlurmFlags  = append([]string{"tasks", "retries", "sbatch"}, runSbatchFlags...)

	// runLocalFlags concern the process that submits a job, and not its tasks.
	runLocalFlags = append([]string{"out", "force", "resume", "engine", "json", "workers"}, runSlurmFlags...)
)

// apply enters the flags in the options of a command that was given the scenario ref.
func (f *runJobFlags) apply(a *app, cmd *cobra.Command, ref string, o *job.Options) (err error) {
	if o.Resume = f.resume; cmd.Flags().Changed("shard") {
		if o.Shard, err = job.ParseShard(f.shard); err != nil {
			return badInput(err)
		}
	}
	o.Shard.After = f.shardAfter
	switch given := slices.IndexFunc(runSlurmFlags, cmd.Flags().Changed); {
	case f.engine == "slurm":
		f.slurm.Submitted = func(id string, tasks int) { a.notef("submitted job %s, of %s", printable(id), runCount(tasks, "task")) }
		o.Slurm, err = f.slurmJob(cmd, ref)
		return err
	case f.engine != "local":
		return badInputf("unknown engine %q: choose local or slurm", f.engine)
	case given >= 0:
		return badInputf("--%s needs --engine slurm", runSlurmFlags[given])
	}
	return nil
}

// warnOfLimit says that the limit of --precision gives way to the scenario's replications.
func (f *runJobFlags) warnOfLimit(a *app, s *scenario.Scenario) {
	if f.maxReplications > 0 && f.maxReplications < s.Replications {
		a.warnf("%d replications are run in spite of --max-replications %d: lower --replications too", s.Replications, f.maxReplications)
	}
}

// slurmJob returns the job whose tasks repeat this command.
func (f *runJobFlags) slurmJob(cmd *cobra.Command, ref string) (*job.Slurm, error) {
	program, err := os.Executable()
	if err != nil {
		return nil, fmt.Errorf("cannot tell the tasks where this program is: %w", err)
	}
	if strings.HasPrefix(ref, "-") {
		ref = "./" + ref
	}
	s := f.slurm
	s.Command = []string{program, cmd.Name(), ref}
	cmd.Flags().Visit(func(flag *pflag.Flag) {
		for _, value := range flagValues(flag) {
			if slices.Contains(runSbatchFlags, flag.Name) {
				s.Options = append(s.Options, "--"+flag.Name+"="+value)
			} else if !slices.Contains(runLocalFlags, flag.Name) {
				s.Command = append(s.Command, "--"+flag.Name+"="+value)
			}
		}
	})
	for _, option := range s.Options {
		if !strings.HasPrefix(option, "-") { // sbatch would take it for the script
			return nil, badInputf("--sbatch %q is not an option: write it as in --sbatch=--mem=4G", option)
		}
	}
	return &s, nil
}

// runWorkers returns --workers, or without it the CPUs that the program may use.
func runWorkers(asked int) int { return cmp.Or(asked, slurmCPUs()) }
