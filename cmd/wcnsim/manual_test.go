package main

import (
	"io"
	"io/fs"
	"os"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

var (
	manualCommand = regexp.MustCompile(`(?m)^ *(?:\$ )?(?:wcnsim|go run \./cmd/wcnsim) ([a-z]+\b[^#\n]*)`)
	manualWord    = regexp.MustCompile(`'[^']*'|"[^"]*"|\S+`)
	manualCode    = regexp.MustCompile("(?ms)^```.*?^```|^    [^\n]*")
	manualLink    = regexp.MustCompile(`\]\(([^)#:]*)(?:#([^)]*))?\)`)
	manualHeading = regexp.MustCompile(`(?m)^#+ (.*)`)
	notInAnchors  = regexp.MustCompile(`[^\p{L}\p{N} _-]`)
)

// manual returns the module's files, and the text of the README and of each page of docs.
func manual(t *testing.T) (fs.FS, map[string]string) {
	t.Helper()
	root, pages := os.DirFS(testenv.Root(t)), map[string]string{}
	names, _ := fs.Glob(root, "docs/*.md")
	for _, name := range append(names, "README.md") {
		text, err := fs.ReadFile(root, name)
		if err != nil {
			t.Fatal(err)
		}
		pages[name] = string(text)
	}
	return root, pages
}

func TestTheManualsCommandsAndFlagsExist(t *testing.T) {
	_, pages := manual(t)
	found := 0
	for name, text := range pages {
		for _, line := range manualCommand.FindAllStringSubmatch(strings.Join(manualCode.FindAllString(text, -1), "\n"), -1) {
			words := manualWord.FindAllString(line[1], -1)
			for i, word := range words {
				words[i] = strings.Trim(word, `'"`)
			}
			cmd, args, err := (&app{stdout: io.Discard, stderr: io.Discard}).rootCommand().Find(words)
			if err == nil {
				err = cmd.ParseFlags(args)
			}
			if found++; err != nil {
				t.Errorf("%s: %s: %v", name, line[0], err)
			}
		}
	}
	if found < len(pages) {
		t.Errorf("found only %d commands", found)
	}
}

func TestTheManualsLinksLeadSomewhere(t *testing.T) {
	root, pages := manual(t)
	anchors := map[string]bool{}
	for name, text := range pages {
		for _, heading := range manualHeading.FindAllStringSubmatch(text, -1) {
			anchors[name+"#"+strings.ReplaceAll(notInAnchors.ReplaceAllString(strings.ToLower(heading[1]), ""), " ", "-")] = true
		}
	}
	for name, text := range pages {
		if name != "README.md" && !strings.Contains(pages["README.md"], "("+name+")") {
			t.Errorf("the README does not list %s", name)
		}
		for _, link := range manualLink.FindAllStringSubmatch(text, -1) {
			target := name
			if link[1] != "" {
				target = path.Join(path.Dir(name), link[1])
			}
			if _, err := fs.Stat(root, target); err != nil || link[2] != "" && !anchors[target+"#"+link[2]] {
				t.Errorf("%s: the link %s leads nowhere", name, link[0][1:])
			}
		}
	}
}
