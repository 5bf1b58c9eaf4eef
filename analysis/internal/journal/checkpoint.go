package journal

import (
	"bufio"
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"errors"
	"hash/crc32"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/wcnsim/wcnsim/data/dataset"
)

// A stored checkpoint is one line of JSON, then the State, then the CRC-32C of both.
// A later version must keep that frame, or it is taken for damaged and not for too new.
const (
	checkpointVersion = 1
	checkpointName    = "checkpoint"
	privateTable      = ".wcnsim" // as Folder.Private has it
)

var (
	castagnoli = crc32.MakeTable(crc32.Castagnoli)
	errDamaged = errors.New("the checkpoint is damaged")
)

// Position is a place in the stream of rows. The stream is a sequence of steps, each of
// which may yield any number of rows as it goes, and some more when it ends.
type Position struct {
	Step int64 `json:"step"` // the steps that have ended
	Rows int64 `json:"rows"` // the rows that the next has yielded
}

func (p Position) before(q Position) bool {
	return cmp.Or(cmp.Compare(p.Step, q.Step), cmp.Compare(p.Rows, q.Rows)) < 0
}

// checkpoint says how far the work has come.
type checkpoint struct {
	FormatVersion int `json:"format_version"`

	First int `json:"first"` // the folder's first unit
	Done  int `json:"done"`  // the unit after the last that State covers
	Units int `json:"units"` // of all shards together

	Tables   []string  `json:"tables"`
	Segments []segment `json:"segments"` // segment i is part i of each table that it has rows of
	At       Position  `json:"at"`       // the end of the last segment, which may lie inside unit Done

	State []byte `json:"-"` // what the work needs to go on from unit Done
}

type segment struct {
	From  Position        `json:"from"`
	To    Position        `json:"to"`
	Parts map[string]part `json:"parts"` // by table
}

// part is the size and checksum of what is written to it.
type part struct {
	Size int64  `json:"size"`
	CRC  uint32 `json:"crc32c"`
}

func (p *part) Write(data []byte) (int, error) {
	p.Size, p.CRC = p.Size+int64(len(data)), crc32.Update(p.CRC, castagnoli, data)
	return len(data), nil
}

func partPath(dir, table string, i int) string {
	return filepath.Join(dir, filepath.FromSlash(table), dataset.PartName(i))
}

// intact reports whether the file at path is this part.
func (p part) intact(path string) bool {
	f, err := os.Open(path)
	if err != nil {
		return false
	}
	defer f.Close() //nolint:errcheck // only read
	var found part
	_, err = io.Copy(&found, f)
	return err == nil && found == p
}

// parts returns the paths of a table's parts, in order.
func (c *checkpoint) parts(dir, table string) (paths []string) {
	for i, s := range c.Segments {
		if _, ok := s.Parts[table]; ok {
			paths = append(paths, partPath(dir, table, i))
		}
	}
	return paths
}

// damagedParts returns the paths of the parts of segment i that are not as they were written.
func (c *checkpoint) damagedParts(dir string, i int) (paths []string) {
	for _, table := range c.Tables {
		if p, ok := c.Segments[i].Parts[table]; ok && !p.intact(partPath(dir, table, i)) {
			paths = append(paths, partPath(dir, table, i))
		}
	}
	return paths
}

func (j *Journal) saveCheckpoint() error {
	j.FormatVersion = checkpointVersion
	return dataset.WriteFile(j.Private(checkpointName), func(file io.Writer) error {
		var sum part
		out := io.MultiWriter(file, &sum)
		if err := json.NewEncoder(out).Encode(&j.checkpoint); err != nil {
			return err
		}
		if _, err := out.Write(j.State); err != nil {
			return err
		}
		return binary.Write(file, binary.LittleEndian, sum.CRC)
	})
}

func readCheckpoint(path string) (*checkpoint, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	c := new(checkpoint)
	line, rest, _ := bytes.Cut(data, []byte("\n"))
	end := len(data) - crc32.Size
	if len(rest) < crc32.Size || crc32.Checksum(data[:end], castagnoli) != binary.LittleEndian.Uint32(data[end:]) {
		return nil, errDamaged
	}
	if err := dataset.DecodeJSON(path, line, checkpointVersion, c); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(c.Tables, func(table string) bool { return !filepath.IsLocal(table) }) {
		return nil, errDamaged
	}
	c.State = rest[:len(rest)-crc32.Size]
	return c, nil
}

func checkpointPath(dir string) string { return filepath.Join(dir, privateTable, checkpointName) }

// Progress returns how many units a folder that another process writes has done, and the step
// that it has reached, as far as can be seen. The step also grows inside a long unit.
func Progress(dir string) (units int, step int64) {
	f, err := os.Open(checkpointPath(dir))
	if err != nil {
		return 0, 0
	}
	defer f.Close() //nolint:errcheck // only read
	var c checkpoint
	if json.NewDecoder(bufio.NewReader(f)).Decode(&c) != nil {
		return 0, 0
	}
	return c.Done - c.First, c.At.Step
}
