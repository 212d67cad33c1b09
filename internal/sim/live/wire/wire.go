// Package wire writes and reads the websocket's binary messages: a JSON header
// that refers to the arrays after it. docs/api.md gives the layout.
package wire

import (
	"encoding/binary"
	"encoding/json"
	"math"
)

const (
	alignment = 8
	levels    = math.MaxUint16
)

// Array stands in a header for numbers that follow it.
type Array struct {
	Reference []any `json:"$"` // kind, byte offset, count, and for u16 the range
}

// Encoder gathers the arrays of one message at a time. The zero value is ready.
type Encoder struct {
	arrays []byte
}

func (e *Encoder) begin(kind string, count int, extra ...any) *Array {
	for len(e.arrays)%alignment != 0 {
		e.arrays = append(e.arrays, 0)
	}
	return &Array{append([]any{kind, len(e.arrays), count}, extra...)}
}

// Float64s adds values exactly.
func (e *Encoder) Float64s(values []float64) *Array {
	array := e.begin("f64", len(values))
	for _, v := range values {
		e.arrays = binary.LittleEndian.AppendUint64(e.arrays, math.Float64bits(v))
	}
	return array
}

// Float32s adds values exactly.
func (e *Encoder) Float32s(values []float32) *Array {
	array := e.begin("f32", len(values))
	for _, v := range values {
		e.arrays = binary.LittleEndian.AppendUint32(e.arrays, math.Float32bits(v))
	}
	return array
}

// Rounded adds values in single precision.
func (e *Encoder) Rounded(values []float64) *Array {
	array := e.begin("f32", len(values))
	for _, v := range values {
		e.arrays = binary.LittleEndian.AppendUint32(e.arrays, math.Float32bits(Single(v)))
	}
	return array
}

// Single rounds to single precision, and never to an infinity, which no plot can scale.
func Single(v float64) float32 {
	if math.Abs(v) > math.MaxFloat32 {
		v = math.Copysign(math.MaxFloat32, v)
	}
	return float32(v)
}

// Packed adds values in 16 bits each if that moves none by more than tolerance,
// and otherwise in single precision.
func (e *Encoder) Packed(values []float64, tolerance float64) *Array {
	const fewest = 32 // below this, spelling out the range costs more than packing saves
	if len(values) < fewest {
		return e.Rounded(values)
	}
	low, high := values[0], values[0]
	for _, v := range values {
		low, high = min(low, v), max(high, v)
	}
	// NaN fails this test too.
	if !(high-low <= 2*levels*tolerance && max(-low, high) <= math.MaxFloat32) {
		return e.Rounded(values)
	}
	scale := levels / max(high-low, math.SmallestNonzeroFloat32)
	array := e.begin("u16", len(values), low, high)
	for _, v := range values {
		e.arrays = binary.LittleEndian.AppendUint16(e.arrays, uint16((v-low)*scale+0.5))
	}
	return array
}

// Indices adds whole numbers that are not negative, exactly.
func (e *Encoder) Indices(values []int) *Array {
	for _, v := range values {
		if v > levels {
			wide := make([]float64, len(values))
			for i, v := range values {
				wide[i] = float64(v)
			}
			return e.Float64s(wide)
		}
	}
	array := e.begin("u16", len(values), 0, levels)
	for _, v := range values {
		e.arrays = binary.LittleEndian.AppendUint16(e.arrays, uint16(v))
	}
	return array
}

// Finish returns the message of header and the arrays added since the last one.
// The header's own numbers must be finite.
func (e *Encoder) Finish(header any) []byte {
	text, err := json.Marshal(header)
	if err != nil {
		panic(err)
	}
	for (4+len(text))%alignment != 0 {
		text = append(text, ' ')
	}
	message := make([]byte, 0, 4+len(text)+len(e.arrays))
	message = binary.LittleEndian.AppendUint32(message, uint32(len(text)))
	message = append(append(message, text...), e.arrays...)
	e.arrays = e.arrays[:0]
	return message
}
