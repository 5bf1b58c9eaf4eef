// Package checkpoint lets work that is made of steps go on after a kill, with the same numbers.
//
// The work is simply run again from its start. Each costly step is wrapped in [Step], which stores
// its result in the output folder, and returns the stored one if an earlier process got that far:
//
//	work, err := checkpoint.Open(options, manifest, scenario) // nil without a folder, and Step then only computes
//	if err != nil { ... }
//	defer work.Close()
//	best, err := checkpoint.Step(work, fmt.Sprint("groups ", n), func() (Tariff, error) { return search(ctx, n) })
//	...
//	err = work.Finish(func(folder *dataset.Folder) error { return folder.WriteJSON(name, document) })
//
// The numbers stay the same as long as these rules are kept:
//
//   - The manifest's scenario and settings name all that shapes the results. A resume with others is refused.
//   - A step's name tells it from every other step of that work.
//   - A step changes nothing that later steps read, such as a warm start or a random stream that they
//     share, since a step that was stored is not run. Return such state as part of its result.
//   - A result comes back whole from JSON: its fields are exported, and none is NaN or infinite. One that
//     does not is left unstored, with a warning.
//
// Steps may be nested, and may run in several goroutines. Storing one is a short append to a file,
// so a step of some milliseconds is worth it. Work that streams rows uses package journal, and can add steps with [In].
package checkpoint

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"hash/crc32"
	"os"
	"path/filepath"
	"reflect"
	"sync"

	"github.com/wcnsim/wcnsim/analysis/internal/journal"
	"github.com/wcnsim/wcnsim/analysis/job"
	"github.com/wcnsim/wcnsim/data/dataset"
	"github.com/wcnsim/wcnsim/data/scenario"
)

// fileName carries the version of the format. The file has a line for each step: a checksum, and an entry as JSON.
// A line that a crash has spoilt is passed over, and its step is done again. So the file needs no flush to the disk.
const fileName = "steps.v1"

type entry struct {
	Name   string          `json:"name"`
	Result json.RawMessage `json:"result"`
}

// Work is the steps of one output folder. A nil Work stores nothing.
type Work struct {
	folder  *dataset.Folder
	journal *journal.Journal // nil if the folder is another's to close
	options job.Options
	stored  map[string]json.RawMessage // by earlier processes

	writing sync.Mutex
	warning sync.Once
}

// Open starts the folder o.Dir, or under o.Resume takes up the one that is there, as a run does. Without
// a folder it returns nil. The manifest needs no version and no inputs, and should list the files that Finish writes.
func Open(o job.Options, m dataset.Manifest, s *scenario.Scenario) (*Work, error) {
	if o.Dir == "" {
		return nil, o.Check()
	}
	j, err := journal.Open(o, journal.Work{Manifest: m, Scenario: s})
	if err != nil {
		return nil, err
	}
	if err := j.Wait(); err != nil {
		j.Close()
		return nil, err
	}
	w := In(j.Folder, o)
	if w.journal = j; len(w.stored) > 0 {
		j.Keep()
	}
	return w, nil
}

// In returns the steps of a folder that the caller has opened, and will finish and close.
func In(folder *dataset.Folder, o job.Options) *Work {
	w := &Work{folder: folder, options: o, stored: map[string]json.RawMessage{}}
	data, _ := os.ReadFile(folder.Private(fileName)) // what cannot be read is done again
	for line := range bytes.SplitSeq(data, []byte("\n")) {
		var e entry
		if sum, text, _ := bytes.Cut(line, []byte(" ")); string(sum) == checksum(text) && json.Unmarshal(text, &e) == nil {
			w.stored[e.Name] = e.Result
		}
	}
	return w
}

func checksum(text []byte) string { return fmt.Sprintf("%08x", crc32.ChecksumIEEE(text)) }

// Step returns the stored result of that name, or else computes and stores it. A step that fails is not stored.
func Step[T any](w *Work, name string, compute func() (T, error)) (T, error) {
	if w == nil {
		return compute()
	}
	if stored := new(T); json.Unmarshal(w.stored[name], stored) == nil {
		return *stored, nil
	}
	result, err := compute()
	if err != nil {
		return result, err
	}
	var back T
	data, err := json.Marshal(result)
	if err != nil || json.Unmarshal(data, &back) != nil || !reflect.DeepEqual(back, result) {
		w.warning.Do(func() { w.options.Warnf("the step %q cannot be stored exactly, so a resume would do it again", name) })
		return result, nil //nolint:nilerr // the result is right, and only its checkpoint is missing
	}
	return result, w.store(entry{name, data})
}

func (w *Work) store(e entry) error {
	w.writing.Lock()
	defer w.writing.Unlock()
	path := w.folder.Private(fileName)
	text, err := json.Marshal(e)
	if err = errors.Join(err, w.folder.Held(), os.MkdirAll(filepath.Dir(path), 0o777)); err != nil {
		return err
	}
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	// The line break comes first, and so ends a line that a crash has cut short.
	if _, err = fmt.Fprintf(file, "\n%s %s", checksum(text), text); err == nil && w.journal != nil {
		w.journal.Keep()
	}
	return errors.Join(err, file.Close())
}

// Finish lets write put the results in the folder of Open, and marks that complete. The steps stay, so resuming finished work is quick.
func (w *Work) Finish(write func(*dataset.Folder) error) error {
	if w == nil {
		return nil
	}
	if err := write(w.folder); err != nil {
		return err
	}
	return w.journal.Finish()
}

// Close unlocks the folder of Open. Work that was to replace other output, and stored no step, leaves no trace.
func (w *Work) Close() {
	if w != nil {
		w.journal.Close()
	}
}
