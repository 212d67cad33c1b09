package table

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/filterscope/filterscope/internal/param"
)

const (
	byteOrderMark = "\uFEFF"
	zipMagic      = "PK\x03\x04"
)

// Decode returns a text file's contents as UTF-8 with \n line ends. It follows
// a byte-order mark, recognises UTF-16 without one, and takes anything else
// that is not UTF-8 for Windows-1252.
func Decode(data []byte) (string, error) {
	text, _, err := decode(data)
	return text, err
}

// decode also reports whether it fell back on Windows-1252.
func decode(data []byte) (text string, legacy bool, err error) {
	if len(data) > MaxBytes {
		return "", false, param.Errorf("", "the file is larger than the limit of %d MiB", MaxBytes>>20)
	}
	if kind := binaryKind(data); kind != "" {
		return "", false, param.Errorf("", "the file is %s, not text; save it as CSV or plain text", kind)
	}
	source := wideEncoding(data)
	if source == nil && !utf8.Valid(data) {
		if bytes.HasPrefix(data, []byte(byteOrderMark)) {
			return "", false, param.Errorf("", "the file is marked as UTF-8 but holds another encoding; save it again as UTF-8")
		}
		source, legacy = charmap.Windows1252, true
	}
	if source != nil {
		if data, err = source.NewDecoder().Bytes(data); err != nil {
			return "", false, param.Errorf("", "the file's encoding is damaged; save it again as UTF-8")
		}
	}
	if bytes.IndexByte(data, 0) >= 0 {
		return "", false, param.Errorf("", "the file holds zero bytes, so it is not text; save it as CSV or plain text")
	}
	text = strings.TrimLeft(string(data), byteOrderMark)
	text = strings.ReplaceAll(text, "\r\n", "\n")
	return strings.ReplaceAll(text, "\r", "\n"), legacy, nil
}

func binaryKind(data []byte) string {
	for magic, kind := range map[string]string{
		zipMagic:           "a spreadsheet workbook or a zip archive",
		"\xD0\xCF\x11\xE0": "an Excel workbook in the old .xls format or with a password",
		"\x1F\x8B":         "compressed with gzip",
		"\x89HDF":          "HDF5 or NetCDF",
		"CDF\x01":          "NetCDF",
		"%PDF-":            "a PDF",
	} {
		if bytes.HasPrefix(data, []byte(magic)) {
			return kind
		}
	}
	return ""
}

// wideEncoding returns the UTF-16 or UTF-32 encoding of data, or nil.
func wideEncoding(data []byte) encoding.Encoding {
	starts := func(mark string) bool { return bytes.HasPrefix(data, []byte(mark)) }
	// Unmarked UTF-16 shows in the zero half of its ASCII characters.
	var zeros [2]int
	head := data[:min(len(data), 1024)]
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case starts("\xFF\xFE\x00\x00"):
		return utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)
	case starts("\x00\x00\xFE\xFF"):
		return utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)
	case starts("\xFF\xFE"), zeros[1] > len(head)/4 && zeros[0] == 0:
		return unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	case starts("\xFE\xFF"), zeros[0] > len(head)/4 && zeros[1] == 0:
		return unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
	}
	return nil
}
