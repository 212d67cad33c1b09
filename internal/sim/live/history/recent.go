package history

import (
	"math"
	"slices"
)

var missing = float32(math.NaN())

// Recent holds the latest steps, one row each.
type Recent struct{ table }

// NewRecent returns a table that keeps at least capacity rows, and at most half as many again.
func NewRecent(columns []string, capacity int) *Recent {
	return &Recent{table{name: "recent", columns: columns, capacity: capacity, edition: 1}}
}

// Capacity is the number of rows that viewers keep.
func (r *Recent) Capacity() int { return r.capacity }

// Add records a step. If that is not the next one, the run has jumped, and the
// rows that do not lead up to it are forgotten.
func (r *Recent) Add(step int, time float64, values []float32) {
	if held := len(r.steps); held > 0 && r.steps[held-1] != float64(step-1) {
		kept := 0
		if r.Holds(step - 1) {
			kept = r.through(step - 1)
		}
		r.keep(0, kept)
		r.edition++
	} else if held >= r.capacity+r.capacity/2 {
		r.keep(held-r.capacity, held)
	}
	r.append(step, time, values)
}

// Holds reports whether there is a row for the step.
func (r *Recent) Holds(step int) bool {
	_, found := slices.BinarySearch(r.steps, float64(step))
	return found
}

// SetColumns changes the columns. Those that stay keep their past.
func (r *Recent) SetColumns(columns []string) {
	values := make([]float32, len(r.steps)*len(columns))
	for to, name := range columns {
		from := slices.Index(r.columns, name)
		for i := range r.steps {
			values[i*len(columns)+to] = missing
			if from >= 0 {
				values[i*len(columns)+to] = r.row(i)[from]
			}
		}
	}
	r.columns, r.values = columns, values
	r.edition++
}
