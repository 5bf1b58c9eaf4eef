package scenario

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/examples"
	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

func manual(t *testing.T, page string) string {
	text, err := os.ReadFile(filepath.Join(testenv.Root(t), "docs", page))
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

// blocks returns the fenced blocks of a page that are in the given language.
func blocks(page, language string) (found []string) {
	for _, match := range regexp.MustCompile("(?s)```"+language+"\n(.*?)```").FindAllStringSubmatch(page, -1) {
		found = append(found, match[1])
	}
	return found
}

func TestEveryKeyAndExampleIsDocumented(t *testing.T) {
	words := slices.Concat(topKeys, channelKeys, apKeys, subscriberKeys, cohortKeys)
	for law, keys := range lawKeys {
		words = append(append(words, law), keys...)
	}
	for _, example := range examples.All() {
		words = append(words, example.Name)
	}
	for page, words := range map[string][]string{"scenario.md": words, "movement.md": mobilityKeys} {
		text := manual(t, page)
		for _, word := range words {
			if !strings.Contains(text, "`"+word+"`") {
				t.Errorf("%s lacks `%s`", page, word)
			}
		}
	}
}

func TestTheManualsScenariosLoad(t *testing.T) {
	reference := manual(t, "scenario.md")
	scenarios, tables := blocks(reference, "yaml"), blocks(reference, "csv")
	for _, movement := range blocks(manual(t, "movement.md"), "yaml") {
		scenarios = append(scenarios, movement+withTables)
	}
	wantEqual(t, "blocks", []int{len(scenarios), len(tables)}, []int{7, 2})
	for _, text := range scenarios {
		s := mustLoad(t, folder(t, "s.yaml", text, "users.csv", tables[0], "eta.csv", tables[1]))
		wantEqual(t, "warnings", s.Warnings, []string(nil))
	}
}

func TestTheManualsOverridesApply(t *testing.T) {
	commands := regexp.MustCompile(`(?m)^wcnsim \w+ (\S+) (--set .*)`).FindAllStringSubmatch(manual(t, "scenario.md")+manual(t, "movement.md"), -1)
	wantEqual(t, "commands", len(commands), 5)
	for _, command := range commands {
		var overrides []string
		for _, flag := range regexp.MustCompile(`--set ('.*?'|\S+)`).FindAllStringSubmatch(command[2], -1) {
			overrides = append(overrides, strings.Trim(flag[1], "'"))
		}
		wantEqual(t, "warnings", mustLoad(t, command[1], overrides...).Warnings, []string(nil))
	}
}
