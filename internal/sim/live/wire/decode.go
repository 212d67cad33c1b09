package wire

import (
	"encoding/binary"
	"errors"
	"math"
)

// Split parts a binary message into its JSON header and its arrays.
func Split(message []byte) (header, arrays []byte, err error) {
	if len(message) < 4 || int64(binary.LittleEndian.Uint32(message)) > int64(len(message)-4) {
		return nil, nil, errors.New("the message is shorter than its header")
	}
	end := 4 + int(binary.LittleEndian.Uint32(message))
	return message[4:end], message[end:], nil
}

// Values reads the numbers that a decoded header refers to, from the arrays of
// a message that an Encoder wrote. An absent array has none.
func (a *Array) Values(arrays []byte) []float64 {
	if a == nil {
		return nil
	}
	number := func(i int) float64 { return a.Reference[i].(float64) }
	data, values := arrays[int(number(1)):], make([]float64, int(number(2)))
	for i := range values {
		switch a.Reference[0] {
		case "f64":
			values[i] = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
		case "f32":
			values[i] = float64(math.Float32frombits(binary.LittleEndian.Uint32(data[4*i:])))
		case "u16":
			values[i] = number(3) + (number(4)-number(3))*float64(binary.LittleEndian.Uint16(data[2*i:]))/levels
		}
	}
	return values
}
