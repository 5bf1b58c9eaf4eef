package table

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"strings"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

// Decode returns the content of a text file as UTF-8 whose lines end in "\n", with the
// warnings of [Lines.Warnings]. See [NewLines] for the code page.
func Decode(name string, data []byte, codePage string) (text []byte, warnings []string, err error) {
	lines, err := NewLines(name, bytes.NewReader(data), codePage)
	if err != nil {
		return nil, nil, err
	}
	text = make([]byte, 0, len(data)+1)
	for lines.Next() {
		text = append(append(text, lines.Bytes()...), '\n')
	}
	return text, lines.Warnings(), lines.Err()
}

// CheckEncoding reports whether a code page is known, such as "windows-1250", "latin1"
// or "shift_jis". The empty name stands for none.
func CheckEncoding(name string) error {
	_, err := findEncoding(name)
	return err
}

func findEncoding(name string) (encoding.Encoding, error) {
	if name == "" {
		return nil, nil
	}
	aliases := map[string]string{"cp932": "shift_jis", "cp936": "gbk", "cp949": "euc-kr", "cp950": "big5",
		"latin-1": "latin1", "macroman": "macintosh", "mac_roman": "macintosh", "mac-roman": "macintosh"}
	if alias, ok := aliases[strings.ToLower(name)]; ok {
		name = alias
	}
	if e, err := htmlindex.Get(name); err == nil && e != encoding.Replacement {
		return e, nil
	}
	if e, err := ianaindex.IANA.Encoding(name); err == nil && e != nil {
		return e, nil
	}
	return nil, fmt.Errorf("unknown encoding %q: try utf-8, windows-1252, windows-1250, shift_jis, gbk or big5", name)
}

// unwrap undoes gzip and the wide forms of Unicode. What it returns has ASCII line ends,
// and marked says that it is certain to be UTF-8.
func unwrap(name string, raw io.Reader, named encoding.Encoding) (text io.Reader, marked bool, err error) {
	const look = 512
	in := bufio.NewReader(raw)
	head, err := in.Peek(look)
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		var unzipped io.Reader
		if unzipped, err = gzip.NewReader(in); err != nil {
			return nil, false, readError(name, err)
		}
		in = bufio.NewReader(unzipped)
		head, err = in.Peek(look)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return nil, false, readError(name, err)
	}
	if advice := foreignAdvice(name, head); advice != "" {
		return nil, false, Errorf(name, 0, "%s", advice)
	}
	if wide := wideEncoding(head, named); wide != nil {
		return wide.NewDecoder().Reader(in), true, nil
	}
	return in, bytes.HasPrefix(head, []byte(byteOrderMark)), nil
}

// wideEncoding tells UTF-16 and UTF-32 by their marks, or by the zeros of ASCII characters.
func wideEncoding(head []byte, named encoding.Encoding) encoding.Encoding {
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	starts := func(mark string) bool { return bytes.HasPrefix(head, []byte(mark)) }
	switch {
	case starts("\xff\xfe\x00\x00"), starts("\x00\x00\xfe\xff"):
		return utf32.UTF32(utf32.LittleEndian, utf32.UseBOM)
	case starts("\xff\xfe"), starts("\xfe\xff"), zeros[1] > len(head)/4 && zeros[0] <= zeros[1]/8:
		return unicode.UTF16(unicode.LittleEndian, unicode.UseBOM)
	case zeros[0] > len(head)/4 && zeros[1] <= zeros[0]/8:
		return unicode.UTF16(unicode.BigEndian, unicode.UseBOM)
	case named != nil && zeros[0]+zeros[1] > 0:
		if name, _ := htmlindex.Name(named); strings.HasPrefix(name, "utf-16") {
			return named
		}
	}
	return nil
}
