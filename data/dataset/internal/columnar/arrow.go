package columnar

import (
	"io"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/ipc"
)

// arrowSource reads an Arrow IPC file or stream.
type arrowSource struct {
	again  func() (source, error) // opens the file once more
	schema *arrow.Schema
	wide   wideIntegers
	read   func() (arrow.RecordBatch, error) // nil after the last batch
	batch  arrow.RecordBatch
	row    int // the first of batch that is not handed out
}

// ipcOptions lift the library's limit on a batch, since polars saves a whole table as one.
func ipcOptions(in *io.SectionReader) []ipc.Option {
	return []ipc.Option{ipc.WithAllocator(allocator), ipc.WithBodySizeLimit(in.Size())}
}

func openArrowFile(in *io.SectionReader) (source, error) {
	end := in.Size() - int64(len("ARROW1")) - 4 // the footer, its length and the magic end the file
	length := lengthAt(in, end)
	readable, wide, err := checkSchema(in, end-length, length, footerSchema, false)
	if err != nil {
		return nil, err
	}
	r, err := ipc.NewFileReader(readable, ipcOptions(in)...)
	if err != nil {
		return nil, err
	}
	return &arrowSource{again: func() (source, error) { return openArrowFile(in) }, schema: r.Schema(), wide: wide, read: r.Read}, nil
}

func openArrowStream(in *io.SectionReader) (source, error) { return newArrowStream(in, false) }

func newArrowStream(in *io.SectionReader, schemaOnly bool) (*arrowSource, error) {
	readable, wide, err := checkSchema(in, 8, lengthAt(in, 4), messageHeader, schemaOnly)
	if err != nil {
		return nil, err
	}
	r, err := ipc.NewReader(readable, ipcOptions(in)...)
	if err != nil {
		return nil, err
	}
	return &arrowSource{again: func() (source, error) { return openArrowStream(in) }, schema: r.Schema(), wide: wide, read: r.Read}, nil
}

func (s *arrowSource) names() (names []string) {
	for _, field := range s.schema.Fields() {
		names = append(names, field.Name)
	}
	return names
}

// rows reads the whole file, since the format has no count of them.
func (s *arrowSource) rows() (rows int64) {
	other, err := s.again()
	for err == nil {
		var batch arrow.RecordBatch
		if batch, err = other.(*arrowSource).read(); err == nil {
			rows += batch.NumRows()
		}
	}
	return rows // damage shows when the rows are read
}

func (s *arrowSource) metadata(key string) string {
	value, _ := s.schema.Metadata().GetValue(key)
	return value
}

func (s *arrowSource) next(chosen []int, rows int) ([]Column, error) {
	for s.read != nil && (s.batch == nil || s.row >= int(s.batch.NumRows())) {
		batch, err := s.read()
		if err == io.EOF { //nolint:errorlint // a wrapped EOF is a file cut short
			batch, s.read = nil, nil
		} else if err != nil {
			return nil, err
		}
		s.batch, s.row = batch, 0
	}
	var p places
	if s.batch != nil {
		p = span(s.row, min(s.row+rows, int(s.batch.NumRows())))
		s.row += len(p)
	}
	columns := make([]Column, len(chosen))
	for i, position := range chosen {
		field := s.schema.Field(position)
		var values arrow.Array
		if s.batch != nil {
			values = s.batch.Column(position)
		} else {
			values = emptyArray(field.Type)
		}
		c := decodeArray(values, p)
		if signed, ok := s.wide[position]; ok {
			c = wholeNumbers(c, signed)
		}
		columns[i] = asField(c, field)
	}
	return columns, nil
}

func emptyArray(kind arrow.DataType) arrow.Array {
	if coded, ok := kind.(*arrow.DictionaryType); ok {
		kind = coded.ValueType
	}
	if _, nested := kind.(arrow.NestedType); nested {
		kind = arrow.BinaryTypes.String
	}
	return array.NewBuilder(allocator, kind).NewArray()
}
