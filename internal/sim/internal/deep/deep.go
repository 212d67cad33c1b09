// Package deep writes a value with all that it holds, unexported fields included,
// so that no state can be left out of a checkpoint by an oversight. The bytes
// name no types or fields: only the build that wrote them can read them.
package deep

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"reflect"
	"slices"
	"unsafe"
)

// Write writes what value points to. Values of the shared types are left out, and errors keep only their text.
func Write(w io.Writer, value any, shared ...reflect.Type) error {
	c := &coder{shared: shared, move: func(data []byte) error { _, err := w.Write(data); return err }}
	c.code(reflect.ValueOf(value).Elem())
	return c.err
}

// Read reverses Write. The value keeps its own parts of the shared types. Nothing
// that it pointed to is changed. The caller must know that the bytes are intact.
func Read(r io.Reader, value any, shared ...reflect.Type) error {
	c := &coder{shared: shared, reading: true, move: func(data []byte) error { _, err := io.ReadFull(r, data); return err }}
	c.code(reflect.ValueOf(value).Elem())
	return c.err
}

// coder walks a value in the same way for both directions, so they cannot disagree.
type coder struct {
	move    func([]byte) error // writes the bytes, or fills them
	reading bool
	shared  []reflect.Type
	err     error
}

func (c *coder) bytes(data []byte) {
	if c.err == nil {
		c.err = c.move(data)
	}
}

// memory moves count numbers as they lie in memory, which keeps every bit of a float.
func (c *coder) memory(start unsafe.Pointer, number reflect.Type, count int) {
	c.bytes(unsafe.Slice((*byte)(start), int(number.Size())*count))
}

// absent is the length of a nil slice, pointer or error.
const absent = -1

// length writes n and returns it, or returns what was written.
func (c *coder) length(v reflect.Value, n int) int {
	if v.IsNil() {
		n = absent
	}
	data := binary.LittleEndian.AppendUint64(nil, uint64(n))
	c.bytes(data)
	if c.err != nil {
		return absent
	}
	n = int(binary.LittleEndian.Uint64(data))
	if c.reading && n == absent {
		v.SetZero()
	}
	return n
}

func isNumber(t reflect.Type) bool { return t.Kind() >= reflect.Bool && t.Kind() <= reflect.Complex128 }

// code moves an addressable value.
func (c *coder) code(v reflect.Value) {
	t := v.Type()
	v = reflect.NewAt(t, v.Addr().UnsafePointer()).Elem() // usable even if it is unexported
	switch {
	case c.err != nil || slices.Contains(c.shared, t):
	case isNumber(t):
		c.memory(v.Addr().UnsafePointer(), t, 1)
	case t.Kind() == reflect.Struct:
		for i := range t.NumField() {
			c.code(v.Field(i))
		}
	case t.Kind() == reflect.Array:
		c.elements(v.Slice(0, v.Len()))
	case t.Kind() == reflect.Slice:
		c.slice(v)
	case t.Kind() == reflect.Pointer:
		c.pointer(v)
	case t.Kind() == reflect.String:
		c.text(v)
	case t == reflect.TypeFor[error]():
		c.failure(v)
	default:
		c.err = fmt.Errorf("a %s cannot be saved", t)
	}
}

func (c *coder) elements(slice reflect.Value) {
	if isNumber(slice.Type().Elem()) {
		c.memory(slice.UnsafePointer(), slice.Type().Elem(), slice.Len())
		return
	}
	for i := range slice.Len() {
		c.code(slice.Index(i))
	}
}

func (c *coder) slice(v reflect.Value) {
	n := c.length(v, v.Len())
	if n == absent {
		return
	}
	if c.reading {
		own := reflect.MakeSlice(v.Type(), n, n)
		reflect.Copy(own, v)
		v.Set(own)
	}
	c.elements(v)
}

func (c *coder) pointer(v reflect.Value) {
	if c.length(v, 1) == absent {
		return
	}
	if c.reading {
		own := reflect.New(v.Type().Elem())
		if !v.IsNil() {
			own.Elem().Set(v.Elem())
		}
		v.Set(own)
	}
	c.code(v.Elem())
}

func (c *coder) text(v reflect.Value) {
	data := []byte(v.String())
	c.slice(reflect.ValueOf(&data).Elem())
	if c.reading {
		v.SetString(string(data))
	}
}

func (c *coder) failure(v reflect.Value) {
	if c.length(v, 1) == absent {
		return
	}
	message := fmt.Sprint(v.Interface())
	c.text(reflect.ValueOf(&message).Elem())
	if c.reading {
		v.Set(reflect.ValueOf(errors.New(message)))
	}
}
