package history

import (
	"cmp"
	"encoding/json"
	"math"
	"strings"

	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// Selection is a Cursor for a viewer that holds only some columns. The zero value holds nothing.
type Selection struct {
	cursor Cursor
	// bits has a byte for each of the table's columns, 0 if the viewer does not need it.
	bits  string
	rate  float64 // the highest that those columns ask for
	stale bool
}

// Reconsider has the columns chosen again, because the viewer's needs have changed.
func (s *Selection) Reconsider() { s.stale = true }

type selectedRows struct {
	bits  string
	first int
}

// Name is that of the table, such as "recent".
func (v *View) Name() string { return v.name }

// Select is Since for the columns that a viewer needs. When those change, it replaces
// the viewer's table. Further rows wait until their rate is due.
func (v *View) Select(s *Selection, needs wire.Needs, due func(rate float64) bool) *wire.Part {
	if s.stale || s.cursor.epoch != v.epoch || s.cursor.edition != v.edition {
		v.choose(s, needs)
	} else if !due(s.rate) {
		return nil
	}
	first, lacking := v.advance(&s.cursor)
	none := strings.Trim(s.bits, "\x00") == ""
	if !lacking || none && first != whole {
		return nil
	}
	return v.parts.get(selectedRows{s.bits, first}, func() *wire.Part { return v.pack(s.bits, first) })
}

func (v *View) choose(s *Selection, needs wire.Needs) {
	bits, rate := make([]byte, len(v.columns)), 0.0
	for i, column := range v.columns {
		if need, named := needs.Of(v.name + "." + column); named {
			bits[i], rate = byte(need.Bits), max(rate, cmp.Or(need.Rate, math.Inf(1)))
		}
	}
	if string(bits) != s.bits {
		s.cursor = Cursor{}
	}
	s.bits, s.rate, s.stale = string(bits), rate, false
}

// pack gives a table without columns no rows either.
func (v *View) pack(bits string, first int) *wire.Part {
	var header struct {
		Reset    bool            `json:"reset,omitempty"`
		Columns  []string        `json:"columns,omitempty"`
		Capacity int             `json:"capacity,omitempty"`
		Step     json.RawMessage `json:"step"`
		T        json.RawMessage `json:"t"`
		Values   json.RawMessage `json:"values"`
	}
	var chosen []int
	for i := range v.columns {
		if bits[i] > 0 {
			chosen = append(chosen, i)
		}
	}
	if first == whole {
		first, header.Reset, header.Capacity = v.oldest(), true, v.capacity
		for _, i := range chosen {
			header.Columns = append(header.Columns, v.columns[i])
		}
	}
	end, width := len(v.steps), len(v.columns)
	if chosen == nil {
		first = end
	}
	rows := end - first
	header.Step, header.T, header.Values = wire.Shape(rows, 1), wire.Shape(rows, 1), wire.Shape(rows, len(chosen))

	part := new(wire.Part)
	part.Text, _ = json.Marshal(header) // it holds only names and counts
	part.Arrays = wire.Column[float64]{Values: v.steps[first:end], Stride: 1}.Pack(nil, wire.Exact)
	part.Arrays = wire.Column[float64]{Values: v.times[first:end], Stride: 1}.PackDoubles(part.Arrays)
	for _, i := range chosen {
		column := wire.Column[float32]{Values: v.values[min(first*width+i, end*width) : end*width], Stride: width}
		part.Arrays = column.Pack(part.Arrays, column.CurveBits(int(bits[i])))
	}
	return part
}
