package dataset

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/wcnsim/wcnsim/data/progress"
)

// ExportOptions say what Export writes, and where.
type ExportOptions struct {
	Format string   // "parquet" or "csv"
	Tables []string // nil: all
	Out    string   // the folder of the files; empty: "export" inside the source
	Force  bool     // replace files of an earlier export

	Watch progress.Func // hears of the phase "exporting", whose steps are parts

	// Progress, if not nil, is called once with the number of parts to read, and
	// returns the function that is told how many more are done.
	//
	// Deprecated: Use Watch.
	Progress func(parts int) func(done int)
}

// Exported is what Export wrote.
type Exported struct {
	Complete bool // the source is; if not, the files hold its finished parts
	Files    []ExportedFile
	Skipped  []string // tables that have no finished part
	Guarded  string   // a text that has an apostrophe in front in CSV, as it looks like a formula; empty if none has
}

// ExportedFile is one table as one file.
type ExportedFile struct {
	Table, Path string
	Rows        int64
}

// batchWriter writes a table in one format. Close does not close what it writes to.
type batchWriter interface {
	Write(Batch) error
	Close() error
}

// exportJob is a table with its parts, and the name of its file in the output folder.
type exportJob struct {
	table, name string
	parts       []string
}

// Export writes each table of a folder as one Parquet or CSV file, in bounded memory.
// Ids become plain text, and whole numbers 64 bits wide. No file is replaced until all are whole.
func Export(ctx context.Context, dir string, o ExportOptions) (*Exported, error) {
	newWriter, ok := map[string]func(io.Writer) batchWriter{"parquet": newParquetWriter, "csv": newCSVWriter}[o.Format]
	if !ok {
		return nil, Refusef("unknown format %q: use parquet or csv", o.Format)
	}
	m, err := ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	done := &Exported{Complete: m.Complete}
	jobs, err := planExport(dir, m, o, done)
	if err != nil {
		return nil, err
	}
	var names []string
	parts := 0
	for _, job := range jobs {
		names, parts = append(names, job.name), parts+len(job.parts)
	}
	m.Command = "export"
	folder, err := takeForFiles(cmp.Or(o.Out, dir), *m, names, o.Force)
	if err != nil {
		return nil, err
	}
	defer folder.Close()
	var drafts draftSet
	defer drafts.discard()
	meter := o.watch(parts).Start("exporting", int64(parts))
	for _, job := range jobs {
		file := ExportedFile{Table: job.table, Path: folder.Path(job.name)}
		err := drafts.write(file.Path, func(out io.Writer) (err error) {
			w := newWriter(out)
			file.Rows, err = copyParts(ctx, w, job.parts, meter)
			if text, ok := w.(*csvWriter); ok && err == nil {
				done.Guarded = cmp.Or(done.Guarded, text.table.Guarded())
			}
			return err
		})
		if err != nil {
			return nil, err
		}
		done.Files = append(done.Files, file)
	}
	if _, err := drafts.commit(); err != nil {
		return nil, err
	}
	return done, folder.describeSource(*m)
}

// planExport finds the parts of the wanted tables, and notes those that have none.
func planExport(dir string, m *Manifest, o ExportOptions, done *Exported) ([]exportJob, error) {
	if len(m.Tables) == 0 {
		return nil, Refusef("%s holds the output of wcnsim %s, which has no tables", dir, m.Command)
	}
	if unknown := without(o.Tables, m.Tables); len(unknown) > 0 {
		return nil, Refusef("%s has no table %q: it has %s", dir, unknown[0], strings.Join(m.Tables, ", "))
	}
	var jobs []exportJob
	for _, table := range m.Tables {
		if len(o.Tables) > 0 && !slices.Contains(o.Tables, table) {
			continue
		}
		job := exportJob{table: table, name: table + "." + o.Format}
		if o.Out == "" {
			job.name = "export/" + job.name
		}
		var err error
		switch job.parts, err = tableFiles(filepath.Join(dir, table)); {
		case err == nil:
			jobs = append(jobs, job)
		case errors.Is(err, os.ErrNotExist):
			done.Skipped = append(done.Skipped, table)
		default:
			return nil, err
		}
	}
	if jobs == nil {
		return nil, Refusef("%s has no finished part of %s", dir, strings.Join(done.Skipped, ", "))
	}
	return jobs, nil
}

// copyParts writes the rows of the parts, closes w, and returns the number of rows.
func copyParts(ctx context.Context, w batchWriter, parts []string, meter *progress.Meter) (rows int64, err error) {
	var first []string
	for _, part := range parts {
		for batch, err := range Read(part) {
			if err != nil {
				return 0, Refusal(err.Error())
			}
			columns := make([]string, len(batch))
			for i, c := range batch {
				columns[i] = fmt.Sprintf("%s %T", c.Name, c.Values)
			}
			if first == nil {
				first = columns
			}
			if !slices.Equal(columns, first) {
				return 0, Refusef("%s has other columns than %s", part, parts[0])
			}
			if err := cmp.Or(ctx.Err(), w.Write(batch)); err != nil {
				return 0, err
			}
			rows += int64(batch.Rows())
		}
		meter.Add(1)
	}
	return rows, w.Close()
}
