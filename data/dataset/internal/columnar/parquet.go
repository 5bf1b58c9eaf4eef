package columnar

import (
	"bytes"
	"encoding/base64"
	"fmt"
	"io"
	"strings"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"
)

// parquetSource reads a Parquet file column by column. It takes the stored values from the
// library, and gives them their meaning itself, so that no column's type can refuse the file.
type parquetSource struct {
	file    *parquet.File
	fields  []arrow.Field // of the table that the file was written from, as far as it tells
	wide    wideIntegers
	columns []*node
	left    int64
}

func openParquet(in *io.SectionReader) (source, error) {
	file, err := parquet.OpenFile(in, in.Size(), parquet.SkipPageIndex(true), parquet.SkipBloomFilters(true))
	if err != nil && strings.Contains(err.Error(), "DecryptionConfig") {
		return nil, encrypted
	} else if err != nil {
		return nil, err
	}
	s := &parquetSource{file: file}
	for _, group := range file.RowGroups() { // some writers leave the count of the whole file at 0
		s.left += group.NumRows()
	}
	elements := []format.SchemaElement(file.Metadata().Schema[1:]) // in the order of a walk through the tree, after its root
	for _, column := range file.Root().Columns() {
		s.fields = append(s.fields, arrow.Field{Name: column.Name()})
		s.columns = append(s.columns, s.newNode(column, nil, &elements))
	}
	return s, s.readOrigin()
}

// readOrigin learns from the stored Arrow schema what Parquet cannot say, such as that numbers are durations.
func (s *parquetSource) readOrigin() error {
	encoded := s.metadata("ARROW:schema")
	if encoded == "" {
		return nil
	}
	message, err := base64.RawStdEncoding.DecodeString(strings.TrimRight(encoded, "="))
	if err != nil {
		return err
	}
	origin, err := newArrowStream(io.NewSectionReader(bytes.NewReader(message), 0, int64(len(message))), true)
	if err != nil {
		return fmt.Errorf("the types of its columns: %w", err)
	}
	if origin.schema.NumFields() == len(s.fields) {
		s.wide = origin.wide
		for i, field := range origin.schema.Fields() {
			s.fields[i].Metadata = field.Metadata
			s.columns[i].takeOrigin(field.Type)
		}
	}
	return nil
}

func (s *parquetSource) names() (names []string) {
	for _, field := range s.fields {
		names = append(names, field.Name)
	}
	return names
}

func (s *parquetSource) rows() int64 { return s.left }

func (s *parquetSource) metadata(key string) string {
	value, _ := s.file.Lookup(key)
	return value
}

func (s *parquetSource) next(chosen []int, most int) ([]Column, error) {
	rows := int(max(0, min(s.left, int64(most))))
	s.left -= int64(rows)
	columns, read := make([]Column, len(chosen)), map[int]Column{}
	for i, position := range chosen {
		c, twice := read[position]
		if !twice {
			var err error
			if c, err = s.columns[position].read(rows); err != nil {
				return nil, fmt.Errorf("column %q: %w", s.fields[position].Name, err)
			}
			if signed, ok := s.wide[position]; ok {
				c = wholeNumbers(c, signed)
			}
			c = asField(c, s.fields[position])
		}
		columns[i], read[position] = c, c
	}
	return columns, nil
}
