package scenario

import (
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// typedFolder writes a scenario that names each table by its key, and returns the scenario's path.
func typedFolder(t *testing.T, tables map[string]dataset.Batch) string {
	t.Helper()
	path := folder(t, "s.yaml", "users: users\neta: eta\n")
	for name, batch := range tables {
		if err := dataset.WriteFile(filepath.Join(filepath.Dir(path), name), func(out io.Writer) error { return dataset.WriteBatch(out, batch) }); err != nil {
			t.Fatal(err)
		}
	}
	return path
}

// batchOf takes the name and the values of each column in turn.
func batchOf(columns ...any) (batch dataset.Batch) {
	for i := 0; i < len(columns); i += 2 {
		batch = append(batch, dataset.Column{Name: columns[i].(string), Values: columns[i+1]})
	}
	return batch
}

func typedUsers(ids any, more ...any) dataset.Batch {
	return batchOf(append([]any{"id", ids, "kind", []string{"subscriber", "subscriber", "alien"}, "rho", []float64{1, 2, 3}}, more...)...)
}

func typedEta(users, aps any) dataset.Batch {
	return batchOf("user", users, "ap", aps, "probability", []float64{0.5, 0.25, 0.125})
}

const typedListed = `
subscribers: [{id: 11, rho: 1, eta: {11: 0.5, -7: 0.25}}, {id: -7, rho: 2}]
aliens: [{id: 30, rho: 3, eta: {-7: 0.125}}]`

var (
	typedIDs  = []int64{11, -7, 30}
	typedLong = typedEta([]int64{11, 11, 30}, []int32{11, -7, -7})
	typedWide = batchOf("-7", []float64{0.125, 0.25}, "11", []float64{math.NaN(), 0.5}, "__index_level_0__", []int64{30, 11})
)

func TestTypedTablesAreTheSameNetworkAndKeepTheTypesOfIDs(t *testing.T) {
	want, texts := loadText(t, typedListed), typedEta([]string{"11", "11", "30"}, []string{"11", "-7", "-7"})
	for name, c := range map[string]struct {
		users, eta dataset.Batch
		set        []string
		types      [2]bool
	}{
		"long":           {typedUsers(typedIDs), typedLong, nil, [2]bool{true, true}},
		"wide":           {typedUsers(typedIDs), typedWide, nil, [2]bool{true, true}},
		"APs with a gap": {typedUsers([]string{"11", "-7", "30"}, "ap", []float64{11, -7, math.NaN()}), typedWide, nil, [2]bool{false, true}},
		"text":           {typedUsers([]string{"11", "-7", "30"}), texts, nil, [2]bool{}},
		"APs as text":    {typedUsers(typedIDs), texts, nil, [2]bool{true, false}},
		"told text":      {typedUsers(typedIDs), typedLong, []string{"ids.user=text"}, [2]bool{false, true}},
		"told integer":   {typedUsers([]string{"11", "-7", "30"}), texts, []string{"ids=integer"}, [2]bool{true, true}},
	} {
		s, saved := mustWith(t, mustLoad(t, typedFolder(t, map[string]dataset.Batch{"users": c.users, "eta": c.eta})), c.set...), t.TempDir()
		if err := s.Save(saved); err != nil {
			t.Fatal(err)
		}
		for _, got := range []*Scenario{s, mustLoad(t, saved)} {
			wantSame(t, got, want)
			wantEqual(t, name, [2]bool{got.Population.IntegerIDs, got.Population.IntegerAPs}, c.types)
			wantEqual(t, "warnings beside that of the absent user", len(got.Warnings), 1)
		}
	}
}

func TestOnlyIDsThatComeBackTheSameAreIntegers(t *testing.T) {
	for ids, fit := range map[string]bool{
		"0 18446744073709551615": true, "-9223372036854775808 9223372036854775807": true,
		"-1 18446744073709551615": false, "1 18446744073709551616": false, "1 007": false, "1 +2": false, "1 -0": false, "1 2.0": false,
	} {
		a, b, _ := strings.Cut(ids, " ")
		_, err := Load(folder(t, "s.yaml", fmt.Sprintf("subscribers: [{id: %q, rho: 1}, {id: %q, rho: 1}]\nids: integer", a, b)))
		if !fit {
			wantFault(t, err, "s.yaml", 2, b)
		} else if err != nil {
			t.Error(err)
		}
	}
}

func TestFaultsInTypedTablesNameTheRow(t *testing.T) {
	for says, c := range map[string]struct {
		key   string
		table dataset.Batch
	}{
		`row 3: duplicate id "11"`:                      {"users", typedUsers([]int64{11, -7, 11})},
		"row 2: sharing_cost is -1":                     {"users", typedUsers(typedIDs, "sharing_cost", []float64{0, -1, 0})},
		`row 3: unknown AP "8"`:                         {"eta", typedEta([]int64{11, 11, 30}, []int64{11, -7, 8})},
		"first given on row 1":                          {"eta", typedEta([]int64{11, 30, 11}, []int64{11, -7, 11})},
		`row 2: column "11": probab`:                    {"eta", batchOf("user", []int64{11, 30}, "11", []float64{0, 2})},
		`column "8": unknown AP`:                        {"eta", batchOf("user", []int64{11}, "11", []float64{0}, "8", []float64{0})},
		`row 2: eta of "30": prob`:                      {"eta", batchOf("user", []int64{11, 30, -7}, "11", []float64{0, 0.6, 0}, "-7", []float64{1, 0.6, 1})},
		`row 2: duplicate row`:                          {"eta", batchOf("user", []int64{11, 11}, "11", []float64{0, 0.5})},
		`row 2: AP "5": unknown cha`:                    {"aps", batchOf("id", []int64{11, 5}, "channel", []string{"", "fibre"})},
		`row 2: duplicate AP "5", first given on row 1`: {"aps", batchOf("id", []int64{5, 5})},
		"row 1: price is -1":                            {"price_table", batchOf("ap", []int64{11}, "price", []int64{-1})},
	} {
		tables := map[string]dataset.Batch{"users": typedUsers(typedIDs), "eta": typedLong}
		tables[c.key] = c.table
		_, err := Load(typedFolder(t, tables), c.key+"="+c.key)
		wantFault(t, err, c.key, 0, says)
	}
	path := typedFolder(t, map[string]dataset.Batch{"mine": batchOf("user", []int64{11, -7, 11}, "bill", []float64{1, 0, 1})})
	_, _, err := loadText(t, typedListed).ReadMemberships(filepath.Join(filepath.Dir(path), "mine"))
	wantFault(t, err, "mine", 0, `row 3: "11" is listed on row 1 already`)
}

func TestATableMayBeAFolderWhoseNamesAreAmongItsInputs(t *testing.T) {
	part := func(users []int64, eta ...float64) dataset.Batch { return batchOf("user", users, "probability", eta) }
	path := typedFolder(t, map[string]dataset.Batch{
		"users": typedUsers(typedIDs), "eta/ap=11/0.arrow": part([]int64{11}, 0.5), "eta/ap=-7/0.arrow": part([]int64{11, 30}, 0.25, 0.125),
	})
	hash := func() string {
		inputs, err := mustLoad(t, path, "aps=[{id: 12}]").Inputs()
		if err != nil {
			t.Fatal(err)
		}
		return inputs[1].SHA256
	}
	wantSame(t, mustLoad(t, path), loadText(t, typedListed))
	before, dir := hash(), filepath.Dir(path)
	if err := os.Rename(dir+"/eta/ap=11", dir+"/eta/ap=12"); err != nil || hash() == before {
		t.Errorf("the hash is still %s: %v", before, err)
	}
}

func TestWideEtaIsItsLongForm(t *testing.T) {
	ids := []string{"p", "1", "0", "-1", "100% Café", "A", "a"} // some look like names of columns or like values, or differ only in what names lose
	rapid.Check(t, func(r *rapid.T) {
		delimiter := rapid.SampledFrom([]string{",", ";", "\t"}).Draw(r, "delimiter")
		aps := rapid.Permutation(ids).Draw(r, "aps")[:rapid.IntRange(1, len(ids)).Draw(r, "columns")]
		users, long := "id,kind,rho\n", "user,ap,probability\np,p,0\n"
		wide := rapid.SampledFrom([]string{"", "Shares by user\n\n"}).Draw(r, "title") + rapid.SampledFrom([]string{"user", "ID", ""}).Draw(r, "corner")
		wide += delimiter + strings.Join(aps, delimiter) + "\n"
		for _, user := range rapid.Permutation(ids).Draw(r, "users") {
			users, wide = users+user+",subscriber,1\n", wide+user
			for _, ap := range aps {
				cell := rapid.SampledFrom([]string{"", "NA", "NaN", "0", "0.0", "0.0625", "0.1"}).Draw(r, "cell")
				if wide += delimiter + cell; strings.HasPrefix(cell, "0") && user+ap != "pp" {
					long += user + "," + ap + "," + cell + "\n"
				} else if strings.HasPrefix(cell, "0") {
					long = strings.Replace(long, "p,p,0\n", "p,p,"+cell+"\n", 1)
				}
			}
			wide += "\n"
		}
		s := mustLoad(r, folder(t, "s.yaml", "users: users.csv\neta: long.csv", "users.csv", users, "long.csv", long, "wide.csv", wide))
		wantSame(r, mustWith(r, s, "eta=wide.csv"), s)
	})
}

func TestWideEtaPassesOverRemarksWithAWarning(t *testing.T) {
	s := mustLoad(t, folder(t, "s.yaml", "users: u.csv\neta: e.csv", "u.csv", "id,kind,rho\nann,subscriber,1\n", "e.csv", "user,note,ann\nann,seen twice,0.5\n"))
	if wantEqual(t, "eta", etaOf(s, "ann"), map[string]float64{"ann": 0.5}); len(s.Warnings) != 1 || !strings.HasSuffix(s.Warnings[0], "not used: note") {
		t.Errorf("warned %q", s.Warnings)
	}
}

func TestWideEtaMayHaveAVeryLongHeader(t *testing.T) {
	var aps, header strings.Builder
	for k := range 8000 {
		fmt.Fprintf(&aps, "station-%d\n", k)
		fmt.Fprintf(&header, ",station-%d", k)
	}
	s := mustLoad(t, folder(t, "s.yaml", "users: u.csv\neta: e.csv\naps: a.csv", "u.csv", "id,kind,rho\nann,alien,1\n", "a.csv", "id\n"+aps.String(),
		"e.csv", "user"+header.String()+"\nann"+strings.Repeat(",0", 7999)+",0.5\n"))
	wantEqual(t, "eta", etaOf(s, "ann"), map[string]float64{"station-7999": 0.5})
}
