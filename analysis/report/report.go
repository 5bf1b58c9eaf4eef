package report

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/wcnsim/wcnsim/analysis/internal/figure"
	"github.com/wcnsim/wcnsim/data/dataset"
)

const (
	pageName   = "report.html"
	figuresDir = "figures"
)

// Options say where a report goes. The zero value writes the page into the folder that it is about.
type Options struct {
	Out     string   // another folder to write to
	Figures []string // any of "svg", "png" and "pdf"
	Force   bool     // replace an earlier report that differs

	// Inputs is a folder in which to look first for the tables and the trace that a run read.
	// They are needed to play some of its rounds again, for the hours, the map and each user's gain.
	Inputs string
}

// Written says where a report is.
type Written struct {
	Page     string
	Figures  []string // the drawings and their tables
	Complete bool     // false if the page is about unfinished work, which it then says too
	Omitted  string   // if a run could not be played again: what the page lacks, and why
}

// Write writes report.html about the folder dir, and any figures into a folder
// "figures" beside it. An error that the user can mend is a dataset.Refusal.
func Write(ctx context.Context, dir string, o Options) (*Written, error) {
	if err := figure.CheckFormats(o.Figures...); err != nil {
		return nil, dataset.Refusal(err.Error())
	}
	manifest, err := dataset.ReadManifest(dir)
	if err != nil {
		return nil, err
	}
	p, err := (&source{dir, manifest, o.Inputs}).page(ctx)
	if err != nil {
		return nil, err
	}
	files, err := p.files(ctx, slices.Compact(slices.Sorted(slices.Values(o.Figures))))
	if err != nil {
		return nil, err
	}
	out := cmp.Or(o.Out, dir)
	written := &Written{Page: filepath.Join(out, pageName), Complete: manifest.Complete, Omitted: p.omitted}
	for _, f := range files[1:] {
		written.Figures = append(written.Figures, filepath.Join(out, f.Name))
	}
	manifest.Command = "report"
	if err := store(out, *manifest, files, o.Force); err != nil {
		return nil, err
	}
	return written, nil
}

// files returns the page, and then each figure in the formats, if there are any.
func (p *page) files(ctx context.Context, formats []string) ([]figure.File, error) {
	html, err := p.html()
	files := []figure.File{{Name: pageName, Data: html}}
	if err != nil || len(formats) == 0 {
		return files, cmp.Or(err, ctx.Err())
	}
	for _, s := range p.Sections {
		for _, f := range s.Figures {
			drawn, err := f.Files(formats...)
			if err = cmp.Or(err, ctx.Err()); err != nil {
				return nil, err
			}
			for _, file := range drawn {
				files = append(files, figure.File{Name: figuresDir + "/" + file.Name, Data: file.Data})
			}
		}
	}
	return files, nil
}

// store writes the files that are not there already with the same content, so
// that asking for one more format needs no force.
func store(dir string, m dataset.Manifest, files []figure.File, force bool) error {
	files = slices.DeleteFunc(files, func(f figure.File) bool {
		old, err := os.ReadFile(filepath.Join(dir, f.Name))
		return err == nil && bytes.Equal(old, f.Data)
	})
	if len(files) == 0 {
		return nil
	}
	folder, err := dataset.Deliver(dir, m, pick(files, func(f figure.File) string { return f.Name }), force)
	if err != nil {
		return err
	}
	defer folder.Close()
	for _, f := range files {
		if err := folder.WriteFile(f.Name, func(out io.Writer) error {
			_, err := out.Write(f.Data)
			return err
		}); err != nil {
			return err
		}
	}
	return nil
}
