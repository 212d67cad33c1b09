package wire

import (
	"bytes"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
)

// Update gathers the parts of one update message at a time. The zero value is ready.
type Update struct {
	text, arrays []byte
	group        string
}

// Add puts a part under a name in a group, such as "frame". A nil part withdraws
// the one that the viewer holds. The parts of a group must come together.
func (u *Update) Add(group, name string, part *Part) {
	if group == u.group {
		u.text = append(u.text, ',')
	} else {
		u.closeGroup()
		u.text, u.group = append(append(append(u.text, `,"`...), group...), `":{`...), group
	}
	u.text = append(strconv.AppendQuote(u.text, name), ':')
	if part == nil {
		part = &Part{Text: null}
	}
	u.text, u.arrays = append(u.text, part.Text...), append(u.arrays, part.Arrays...)
}

func (u *Update) closeGroup() {
	if u.group != "" {
		u.text = append(u.text, '}')
	}
}

// Finish returns the message of the parts added since the last one, or nil if there are none.
func (u *Update) Finish(epoch int) []byte {
	if u.group == "" {
		return nil
	}
	u.closeGroup()
	const envelope = 48
	message := fmt.Appendf(make([]byte, 4, envelope+len(u.text)+len(u.arrays)), `{"type":"update","epoch":%d%s}`, epoch, u.text)
	binary.LittleEndian.PutUint32(message, uint32(len(message)-4))
	message = append(message, u.arrays...)
	*u = Update{text: u.text[:0], arrays: u.arrays[:0]}
	return message
}

// ReadUpdate calls each with the parts that Update.Add was given, in order.
func ReadUpdate(header, arrays []byte, each func(group, name string, part *Part)) error {
	return eachMember(header, func(group string, text []byte) error {
		if text[0] != '{' {
			return nil
		}
		return eachMember(text, func(name string, text []byte) (err error) {
			part := &Part{Text: text, Arrays: arrays}
			_, arrays, err = part.walk(nil)
			part.Arrays = part.Arrays[:len(part.Arrays)-len(arrays)]
			if bytes.Equal(text, null) {
				part = nil
			}
			if err == nil {
				each(group, name, part)
			}
			return err
		})
	})
}

func eachMember(object []byte, each func(key string, text []byte) error) error {
	decoder := json.NewDecoder(bytes.NewReader(object))
	_, err := decoder.Token()
	for err == nil && decoder.More() {
		key, _ := decoder.Token() // a fault shows again in Decode
		var text json.RawMessage
		err = decoder.Decode(&text)
		if err == nil {
			err = each(fmt.Sprint(key), text)
		}
	}
	return err
}

// walk passes over the part's arrays, and returns the data after them. Given an
// encoder, it unpacks them into that, and returns the part's JSON as a whole message would have it.
func (p *Part) walk(into *Encoder) (text, rest []byte, err error) {
	rest = p.Arrays
	text = replaceReferences(p.Text, packedReference, func(reference []byte) []byte {
		first, second, _ := strings.Cut(strings.Trim(string(reference), `{"#:[]}`), ",")
		rows, _ := strconv.Atoi(first)
		columns, _ := strconv.Atoi(second)
		var values []float64
		if into != nil {
			values = make([]float64, rows*columns)
		}
		for i := 0; i < columns && err == nil; i++ {
			var size int
			size, err = packedSize(rest, rows)
			if err == nil && len(values) > 0 {
				unpack(Column[float64]{values[i:], columns}, rest)
			}
			rest = rest[size:]
		}
		if into == nil {
			return nil
		}
		text, _ := json.Marshal(into.Float64s(values))
		return text
	})
	return text, rest, err
}

// Unpack returns a part from ReadUpdate as the header and arrays of a whole message.
func (p *Part) Unpack() (header, arrays []byte) {
	var encoder Encoder
	header, _, _ = p.walk(&encoder)
	return header, encoder.arrays
}

// Assemble undoes Whole.Fields: it makes one message of parts from ReadUpdate, by path.
func Assemble(parts map[string]*Part) []byte {
	var encoder Encoder
	header, filters := map[string]any{}, []map[string]any{}
	for path, part := range parts {
		text, _, _ := part.walk(&encoder)
		inner, isPerFilter := strings.CutPrefix(path, perFilter+".")
		if !isPerFilter {
			place(header, path, text)
			continue
		}
		var list []json.RawMessage
		json.Unmarshal(text, &list) // ReadUpdate has parsed it
		for i, text := range list {
			if i == len(filters) {
				filters = append(filters, map[string]any{})
			}
			place(filters[i], inner, text)
		}
	}
	header[perFilter] = filters
	return encoder.Finish(header)
}

func place(object map[string]any, path string, text json.RawMessage) {
	key, rest, nested := strings.Cut(path, ".")
	switch {
	case bytes.Equal(text, null):
	case !nested:
		object[key] = text
	default:
		inner, known := object[key].(map[string]any)
		if !known {
			inner = map[string]any{}
			object[key] = inner
		}
		place(inner, rest, text)
	}
}
