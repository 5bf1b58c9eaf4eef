package main

import (
	"fmt"
	"maps"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/notebooks"
)

func init() { commands = append(commands, newInitCommand) }

type initFlags struct {
	out                    string
	force, list, notebooks bool
}

func newInitCommand(a *app) *cobra.Command {
	var f initFlags
	cmd := &cobra.Command{
		Use:   "init [EXAMPLE]",
		Short: "Write a built-in example out, to edit it",
		Long: `Init writes a commented scenario.yaml, with any tables and trace that it names.
The default example is small. If one of the files exists, it writes none without --force.`,
		Example: `  wcnsim init --list
  wcnsim init                        # small, as ./scenario.yaml
  wcnsim init city --out town        # as town/scenario.yaml
  wcnsim init five --out five.yaml
  wcnsim init --notebooks --out nb   # the Jupyter notebooks alone`,
		Args: cobra.MaximumNArgs(1),
		RunE: func(_ *cobra.Command, args []string) error { return a.initWrite(&f, args) },
	}
	for _, example := range examples.All() {
		cmd.ValidArgs = append(cmd.ValidArgs, example.Name)
	}
	cmd.Long += "\n\nBuilt-in examples: " + strings.Join(cmd.ValidArgs, ", ") + "."
	cmd.Flags().StringVar(&f.out, "out", ".", "the `folder` to write into, or a name that ends in .yaml for the scenario file")
	cmd.Flags().BoolVar(&f.force, "force", false, "replace files of the same names")
	cmd.Flags().BoolVar(&f.list, "list", false, "list the examples and write nothing")
	cmd.Flags().BoolVar(&f.notebooks, "notebooks", false, "write the Jupyter notebooks, and a scenario only if one is named")
	return cmd
}

func (a *app) initWrite(f *initFlags, args []string) error {
	if f.list {
		return a.initList()
	}
	dir, scenarioFile := f.out, examples.ScenarioFile
	if ext := filepath.Ext(dir); ext == ".yaml" || ext == ".yml" {
		dir, scenarioFile = filepath.Split(dir)
	}
	files := map[string][]byte{}
	if f.notebooks {
		maps.Copy(files, notebooks.Files())
	} else if len(args) == 0 {
		args = []string{"small"}
	}
	if len(args) > 0 {
		if err := initAddExample(files, args[0], scenarioFile); err != nil {
			return err
		}
	}
	written, err := dataset.WriteFiles(dir, files, f.force)
	for _, path := range written {
		fmt.Fprintln(a.stdout, "Wrote", printable(path))
	}
	if err != nil {
		return err
	}
	if len(args) > 0 {
		fmt.Fprintln(a.stdout, "Edit the scenario, and give its path to 'wcnsim solve' or 'wcnsim run'. 'wcnsim init --list' shows the other examples.")
	}
	return nil
}

func (a *app) initList() error {
	rows := [][]string{{"example", "what it is"}}
	for _, example := range examples.All() {
		rows = append(rows, []string{example.Name, example.Summary})
	}
	return a.printTable(rows)
}

// initAddExample enters an example's files, with its scenario under the given name.
func initAddExample(files map[string][]byte, name, scenarioFile string) error {
	example, ok := examples.Find(name)
	if !ok {
		return badInputf("there is no example %q; 'wcnsim init --list' shows them, and --out says where to write", name)
	}
	contents, err := example.Contents()
	for path, data := range contents {
		if path == examples.ScenarioFile {
			path = scenarioFile
		}
		files[path] = data
	}
	return err
}
