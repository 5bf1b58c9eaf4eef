package journal

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// mostNamed is how many differences a message lists.
const mostNamed = 5

// differences names how the work of two manifests differs, leaving out the free settings.
// It is empty if they describe the same work.
func differences(old, now *dataset.Manifest, free ...string) string {
	a, b := facts(old), facts(now)
	names := slices.AppendSeq(slices.Collect(maps.Keys(a)), maps.Keys(b))
	slices.Sort(names)
	var found []string
	for _, name := range slices.Compact(names) {
		switch was, is := a[name], b[name]; {
		case was == is || slices.Contains(free, name):
		case old.Command != now.Command && name != "the command":
		case strings.HasPrefix(name, "the file ") && was != "" && is != "":
			found = append(found, name+" has changed")
		default:
			found = append(found, fmt.Sprintf("%s is %s, not %s", name, shorten(is), shorten(was)))
		}
	}
	if more := len(found) - mostNamed; more > 0 {
		found = append(found[:mostNamed], fmt.Sprintf("and %d more", more))
	}
	return strings.Join(found, "; ")
}

func shorten(value string) string {
	if runes := []rune(value); len(runes) > 60 {
		return string(runes[:57]) + "..."
	}
	if value == "" {
		return "unset"
	}
	return value
}

// facts lists all that shapes a folder's content, by the name that a message gives it.
func facts(m *dataset.Manifest) map[string]string {
	all := map[string]string{
		"the command": m.Command, "the version of wcnsim": m.ProgramVersion, "--shard": m.Shard, "seed": fmt.Sprint(m.Seed),
	}
	for key, value := range m.Scenario {
		flatten(all, key, asJSON(value))
	}
	for key, value := range m.Settings {
		flatten(all, "--"+strings.ReplaceAll(key, "_", "-"), asJSON(value))
	}
	if sum, ok := all["--memberships"]; ok { // a consequence of the scenario and the processor, not a flag
		delete(all, "--memberships")
		all["the checksum of the solved memberships"] = sum
	}
	// The first input is the scenario's own file, whose meaning is compared above.
	for _, input := range m.Inputs[min(1, len(m.Inputs)):] {
		all["the file "+input.Path] = input.SHA256
	}
	return all
}

// asJSON returns a value as a manifest that is read back holds it.
func asJSON(value any) (stored any) {
	data, err := json.Marshal(value)
	decoder := json.NewDecoder(bytes.NewReader(data))
	decoder.UseNumber()
	if err != nil || decoder.Decode(&stored) != nil {
		return fmt.Sprint(value)
	}
	return stored
}

func flatten(into map[string]string, name string, value any) {
	switch v := value.(type) {
	case nil:
	case map[string]any:
		for key, inner := range v {
			flatten(into, name+"."+key, inner)
		}
	case []any:
		for i, inner := range v {
			flatten(into, fmt.Sprintf("%s[%d]", name, i), inner)
		}
	default:
		into[name] = fmt.Sprint(v)
	}
}
