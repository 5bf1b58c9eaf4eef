package trace

import (
	"bufio"
	"cmp"
	"flag"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"path/filepath"
	"testing"
	"time"
)

var (
	benchRows = flag.Int("rows", 1_000_000, "the rows of BenchmarkImport's files")
	benchLogs = flag.String("logs", "", "a folder in which to leave them, instead of importing them")
)

// BenchmarkImport reads the hardest kind of log: 200 rows a user over 90 days, in no order,
// in local time, and at random among 5,000 APs or over a city of 11 by 8 km.
func BenchmarkImport(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	stamp := func(t int64) string { return time.Unix(t, 0).UTC().Format(time.DateTime) }
	for _, c := range []struct {
		name, header string
		cells        func(t int64) string
	}{
		{"sessions", "user,start,end,ap", func(t int64) string {
			return fmt.Sprintf("%s,ap%d", stamp(t+60+random.Int64N(7200)), random.IntN(5000))
		}},
		{"fixes", "user,time,lat,lon", func(int64) string {
			return fmt.Sprintf("45.0%05d,9.0%05d", random.IntN(1e5), random.IntN(1e5))
		}},
	} {
		b.Run(c.name, func(b *testing.B) {
			path := filepath.Join(cmp.Or(*benchLogs, b.TempDir()), c.name+".csv")
			file, err := os.Create(path)
			if err != nil {
				b.Fatal(err)
			}
			out := bufio.NewWriter(file)
			fmt.Fprintln(out, c.header)
			for range *benchRows {
				t := 1704067200 + random.Int64N(90*86400)
				fmt.Fprintf(out, "user%d,%s,%s\n", random.IntN(*benchRows/200+1), stamp(t), c.cells(t))
			}
			if out.Flush() != nil || file.Close() != nil {
				b.Fatal("the log could not be written")
			}
			if *benchLogs != "" {
				b.Skip("wrote", path)
			}
			for b.Loop() {
				importAndDiscard(b, path)
			}
			b.ReportMetric(float64(b.Elapsed())/float64(b.N**benchRows), "ns/row")
		})
	}
}

func importAndDiscard(b *testing.B, path string) {
	r, err := Import(b.Context(), []string{path}, Settings{Zone: "Europe/Rome"})
	if err != nil {
		b.Fatal(err)
	}
	for _, file := range r.Files() {
		if err := file.Write(io.Discard); err != nil {
			b.Fatal(err)
		}
	}
}
