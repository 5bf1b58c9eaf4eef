package main

import (
	"encoding/json"
	"html"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

const (
	reportMoneyAndPlans = "money money-by-ap plans plan-gains "
	reportEstimates     = "payments payments-difference payoffs payoffs-difference "
)

// reportCases are commands with the figures that their reports must have.
var reportCases = []struct{ name, command, figures string }{
	{"learning", "run " + exportAwkwardIDs + " --set learning=experience",
		reportMoneyAndPlans + "revenue-by-round bills-by-round learning map gains " + reportEstimates + "membership load crowds"},
	{"summary", "run " + exportAwkwardIDs + " --set learning=experience --record summary --rounds 1 --replications 1",
		reportMoneyAndPlans + "map gains payments payoffs membership load crowds"},
	{"large", "run paper-valuation --slots 20 --replications 3",
		"money money-by-ap plan-gains membership-by-load membership-by-valuation map gains gains-by-cohort " + reportEstimates +
			"revenue-by-replication bills-by-replication membership load crowds"},
	{"validation", "validate " + exportAwkwardIDs + " --replications 50",
		reportMoneyAndPlans + "map gains " + reportEstimates + "advantage advantage-difference revenue-by-round bills-by-round membership load crowds"},
	{"plans", "validate ../../analysis/view/testdata/town.yaml --replications 20",
		reportMoneyAndPlans + "guests-by-hour payments-by-hour prices-by-hour map gains " + reportEstimates +
			"advantage advantage-difference members-by-round coverage-by-round revenue-by-round bills-by-round membership load crowds"},
	{"tipping", "sweep tipping --set cohorts.s.count=100 --vary joining.fee=0.01,0.02,0.05 --method solver",
		"members-in-equilibria revenue-in-equilibria revenue payoff welfare members coverage bills"},
	{"pricing", "price " + exportAwkwardIDs + " --groups 1..3",
		"money money-by-ap change-by-cohort revenue-by-groups payoff-by-groups groups groups-by-guests prices payments simulated-gain"},
	{"grid", "sweep " + exportAwkwardIDs + " --vary price=1:4:1 --vary revenue_share=0.3,0.5 --vary gamma=0.1,0.2 --method both",
		"revenue payoff welfare bills revenue-difference revenue-by-key-3 revenue-map payoff-map welfare-map bills-map"},
	{"winners", "diff " + exportAwkwardIDs + " " + exportAwkwardIDs + " --set-b revenue_share=0.1 --replications 20", "change-in-totals change-by-cohort change-by-plan change-by-user"},
	{"line", "sweep small --vary price=1,3,2 --method solver", "revenue payoff welfare bills"},
	{"hypercube", "sweep small --vary price=1:4 --vary revenue_share=0:1 --lhs 20 --method solver",
		"revenue-by-key-1 payoff-by-key-1 revenue-by-key-2 payoff-by-key-2 revenue-map payoff-map welfare-map bills-map"},
	{"comparison", "trace compare campus --replications 2", "revenue-by-model payoff-by-model crowds advantage payoffs payments"},
}

func reportRead(t *testing.T, path ...string) string {
	t.Helper()
	data, err := os.ReadFile(filepath.Join(path...))
	if err != nil {
		t.Fatal(err)
	}
	return string(data)
}

func TestReportOfEveryKind(t *testing.T) {
	root := t.TempDir()
	for _, c := range reportCases {
		dir := filepath.Join(root, c.name)
		mustRun(t, append(strings.Fields(c.command), "--out", dir)...)
		page := reportRead(t, strings.TrimSpace(mustRun(t, "report", dir).stdout))
		var figures []string
		for _, match := range regexp.MustCompile(`<figure id="([^"]*)"`).FindAllStringSubmatch(page, -1) {
			figures = append(figures, match[1])
		}
		if got := strings.Join(figures, " "); got != c.figures {
			t.Errorf("%s has the figures %s, want %s", c.name, got, c.figures)
		}
		if flaw := regexp.MustCompile(`<script|<img|https?:|\bNaN\b|\bInf\b|%!|No data|Incomplete`).FindString(reportEmbedded.ReplaceAllString(page, "")); flaw != "" {
			t.Errorf("%s has %q", c.name, flaw)
		}
	}
	t.Run("in a browser", func(t *testing.T) { reportInBrowser(t, root) })
}

var reportEmbedded = regexp.MustCompile(`"data:[^"]*"`)

// reportSeen is what testdata/inspect.html finds on a page.
type reportSeen struct {
	Title                           string
	Figures                         int
	Cells, Labels, Foreign, Clipped []string
	Overflows                       bool
}

func reportInBrowser(t *testing.T, root string) {
	chromium := testenv.Program(t, "chromium")
	inspector := url.URL{Scheme: "file", Path: filepath.Join(root, "inspect.html")}
	if err := os.WriteFile(inspector.Path, []byte(reportRead(t, "testdata/inspect.html")), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, c := range reportCases {
		inspector.RawQuery += "page=" + c.name + "/report.html&"
	}
	args := strings.Fields(`--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
		--disable-component-update --disable-sync --allow-file-access-from-files --dump-dom`)
	if os.Geteuid() == 0 { // Chromium does not start as root with its sandbox
		args = append(args, "--no-sandbox")
	}
	dom, err := exec.CommandContext(t.Context(), chromium, append(args, "--user-data-dir="+t.TempDir(), inspector.String())...).Output()
	if err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(string(dom), `<pre id="seen">`)
	text, _, _ = strings.Cut(text, "</pre>")
	var pages []reportSeen
	if err := json.Unmarshal([]byte(html.UnescapeString(text)), &pages); err != nil || len(pages) != len(reportCases) {
		t.Fatalf("the browser saw %d pages: %v", len(pages), err)
	}
	for i, c := range reportCases {
		p := pages[i]
		if !strings.HasSuffix(p.Title, ": "+c.name) || p.Figures != len(strings.Fields(c.figures)) || len(p.Foreign)+len(p.Clipped) > 0 || p.Overflows {
			t.Errorf("%s: title %q, %d figures, foreign elements %q, clipped text %q, too wide %v", c.name, p.Title, p.Figures, p.Foreign, p.Clipped, p.Overflows)
		}
	}
	for _, id := range []string{"007", "<script>document.title='run'</script>", "</svg><img src=x>", `圖書館, "B"`} {
		if !slices.Contains(pages[0].Cells, id) || len(id) < 20 && !slices.Contains(pages[0].Labels, id) {
			t.Errorf("the id %q is not text in the tables and figures", id)
		}
	}
}

func TestReportFigureFiles(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "run")
	wcnsim(t, "report", dir).wantBadInput(t, dir, "there is no folder")
	mustRun(t, "run", exportAwkwardIDs, "--out", dir)
	wcnsim(t, "report", dir, "--figures", "gif").wantBadInput(t, "svg, png or pdf")

	mustRun(t, "report", dir)
	mustRun(t, "report", dir, "--figures", "svg")
	mustRun(t, "report", dir, "--figures", "png,pdf") // what is there already would not change
	for ending, start := range map[string]string{"svg": "<?xml", "png": "\x89PNG", "pdf": "%PDF", "csv": "AP,Guests per slot\n"} {
		if !strings.HasPrefix(reportRead(t, dir, "figures", "load."+ending), start) {
			t.Errorf("load.%s does not start with %q", ending, start)
		}
	}

	if err := os.WriteFile(filepath.Join(dir, "report.html"), []byte("edited"), 0o666); err != nil {
		t.Fatal(err)
	}
	wcnsim(t, "report", dir).wantBadInput(t, "report.html", "--force")
	elsewhere := filepath.Join(t.TempDir(), "page")
	mustRun(t, "report", dir, "--out", elsewhere)
	if reportRead(t, dir, "report.html") != "edited" {
		t.Error("the edited page was replaced without --force")
	}
	if mustRun(t, "report", dir, "--force"); reportRead(t, dir, "report.html") != reportRead(t, elsewhere, "report.html") {
		t.Error("one folder gave two different pages")
	}
	wcnsim(t, "report", elsewhere).wantBadInput(t, "output of wcnsim report")
}

func TestReportOfAnInterruptedRun(t *testing.T) {
	dir := t.TempDir()
	exportInterrupted(t, dir)
	o := mustRun(t, "report", dir)
	if page := reportRead(t, dir, "report.html"); !strings.Contains(o.stderr, "incomplete") ||
		!strings.Contains(page, "Incomplete.") || !strings.Contains(page, "not a final estimate") {
		t.Errorf("neither the page nor %q may hide that the run is incomplete", o.stderr)
	}
}

func TestReportOfAFailedValidation(t *testing.T) {
	dir := t.TempDir()
	if o := wcnsim(t, "validate", "small", "--model", "meanfield", "--out", dir); o.status != exitFailed {
		t.Fatalf("exit status %d\n%s", o.status, o.stderr)
	}
	mustRun(t, "report", dir)
	if page := reportRead(t, dir, "report.html"); !strings.Contains(page, "Failed.") || !strings.Contains(page, "<td>fails</td>") || strings.Contains(page, "Passed.") {
		t.Error("the page does not say that the validation failed")
	}
}
