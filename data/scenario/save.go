package scenario

import (
	"errors"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/mobility/trace"
)

// maxListed is the most prices, or users and their η, that Save puts in the scenario file itself.
const maxListed = 2000

// savedFile is a file that Save writes.
type savedFile struct {
	name  string
	write func(io.Writer) error
}

// Save writes the scenario into a folder, which it makes if need be: scenario.yaml and,
// where it needs them, users.csv, eta.csv, prices.csv and trace.wcnt. They load to the same
// scenario, with its fields as they are now.
// It overwrites nothing: if one of its files exists, the error is fs.ErrExist.
func (s *Scenario) Save(dir string) error {
	if err := errors.Join(s.Population.Check(), s.Tariff.Check(s.Population.Subscribers())); err != nil {
		return err
	}
	if s.learningName() == custom || s.resolvedMovement()["model"] == custom {
		return errors.New("a scenario file cannot name a learning rule or a movement that was made in code")
	}
	files := s.savedFiles()
	for _, f := range files {
		path := filepath.Join(dir, f.name)
		if _, err := os.Lstat(path); err == nil {
			return &os.PathError{Op: "save", Path: path, Err: os.ErrExist}
		}
	}
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	for _, f := range files {
		if err := dataset.WriteFile(filepath.Join(dir, f.name), f.write); err != nil {
			return err
		}
	}
	return nil
}

// savedFiles returns the files of Save. The scenario file is last, so it names only files that are whole.
func (s *Scenario) savedFiles() (files []savedFile) {
	document := s.Resolved()
	document["channel"] = s.givenChannel(document["channel"].(map[string]any))
	if s.needsTables() {
		for _, key := range append([]string{"bill_probability"}, populationKeys...) {
			delete(document, key)
		}
		document["users"], document["eta"] = "users.csv", "eta.csv"
		files = append(files, savedFile{"users.csv", s.writeUsers}, savedFile{"eta.csv", s.writeEta})
	}
	price, exceptions := s.priceAndExceptions()
	delete(document, "encoding")
	delete(document, "price_table")
	document["price"], document["prices"] = price, exceptions
	if len(exceptions) > maxListed {
		document["price_table"], document["prices"] = "prices.csv", map[string]any{}
		files = append(files, savedFile{"prices.csv", s.writePrices})
	}
	if s.Trace != nil {
		movement := cloned(document["mobility"].(map[string]any))
		movement["trace"], document["mobility"] = "trace.wcnt", movement
		files = append(files, savedFile{"trace.wcnt", func(w io.Writer) error {
			return trace.Write(w, &trace.Slotted{Users: s.Population.IDs, APs: s.Population.APs, Trace: s.Trace})
		}})
	}
	maps.DeleteFunc(document, func(_ string, value any) bool {
		m, isMap := value.(map[string]any)
		return isMap && len(m) == 0
	})
	order := slices.Concat([]string{"id", "kind", "count", "rho", "law"}, topKeys, mobilityKeys, channelKeys)
	return append(files, savedFile{examples.ScenarioFile, func(w io.Writer) error {
		_, err := io.WriteString(w, tree.Format(document, order))
		return err
	}})
}

// givenChannel leaves out the channel's keys that were not given. Their defaults follow
// the other keys, and should go on doing so when the saved file is edited.
func (s *Scenario) givenChannel(resolved map[string]any) map[string]any {
	if s.Channel == s.parts.channel {
		maps.DeleteFunc(resolved, func(key string, _ any) bool { return s.root.Get("channel").Get(key).Null() })
	}
	return resolved
}

// needsTables reports whether the scenario file cannot describe the population by itself.
func (s *Scenario) needsTables() bool {
	listed := 0
	for _, key := range []string{"subscribers", "aliens"} {
		if list := s.root.Get(key); list != nil {
			for _, user := range list.Values {
				if listed++; user.Get("eta") != nil {
					listed += len(user.Get("eta").Keys)
				}
			}
		}
	}
	return listed > maxListed || s.Gives("users") || s.Population != s.parts.population
}

func (s *Scenario) writeUsers(out io.Writer) error {
	p := s.Population
	w := table.NewWriter(out, "id", "kind", "rho", "bill_probability", "ap")
	for u, id := range p.IDs {
		w.Text(id)
		w.Text(p.Kind(u))
		w.Float(p.Rho[u])
		if u < p.Subscribers() && p.Pinned[u] != agents.Unpinned {
			w.Float(p.Pinned[u])
		} else {
			w.Text("")
		}
		if u < p.Subscribers() {
			w.Text(p.APs[u])
		} else {
			w.Text("")
		}
		w.EndRow()
	}
	return w.Flush()
}

func (s *Scenario) writeEta(out io.Writer) error {
	p := s.Population
	w := table.NewWriter(out, "user", "ap", "probability")
	for u, id := range p.IDs {
		pattern := p.Patterns.Of(u)
		if len(pattern) == 0 && u == 0 {
			pattern = []mobility.Share{{}} // a table without rows would be refused
		}
		for _, share := range pattern {
			w.Text(id)
			w.Text(p.APs[share.AP])
			w.Float(share.Probability)
			w.EndRow()
		}
	}
	return w.Flush()
}

func (s *Scenario) writePrices(out io.Writer) error {
	w := table.NewWriter(out, "ap", "price")
	for k, ap := range s.Population.APs {
		w.Text(ap)
		w.Float(s.Tariff.Prices[k])
		w.EndRow()
	}
	return w.Flush()
}
