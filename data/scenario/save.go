package scenario

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/agents"
	"github.com/wcnsim/wcnsim/channel"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/scenario/internal/tree"
	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/mobility"
	"github.com/wcnsim/wcnsim/mobility/trace"
)

// maxListed is the most prices, or users and their η, that Save puts in the scenario file itself.
const maxListed = 2000

// SavedFiles returns the names of all the files that Save may write.
func SavedFiles() []string {
	return []string{examples.ScenarioFile, "users.csv", "eta.csv", "aps.csv", "prices.csv", "trace.wcnt"}
}

// savedFile is a file that Save writes.
type savedFile struct {
	name  string
	write func(io.Writer) error
}

// Save writes the scenario into a folder, which it makes if need be: scenario.yaml and,
// where it needs them, users.csv, eta.csv, aps.csv, prices.csv and trace.wcnt. They load to the same
// scenario, with its fields as they are now.
// It overwrites nothing: if one of its files exists, the error is fs.ErrExist.
func (s *Scenario) Save(dir string) error {
	if _, err := s.Network(); err != nil {
		return err
	}
	if s.learningName() == custom || s.resolvedMovement()["model"] == custom || s.Offer.More != nil {
		return errors.New("a scenario file cannot name a learning rule, a movement or a plan that was made in code")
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
	channels, channelNames := s.savedChannels()
	document["channel"], document["channels"] = givenChannel(cmp.Or(s.Channel, channel.Default()), s.parts.channel, s.root.Get("channel")), channels
	if s.needsTables() {
		for _, key := range append([]string{"bill_probability"}, populationKeys...) {
			delete(document, key)
		}
		document["users"], document["eta"] = "users.csv", "eta.csv"
		files = append(files, savedFile{"users.csv", s.writeUsers}, savedFile{"eta.csv", s.writeEta})
	}
	if listed, _ := document["aps"].([]any); s.Population.Sites != nil && (listed == nil || len(listed) > maxListed) {
		document["aps"] = "aps.csv"
		files = append(files, savedFile{"aps.csv", func(w io.Writer) error { return s.writeAPs(w, channelNames) }})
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

// savedChannels returns the channels that APs have of their own, by name, and each AP's name for
// its channel. One that was made in code gets a name here.
func (s *Scenario) savedChannels() (channels map[string]any, names []string) {
	channels, names = map[string]any{}, make([]string, len(s.Population.Sites))
	named := map[*channel.Channel]string{nil: ""}
	add := func(name string, c *channel.Channel) {
		for name == "" || channels[name] != nil {
			name = fmt.Sprint("channel", len(channels)+1, strings.Repeat("+", len(name)))
		}
		named[c], channels[name] = name, givenChannel(c, s.parts.channels[name], s.root.Get("channels").Get(name))
	}
	for name, c := range s.parts.channels {
		add(name, c)
	}
	for k, site := range s.Population.Sites {
		if _, known := named[site.Channel]; !known {
			add(site.ChannelName, site.Channel)
		}
		names[k] = named[site.Channel]
	}
	return channels, names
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
	header := []string{"id", "kind", "rho", "bill_probability", "ap"}
	if p.Cohorts != nil {
		header = append(header, "cohort")
	}
	if p.Plans != nil {
		header = append(header, "plan")
	}
	if p.SharingCost != nil {
		header = append(header, "sharing_cost")
	}
	w := table.NewWriter(out, header...)
	for u, id := range p.IDs {
		w.Text(id)
		w.Text(p.Kind(u))
		w.Float(p.Rho[u])
		if u < p.Subscribers() && p.Pinned[u] != agents.Unpinned && (p.Plans == nil || p.Plans[u] == "") {
			w.Float(p.Pinned[u])
		} else {
			w.Text("")
		}
		if u < p.Subscribers() {
			w.Text(p.APs[u])
		} else {
			w.Text("")
		}
		if p.Cohorts != nil {
			w.Text(p.Cohorts[u])
		}
		if p.Plans != nil {
			w.Text(p.Plans[u])
		}
		if u < len(p.SharingCost) && p.SharingCost[u] != agents.UsualCost {
			w.Float(p.SharingCost[u])
		} else if p.SharingCost != nil {
			w.Text("")
		}
		w.EndRow()
	}
	return w.Flush()
}

func (s *Scenario) writeAPs(out io.Writer, channelNames []string) error {
	w := table.NewWriter(out, apKeys...)
	for k, site := range s.Population.Sites {
		coordinates := noCoordinates()
		if p := site.Position; p != nil && p.Degrees {
			coordinates[0], coordinates[1] = p.X, p.Y
		} else if p != nil {
			coordinates[2], coordinates[3] = p.X, p.Y
		}
		w.Text(s.Population.APs[k])
		w.Text(channelNames[k])
		for _, c := range coordinates {
			w.Float(c)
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
