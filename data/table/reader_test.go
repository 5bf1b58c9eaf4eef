package table

import (
	"bytes"
	"compress/gzip"
	"encoding/csv"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/japanese"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"pgregory.net/rapid"
)

var etaColumns = []Column{
	{Name: "user", Synonyms: []string{"user id"}, Required: true},
	{Name: "ap", Required: true},
	{Name: "probability", Synonyms: []string{"eta"}, Required: true},
}

func newEtaReader(content, codePage string) (*Reader, error) {
	lines, err := NewLines("eta.csv", strings.NewReader(content), codePage)
	if err != nil {
		return nil, err
	}
	return NewReader(lines, Settings{Columns: etaColumns})
}

// readEta returns each row as "user/ap/probability".
func readEta(content, codePage string) (rows, warnings []string, err error) {
	r, err := newEtaReader(content, codePage)
	if err != nil {
		return nil, nil, err
	}
	for r.Next() {
		p, err := r.Float(2)
		if err != nil {
			return nil, nil, err
		}
		rows = append(rows, fmt.Sprintf("%s/%s/%v", r.Text(0), r.Text(1), p))
	}
	return rows, r.Warnings(), r.Err()
}

func encoded(e encoding.Encoding, text string) string {
	out, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return out
}

func zipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	if _, err := w.Write([]byte(text)); err != nil || w.Close() != nil {
		panic(err)
	}
	return out.String()
}

const cleanEta = "user,ap,probability\n007,café,0.5\nb,x,0.125\n"

var savedEtas = map[string]string{
	"clean":          cleanEta,
	"mark":           "\ufeff" + cleanEta,
	"no last end":    strings.TrimSpace(cleanEta),
	"CRLF":           strings.ReplaceAll(cleanEta, "\n", "\r\n") + "\x1a",
	"CRCRLF":         strings.ReplaceAll(cleanEta, "\n", "\r\r\n"),
	"CR":             strings.ReplaceAll(cleanEta, "\n", "\r"),
	"UTF-16":         encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), cleanEta),
	"UTF-16 no mark": encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), cleanEta),
	"UTF-32":         encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), cleanEta),
	"loose accent":   strings.ReplaceAll(cleanEta, "é", "e\u0301"),
	"gzip":           zipped(cleanEta),
	"semicolons":     "sep=;\nUser_ID;AP;Eta\n007;café;0,5\nb;x;0,125\n",
	"quoted commas":  "\"user\",\"ap\",\"probability\"\n\"007\",\"café\",\"0,5\"\nb,x,\"0,125\"\n",
	"tabs":           "probability\tuser\tnote\tap\n0.5\t007\t\tcafé\n.125\tb\t\"two\nlines\"\tx\n",
	"spaces":         "# user  ap probability\n007   café 0.5\n  b x\t0.125 \n",
	"title":          "Probability by user and AP,,\n,,\n" + cleanEta,
	"wordy title":    "user ap probability of May\n" + cleanEta,
	"padding":        " user , ap , probability ,,\n\n 007\u00a0, café , 0.5,,\n,,,,\nb,x,0.125,,\n\n",
	"per cent":       "user,ap,probability (%)\n=\"007\",café,50\nb,x,12.5%\n",
	"joined files":   "\ufeffuser,ap,probability\n007,café,0.5\n\ufeffuser,ap,probability\nb,x,0.125\n",
}

func TestEverySavedFormReadsAlike(t *testing.T) {
	want := []string{"007/café/0.5", "b/x/0.125"}
	for name, content := range savedEtas {
		if got, warnings, err := readEta(content, ""); !slices.Equal(got, want) || warnings != nil || err != nil {
			t.Errorf("%s: got %q, %q, %v", name, got, warnings, err)
		}
	}
}

func TestCodePageIsNamedOrWarnedAbout(t *testing.T) {
	late := "user,ap,probability\n" + strings.Repeat("a,b,0.5\n", 20000) + encoded(charmap.Windows1252, "é,b,1\n")
	rows, warnings, err := readEta(late, "")
	if err != nil || rows[20000] != "é/b/1" || len(warnings) != 1 || !strings.Contains(warnings[0], "eta.csv:20002") {
		t.Errorf("assumed: %q, %v", warnings, err)
	}
	rows, warnings, err = readEta(encoded(japanese.ShiftJIS, "user,ap,probability\n表,図書館,1\n"), "cp932")
	if err != nil || rows[0] != "表/図書館/1" || warnings != nil {
		t.Errorf("named: %q, %q, %v", rows, warnings, err)
	}
	for _, codePage := range []string{"utf-8", "klingon"} {
		if _, _, err = readEta(late, codePage); err == nil {
			t.Errorf("Windows-1252 was read as %s", codePage)
		}
	}
}

func TestFaultsNameFileLineAndCause(t *testing.T) {
	for content, want := range map[string]string{
		"":                                    "eta.csv: the file is empty",
		"title\nuser,ap\na,b\n":               `eta.csv:2: no column "probability"`,
		"user,ap,AP,eta\n":                    `eta.csv:1: the header has the column "AP" twice`,
		cleanEta + "c,x,0,5\n":                "eta.csv:4: the row has 4 cells",
		cleanEta + "\nc,x\n":                  "eta.csv:5: probability is empty",
		cleanEta + "c,x,NaN\n":                `eta.csv:4: probability: "NaN" is not a finite number`,
		cleanEta + "c,x,\"1,000\"\n":          `eta.csv:4: probability: "1,000" is ambiguous`,
		cleanEta + "\"c,x,1\nd,x,1\n":         "eta.csv:4: a quotation mark is never closed",
		cleanEta + "\"c\"d,x,1\n":             "eta.csv:4: text follows",
		cleanEta + "\x00":                     "eta.csv:4: this is not text",
		"PK\x03\x04":                          "save the sheet as CSV",
		zipped(cleanEta)[:len(cleanEta)/2+20]: "cut short",
	} {
		_, _, err := readEta(content, "")
		if _, ok := errors.AsType[*Error](err); !ok || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %s", content, err, want)
		}
	}
}

func TestLineNumbersHoldAcrossBlocks(t *testing.T) {
	for _, ending := range []string{"\n", "\r\n", "\r", "\r\r\n"} {
		for shift := range 4 { // puts each byte of an ending last in a block
			long := strings.Repeat("x", 3*blockSize)
			text := strings.Repeat("y", blockSize-shift) + ending + long + ending + "z"
			got, _, err := Decode("f", []byte(text), "")
			if want := strings.ReplaceAll(text, ending, "\n") + "\n"; err != nil || string(got) != want {
				t.Errorf("ending %q, shift %d: %d lines, %v", ending, shift, bytes.Count(got, []byte("\n")), err)
			}
		}
	}
}

func TestTableWithoutHeader(t *testing.T) {
	lines, err := NewLines("f", strings.NewReader("Taxis of Rome\n1;2014-02-01 00:00:00;41,5\n2;2014-02-01 00:00:07;41,75\n"), "")
	if err != nil {
		t.Fatal(err)
	}
	r, err := NewReader(lines, Settings{Columns: []Column{{Name: "lat"}}, HeaderOptional: true})
	if err != nil {
		t.Fatal(err)
	}
	r.Bind(0, 2)
	r.Next()
	if x, err := r.Float(0); x != 41.5 || err != nil || r.Line() != 2 || len(r.Sample()) != 2 || len(r.Titles()) != 1 {
		t.Errorf("got %v, %v on line %d; sample %q, titles %q", x, err, r.Line(), r.Sample(), r.Titles())
	}
}

func TestWrittenTablesReadBackAndHoldNoFormula(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		id := rapid.StringOfN(rapid.RuneFrom([]rune("=+-@'\",; \t\n|07é\u00a0")), 1, 6, -1)
		var out strings.Builder
		var want []string
		w := NewWriter(&out, "user", "ap", "probability")
		for range rapid.IntRange(1, 5).Draw(t, "rows") {
			user, ap, x := id.Draw(t, "user"), id.Draw(t, "ap"), rapid.Float64().Draw(t, "x")
			w.Text(user)
			w.Text(ap)
			w.Float(x)
			w.EndRow()
			want = append(want, fmt.Sprintf("%s/%s/%v", user, ap, x))
		}
		if err := w.Flush(); err != nil {
			t.Fatal(err)
		}
		if got, _, err := readEta(out.String(), ""); err != nil || !slices.Equal(got, want) {
			t.Fatalf("%q read back as %q, %v", out.String(), got, err)
		}
		records, err := csv.NewReader(strings.NewReader(out.String())).ReadAll()
		if err != nil {
			t.Fatal(err)
		}
		for _, record := range records {
			for _, cell := range record[:2] {
				if _, err := strconv.Atoi(cell); err != nil && strings.ContainsAny(cell[:1], "=+-@\t") {
					t.Fatalf("a formula in %q", record)
				}
			}
		}
	})
}

func FuzzReader(f *testing.F) {
	for _, content := range savedEtas {
		f.Add(content)
	}
	f.Fuzz(func(t *testing.T, content string) {
		rows, _, err := readEta(content, "")
		if _, ok := errors.AsType[*Error](err); err != nil && !ok {
			t.Errorf("an error without a file: %v", err)
		}
		for _, row := range rows {
			if strings.HasSuffix(row, "NaN") || strings.HasSuffix(row, "Inf") || !utf8.ValidString(row) {
				t.Errorf("read %q", row)
			}
		}
	})
}

func manyRows(n int) string {
	var out strings.Builder
	out.WriteString("user,ap,probability\n")
	for i := range n {
		fmt.Fprintf(&out, "u%d,u%d,%v\n", i/9, i*7919%10000, 1/float64(i%977+13))
	}
	return out.String()
}

func TestRowsAreReadWithoutAllocating(t *testing.T) {
	r, err := newEtaReader(manyRows(20000), "")
	if err != nil {
		t.Fatal(err)
	}
	if n := testing.AllocsPerRun(1, func() {
		for i := 0; i < 9000 && r.Next(); i++ {
			_, err = r.Float(2)
		}
	}); n > 0 || err != nil {
		t.Errorf("%v allocations, %v", n, err)
	}
}

func BenchmarkReader(b *testing.B) {
	content := manyRows(500_000)
	b.SetBytes(int64(len(content)))
	for b.Loop() {
		r, err := newEtaReader(content, "")
		for err == nil && r.Next() {
			_, err = r.Float(2)
		}
		if err != nil {
			b.Fatal(err)
		}
	}
}
