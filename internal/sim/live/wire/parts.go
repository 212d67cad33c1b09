package wire

import (
	"bytes"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"sync"
)

// Whole is a frame or a detail as an Encoder finished it. It can be cut into
// parts, whatever its fields, for viewers that need only some. It is safe for concurrent use.
type Whole struct {
	Data []byte

	once   sync.Once
	fields []*Field
}

// Field is one dotted path of a whole message. A path under "filters" stands for that field of every filter.
type Field struct {
	Path      string
	HasArrays bool

	text, arrays []byte // as the whole message has them
	mutex        sync.Mutex
	parts        map[Precision]*Part
}

// Precision is how finely arrays are packed. Each of so many interleaved columns gets a range of its own.
type Precision struct {
	Bits    int `json:"bits"`
	Columns int `json:"columns"`
}

// Part is a value in an update: its JSON, and the packed arrays that this refers to, in order.
type Part struct{ Text, Arrays []byte }

// Equal reports whether a viewer that holds one has no use for the other. Either may be nil.
func (p *Part) Equal(other *Part) bool {
	return p == other || p != nil && other != nil && bytes.Equal(p.Text, other.Text) && bytes.Equal(p.Arrays, other.Arrays)
}

const perFilter = "filters"

var (
	wholeReference  = []byte(`{"$":`)
	packedReference = []byte(`{"#":`)
	null            = []byte("null")
)

// Fields lists the message's fields, but for its type and epoch.
func (w *Whole) Fields() []*Field {
	w.once.Do(func() {
		header, arrays, _ := Split(w.Data) // an Encoder wrote it
		texts := map[string][]byte{}
		flatten(texts, "", header)
		var filters []json.RawMessage
		json.Unmarshal(texts[perFilter], &filters) // a message may have none
		for _, path := range []string{"type", "epoch", perFilter} {
			delete(texts, path)
		}
		transpose(texts, filters)
		for _, path := range slices.Sorted(maps.Keys(texts)) {
			w.fields = append(w.fields, &Field{Path: path, HasArrays: bytes.Contains(texts[path], wholeReference), text: texts[path], arrays: arrays})
		}
	})
	return w.fields
}

// flatten files each value within nested objects under its dotted path.
func flatten(texts map[string][]byte, path string, text []byte) {
	var object map[string]json.RawMessage
	if text[0] != '{' || bytes.HasPrefix(text, wholeReference) || json.Unmarshal(text, &object) != nil {
		texts[path] = text
		return
	}
	if path != "" {
		path += "."
	}
	for key, value := range object {
		flatten(texts, path+key, value)
	}
}

// transpose files a list for each field that any filter has, with null for those that lack it.
func transpose(texts map[string][]byte, filters []json.RawMessage) {
	lists := map[string][][]byte{}
	for i, filter := range filters {
		own := map[string][]byte{}
		flatten(own, perFilter, filter)
		for path, text := range own {
			if lists[path] == nil {
				lists[path] = slices.Repeat([][]byte{null}, len(filters))
			}
			lists[path][i] = text
		}
	}
	for path, list := range lists {
		texts[path] = fmt.Appendf(nil, "[%s]", bytes.Join(list, []byte(",")))
	}
}

// Part packs the field, once for all who ask for the same precision.
func (f *Field) Part(precision Precision) *Part {
	if !f.HasArrays {
		precision = Precision{}
	}
	f.mutex.Lock()
	defer f.mutex.Unlock()
	if part := f.parts[precision]; part != nil {
		return part
	}
	part := new(Part)
	part.Text = replaceReferences(f.text, wholeReference, func(text []byte) []byte {
		var array Array
		json.Unmarshal(text, &array) // an Encoder wrote it
		return part.add(&array, f.arrays, precision)
	})
	const mostKept = 8
	if f.parts == nil || len(f.parts) == mostKept {
		f.parts = map[Precision]*Part{}
	}
	f.parts[precision] = part
	return part
}

// add packs one array of a whole message, and returns the reference to it.
func (p *Part) add(array *Array, arrays []byte, precision Precision) []byte {
	values, kind := array.Values(arrays), array.Reference[0]
	width, columns := precision.Bits, precision.Columns
	const heldBits, mostForStrays = 16, 3
	asHeld := kind == "u16" && width >= heldBits
	if asHeld {
		columns = 1 // so that the levels are those that it has already
	}
	if columns < 1 || len(values)%columns != 0 || len(values) == 0 {
		columns = 1
	}
	for i := range columns {
		column := Column[float64]{values[i:], columns}
		switch {
		case asHeld:
			p.Arrays = column.Pack(p.Arrays, heldBits)
		case kind == "f64" && width == Exact:
			p.Arrays = column.PackDoubles(p.Arrays)
		default:
			p.Arrays = column.Pack(p.Arrays, width+min(column.strayBits(), mostForStrays))
		}
	}
	return Shape(len(values)/columns, columns)
}

// Shape is the reference to a packed array.
func Shape(rows, columns int) json.RawMessage {
	return fmt.Appendf(nil, `{"#":[%d,%d]}`, rows, columns)
}

// replaceReferences rewrites the references of one kind in JSON. No string can pass for one, since its quotes are escaped.
func replaceReferences(text, opening []byte, replace func(reference []byte) []byte) (replaced []byte) {
	for {
		start := bytes.Index(text, opening)
		if start < 0 {
			return append(replaced, text...)
		}
		end := start + bytes.IndexByte(text[start:], '}') + 1
		replaced = append(append(replaced, text[:start]...), replace(text[start:end])...)
		text = text[end:]
	}
}
