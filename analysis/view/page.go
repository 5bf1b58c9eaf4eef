package view

import (
	"bytes"
	"embed"
	"encoding/json"
	"html/template"
	"io/fs"
	"regexp"
)

// page is all that the script knows. web/data.js has the same types, and says more of each field.
// Money and payoffs are per slot. The page carries its own script, so this needs no version.
type page struct {
	Title       string `json:"title"`
	Seed        string `json:"seed"` // as text, since JavaScript's numbers hold only 53 bits
	Replication int    `json:"replication"`
	Slots       int    `json:"slots"` // in a round
	Learning    bool   `json:"learning"`
	MayClose    bool   `json:"mayClose"` // subscribers may stay out

	Notes    []string `json:"notes,omitempty"`    // how the run and the map were made
	Sampling []string `json:"sampling,omitempty"` // what the page leaves out
	Cautions []string `json:"cautions,omitempty"`

	Plans  []plan  `json:"plans"`
	Users  users   `json:"users"`
	APs    aps     `json:"aps"`
	Totals totals  `json:"totals"`
	Frames frames  `json:"frames"`
	Films  []*film `json:"films"`
}

//go:embed web/*.js web/page.html web/style.css
var web embed.FS

// imports matches the statements by which the files of the script import each other.
var imports = regexp.MustCompile(`(?m)^import \{[^}]*\} from "\./\w+\.js";\n`)

// script joins the modules into one, since a lone HTML file cannot load others. So their top-level
// names must differ, and none may use another's while it loads. The last line starts the page.
func script() []byte {
	var all []byte
	names, _ := fs.Glob(web, "web/*.js") // the pattern is well formed, and the files are compiled in
	for _, name := range names {
		text, _ := web.ReadFile(name)
		all = append(all, imports.ReplaceAll(bytes.ReplaceAll(text, []byte("\r\n"), []byte("\n")), nil)...)
	}
	return append(all, "start();\n"...)
}

func (p *page) html() ([]byte, error) {
	data, err := json.Marshal(p) // it writes < as \u003c, so no id can end the element that holds the data
	if err != nil {
		return nil, err
	}
	layout, err := template.ParseFS(web, "web/page.html")
	if err != nil {
		return nil, err
	}
	style, _ := web.ReadFile("web/style.css")
	var out bytes.Buffer
	err = layout.Execute(&out, map[string]any{
		"Title": p.Title, "Style": template.CSS(style), "Data": template.JS(data), "Script": template.JS(script()),
	})
	return out.Bytes(), err
}
