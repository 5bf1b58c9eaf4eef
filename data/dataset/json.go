package dataset

import (
	"bufio"
	"bytes"
	"encoding/json"
	"io"
	"reflect"
	"runtime"
	"strings"

	"github.com/tidwall/gjson"
)

// jsonPiece is how many entries of a long list are encoded at a time.
const jsonPiece = 2048

// EncodeJSON writes a document on one line, as encoding/json does, but leaves <, > and & as they are.
//
// The text for a million users is hundreds of megabytes. So a document's long lists are encoded
// in pieces, on all cores, and are never whole in memory.
func EncodeJSON(to io.Writer, document any) error {
	short, lists := shorten(document)
	var text bytes.Buffer
	if err := encodeWhole(&text, short, ""); err != nil {
		return err
	}
	out, written := bufio.NewWriter(to), 0 // out keeps an error until Flush
	var err error
	gjson.ParseBytes(text.Bytes()).ForEach(func(key, value gjson.Result) bool {
		if list, long := lists[key.Str]; long {
			end := value.Index + len(value.Raw) - len("]")
			_, _ = out.Write(text.Bytes()[written:end])
			written, err = end, writeEntries(out, list)
		}
		return err == nil
	})
	if err != nil {
		return err
	}
	_, _ = out.Write(text.Bytes()[written:])
	return out.Flush()
}

func encodeWhole(to io.Writer, value any, indent string) error {
	encoder := json.NewEncoder(to)
	encoder.SetEscapeHTML(false)
	encoder.SetIndent("", indent)
	return encoder.Encode(value)
}

// shorten returns a copy of a document whose long lists of users, APs and switchers have only their first entry, and the other entries by their key.
func shorten(document any) (short any, rest map[string]reflect.Value) {
	original := reflect.Indirect(reflect.ValueOf(document))
	if original.Kind() != reflect.Struct {
		return document, nil
	}
	clone := reflect.New(original.Type())
	if _, custom := clone.Interface().(json.Marshaler); custom {
		return document, nil
	}
	clone.Elem().Set(original)
	rest = map[string]reflect.Value{}
	for _, field := range reflect.VisibleFields(original.Type()) {
		key, _, _ := strings.Cut(field.Tag.Get("json"), ",")
		if key != "users" && key != "aps" && key != "switchers" || field.Type.Kind() != reflect.Slice {
			continue
		}
		list := clone.Elem()
		for _, i := range field.Index { // the copy shares what lies behind a pointer, so that must stay whole
			if list.Kind() == reflect.Struct {
				list = list.Field(i)
			}
		}
		if list.Kind() == reflect.Slice && list.Len() > jsonPiece {
			rest[key] = list.Slice(1, list.Len())
			list.SetLen(1)
		}
	}
	return clone.Interface(), rest
}

// writeEntries writes those of a list, each after a comma.
func writeEntries(out *bufio.Writer, list reflect.Value) error {
	type piece struct {
		text bytes.Buffer
		done chan error
	}
	pieces, count := make([]piece, 2*runtime.GOMAXPROCS(0)), (list.Len()+jsonPiece-1)/jsonPiece
	for i := range count + len(pieces) {
		p := &pieces[i%len(pieces)]
		if i >= len(pieces) {
			if err := <-p.done; err != nil {
				return err
			}
			_ = out.WriteByte(',')
			if _, err := out.Write(p.text.Bytes()[len("[") : p.text.Len()-len("]\n")]); err != nil {
				return err
			}
		}
		if i < count {
			p.text.Reset()
			p.done = make(chan error, 1)
			go func() {
				p.done <- encodeWhole(&p.text, list.Slice(i*jsonPiece, min((i+1)*jsonPiece, list.Len())).Interface(), "")
			}()
		}
	}
	return nil
}
