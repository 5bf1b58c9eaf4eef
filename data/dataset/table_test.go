package dataset

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/wcnsim/wcnsim/data/table"
	"github.com/wcnsim/wcnsim/data/testdata/testenv"
)

// readCells returns the cells of the named columns.
func readCells(path string, names ...string) (cells map[string][]string, err error) {
	var s table.Settings
	for _, name := range names {
		s.Columns = append(s.Columns, table.Column{Name: name, Required: true})
	}
	cells = map[string][]string{}
	return cells, ReadTable(path, s, func(rows *Table) error {
		for rows.Next() {
			for i, name := range names {
				cells[name] = append(cells[name], rows.Text(i))
			}
		}
		return rows.Err()
	})
}

func TestReadsWhatPandasPolarsPyarrowAndDuckDBWrite(t *testing.T) {
	dir := t.TempDir()
	writers := exec.Command(testenv.Python(t), "testdata/writers.py", dir)
	writers.Stderr = os.Stderr
	var want map[string]map[string][]string
	if out, err := writers.Output(); err != nil || json.Unmarshal(out, &want) != nil || len(want) < 50 {
		t.Fatalf("%d files: %v", len(want), err)
	}
	for file, columns := range want {
		var names []string
		for name := range columns {
			names = append(names, name)
		}
		got, err := readCells(filepath.Join(dir, file), names...)
		if err != nil {
			t.Errorf("%s: %v", file, err)
			continue
		}
		for name, cells := range columns {
			if !slices.Equal(got[name], cells) {
				t.Errorf("%s: %s is %.200s, want %.200s", file, name, fmt.Sprintf("%q", got[name]), fmt.Sprintf("%q", cells))
			}
		}
	}
}

func TestTypedCasesGiveTheCellsOfTheirText(t *testing.T) {
	dir := testenv.Shared(t, "cases/columnar")
	want, err := readCells(filepath.Join(dir, "base.csv"), "user", "ap")
	if err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"duck_hive_ap", "duck_interval.parquet", "duck_time.parquet", "extra_dec64.parquet", "pa_lz4.parquet", "pl_lz4.arrow"} {
		got, err := readCells(filepath.Join(dir, name), "user", "ap")
		for column := range want {
			if err != nil || !slices.Equal(slices.Sorted(slices.Values(got[column])), slices.Sorted(slices.Values(want[column]))) {
				t.Errorf("%s: %s differs: %v", name, column, err)
			}
		}
	}
}

// partitioned writes a table of two parts, whose columns are in different orders.
func partitioned(t *testing.T) string {
	dir := filepath.Join(t.TempDir(), "price=1", "visits")
	users, counts := Column{Name: "user", Values: []string{"a\nb", "c"}}, Column{Name: "n", Values: []int64{1, 2}}
	notes := Column{Name: "notes", Values: []string{"x\ny\x00", ""}}
	writeBatches(t, filepath.Join(dir, "ap=x%2Fy", "0.arrow"), Batch{users, counts, notes})
	writeBatches(t, filepath.Join(dir, "ap=z", "no-extension"), Batch{notes, counts, users})
	if err := os.WriteFile(filepath.Join(dir, "_SUCCESS"), nil, 0o666); err != nil {
		t.Fatal(err)
	}
	return dir
}

func TestFolderIsOneTable(t *testing.T) {
	dir := partitioned(t)
	got, err := readCells(dir, "ap", "user", "n")
	if want := `map[ap:["x/y" "x/y" "z" "z"] n:["1" "2" "1" "2"] user:["a\nb" "c" "a\nb" "c"]]`; err != nil ||
		strings.NewReplacer(`"ap"`, "ap", `"n"`, "n", `"user"`, "user").Replace(fmt.Sprintf("%q", got)) != want {
		t.Errorf("read %q: %v", got, err)
	}
	in, err := AsCSV(filepath.Join(dir, "ap=z", "no-extension"))
	if err != nil {
		t.Fatal(err)
	}
	if text, err := io.ReadAll(in); string(text) != "notes,n,user,ap\nx␊y␀,1,a␊b,z\n,2,c,z\n" || err != nil {
		t.Errorf("one part alone is %q: %v", text, err)
	}
}

func TestFaultsNameTheFileAndTheRow(t *testing.T) {
	dir := partitioned(t)
	failAt := func(row int) error {
		return ReadTable(dir, table.Settings{Columns: []table.Column{{Name: "user"}}}, func(rows *Table) error {
			if !slices.Equal(rows.Header(), []string{"user", "n", "notes", "ap"}) || len(rows.Files) != 2 {
				t.Errorf("header %q, from %q", rows.Header(), rows.Files)
			}
			for range row {
				rows.Next()
			}
			return rows.Errorf("wrong")
		})
	}
	for row, want := range []string{"visits: wrong", "0.arrow: row 1: wrong", "0.arrow: row 2: wrong", "no-extension: row 1: wrong", "no-extension: row 2: wrong"} {
		if err := failAt(row); !strings.HasSuffix(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
	other := filepath.Join(dir, "ap=zz", "0.parquet")
	for want, write := range map[string]func(){
		other + ": it has the columns m, ap, but": func() { writeBatches(t, other, Batch{{Name: "m", Values: []int64{1}}}) },
		other + ": cannot be read":                func() { _ = os.WriteFile(other, nil, 0o666) },
		other + ": it is Feather of version 1":    func() { _ = os.WriteFile(other, []byte("FEA1....FEA1"), 0o666) },
	} {
		if err := os.MkdirAll(filepath.Dir(other), 0o777); err != nil {
			t.Fatal(err)
		}
		write()
		if _, err := readCells(dir, "user"); !strings.HasPrefix(fmt.Sprint(err), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTextIsReadWhateverItsName(t *testing.T) {
	path := filepath.Join(t.TempDir(), "users.parquet")
	if err := os.WriteFile(path, []byte("PAR1;n\n007;1\n\"x;2\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if got, err := readCells(path, "PAR1", "n"); !slices.Equal(got["PAR1"], []string{"007"}) || !strings.Contains(fmt.Sprint(err), path+":3:") {
		t.Errorf("read %q: %v", got, err)
	}
}
