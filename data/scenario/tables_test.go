package scenario

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func ofTables(t testing.TB, users, eta string) string {
	return folder(t, "s.yaml", withTables, "users.csv", users, "eta.csv", eta)
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	want := loadText(t, `subscribers:
  - {id: ann, rho: 1, ap: cafe, eta: {cafe: 0.5, 007: 0.25}}
  - {id: 007, rho: 2, bill_probability: 1, eta: {007: 1}}
aliens: [{id: visitor, rho: 5, eta: {cafe: 0.25}}]`)
	for name, change := range map[string]func(string) string{
		"clean":                 strings.Clone,
		"byte-order mark, CRLF": func(s string) string { return "\ufeff" + strings.ReplaceAll(s, "\n", "\r\n") },
		"decimal commas":        strings.NewReplacer(",", ";", ".", ",").Replace,
		"title and blank rows":  func(s string) string { return "My network\n\n" + strings.ReplaceAll(s, "\n", ",\n,,\n") },
		"other words":           strings.NewReplacer("id,", "User ID,", "kind", "Type", "rho", "Valuation", ",probability", ",ETA", "alien", "Alien").Replace,
		"from R":                strings.NewReplacer("5,,", "5,NA,NA", "1,,", "1,NA,", "2,1,", "2,1,NA").Replace,
	} {
		t.Run(name, func(t *testing.T) {
			got := mustLoad(t, ofTables(t, change(someUsers), change(someEta)))
			wantSame(t, got, want)
			wantEqual(t, "warnings", got.Warnings, []string(nil))
		})
	}
}

// Few APs and probabilities make runs that repeat the one before in whole or in part.
func TestRowsOfEtaInAnyOrder(t *testing.T) {
	ids := []string{"a", "b", "c", "twelve-bytes", "eleven-byte"}
	users := "id,kind,rho\n" + strings.Join(ids, ",subscriber,1\n") + ",subscriber,1\n"
	path := ofTables(t, users, "")
	rapid.Check(t, func(t *rapid.T) {
		want, rows := map[string]map[string]float64{}, []string{"a,c,0\n"}
		for _, user := range ids {
			want[user] = map[string]float64{}
			for _, ap := range ids {
				if p := rapid.SampledFrom([]float64{0.125, 0.125, 0.125, 0.0625, 0}).Draw(t, "eta"); p > 0 && user+ap != "ac" {
					want[user][ap], rows = p, append(rows, fmt.Sprintf("%s,%s,%v\n", user, ap, p))
				}
			}
		}
		if rapid.Bool().Draw(t, "shuffled") {
			rows = rapid.Permutation(rows).Draw(t, "rows")
		}
		if err := os.WriteFile(filepath.Join(filepath.Dir(path), "eta.csv"), []byte("user,ap,probability\n"+strings.Join(rows, "")), 0o666); err != nil {
			t.Fatal(err)
		}
		s := mustLoad(t, path)
		for _, user := range ids {
			wantEqual(t, user, etaOf(s, user), want[user])
		}
	})
}

func TestBadTables(t *testing.T) {
	for row, says := range map[string]string{
		"ann,alien,1,,": `duplicate id "ann"`, "bob,subscriber,1,,cafe": `duplicate AP "cafe"`, ",alien,1,,": "id is empty",
		"bob,guest,1,,": "not subscriber or alien", "bob,alien,-1,,": "rho is -1", "bob,alien,NaN,,": "NaN", "bob,alien,,,": "rho",
		"bob,subscriber,1,1.5,": "bill_probability is 1.5", "bob,alien,1,0,": "always pays", "bob,alien,1,,bar": "cannot own",
	} {
		_, err := Load(ofTables(t, someUsers+"\n"+row+"\nlast,alien,1,,\n", someEta))
		wantFault(t, err, "users.csv", 6, says)
	}
	for row, says := range map[string]string{
		"anne,cafe,0.1": `unknown user "anne"; the nearest known one is "ann"`, "visitor,7,0.1": `unknown AP "7"`,
		"ann,cafe,0.1": "first given on line 2", "007,cafe,0.1": "sum to 1.1", "visitor,007,-0.1": "probability is -0.1", "visitor,007,": "probability",
	} {
		_, err := Load(ofTables(t, someUsers, someEta+"\n"+row+"\n"))
		wantFault(t, err, "eta.csv", 7, says)
	}
	_, err := Load(ofTables(t, someUsers, "user,ap,probability\n"))
	wantFault(t, err, "eta.csv", 1, "no rows")
	_, err = Load(ofTables(t, "id,kind,rho\na,alien,1\n", someEta))
	wantFault(t, err, "users.csv", 2, "no subscriber")
}

func TestDoubtfulTablesAreWarnedOf(t *testing.T) {
	s := mustLoad(t, ofTables(t, strings.Replace(someUsers, "bill_probability", "bil_probability", 1), "user,ap,probability\nann,cafe,1\n"))
	if all := strings.Join(s.Warnings, "\n"); !strings.Contains(all, "not used: bil_probability") || !strings.Contains(all, `2 of 3 users are never at an AP, such as "007"`) {
		t.Errorf("warnings:\n%s", all)
	}
}

// The APs of a long table are looked up while later rows are read.
func TestALongTableGivesItsPatternsOrItsFirstFault(t *testing.T) {
	const n = 3*askedAtOnce + 5
	users, rows := []string{"id,kind,rho"}, []string{"user,ap,probability"}
	for u := range n {
		users, rows = append(users, fmt.Sprintf("u%d,subscriber,1", u)), append(rows, fmt.Sprintf("u%d,u%d,0.5", u, 7*u%n))
	}
	s := mustLoad(t, ofTables(t, strings.Join(users, "\n"), strings.Join(rows, "\n")))
	for u := range n {
		if s.Population.Patterns.At(u, 7*u%n) != 0.5 {
			t.Fatalf("user %d has the pattern %v", u, s.Population.Patterns.Of(u))
		}
	}
	rows[n] = "u0,u1,much"
	for _, line := range []int{n - 1, askedAtOnce + 2, askedAtOnce + 1} { // each is earlier than the faults before it
		rows[line-1] = fmt.Sprintf("u0,nowhere%d,0.1", line)
		_, err := Load(ofTables(t, strings.Join(users, "\n"), strings.Join(rows, "\n")))
		wantFault(t, err, "eta.csv", line, fmt.Sprintf(`unknown AP "nowhere%d"`, line))
	}
}

func TestCodePage(t *testing.T) {
	s := mustLoad(t, ofTables(t, "id,kind,rho\n\xa3\xf3d\x9f,subscriber,1\n", "user,ap,probability\nŁódź,Łódź,1\n"), "encoding=windows-1250")
	wantEqual(t, "eta", etaOf(s, "Łódź"), map[string]float64{"Łódź": 1})
}

func TestPricesComeFromPriceThenTableThenExceptions(t *testing.T) {
	const text = "price: 9\nprice_table: p.csv\nprices: {s3: 3}\ncohorts: [{id: s, kind: subscriber, count: 3, rho: 1, roaming: 1}]"
	wantEqual(t, "prices", mustLoad(t, folder(t, "s.yaml", text, "p.csv", "ap,price\ns3,5\ns2,0\n")).Tariff.Prices, []float64{9, 0, 3})
	for row, says := range map[string]string{"s1,2": "duplicate AP", "s4,2": "unknown AP", "s2,-2": "price is -2"} {
		_, err := Load(folder(t, "s.yaml", text, "p.csv", "ap,price\ns1,0\n"+row))
		wantFault(t, err, "p.csv", 3, says)
	}
}

func TestInputsAreHashedAsTheyWereLoaded(t *testing.T) {
	path := ofTables(t, someUsers, someEta)
	input := func(name, text string) Input { return Input{name, fmt.Sprintf("%x", sha256.Sum256([]byte(text)))} }
	s, stale := mustLoad(t, path), mustLoad(t, path)
	got, err := s.Inputs()
	wantEqual(t, "inputs", []any{got, err}, []any{[]Input{input("s.yaml", withTables), input("eta.csv", someEta), input("users.csv", someUsers)}, nil})
	if err := os.WriteFile(filepath.Join(filepath.Dir(path), "eta.csv"), []byte(someEta+"\n"), 0o666); err != nil {
		t.Fatal(err)
	}
	if _, err := stale.Inputs(); err == nil {
		t.Error("a file that changed after loading was hashed")
	}
}

func BenchmarkLoadTables(b *testing.B) {
	for _, c := range [][]string{{"paper-popularity"}, {"city"}, {"city", "cohorts.s.count=1e5", "cohorts.a.count=1e5"}} {
		s, dir := mustLoad(b, c[0], c[1:]...), b.TempDir()
		s.Population = new(*s.Population) // so that it is saved as tables
		if err := s.Save(dir); err != nil {
			b.Fatal(err)
		}
		b.Run(fmt.Sprintf("%s-%d", c[0], s.Population.Users()), func(b *testing.B) {
			for b.Loop() {
				mustLoad(b, dir)
			}
		})
	}
}
