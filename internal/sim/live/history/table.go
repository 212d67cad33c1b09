// Package history keeps a live run's curves in bounded memory, and tells each
// viewer the rows that it lacks.
//
// Rows are only ever appended, and any other change moves them to new storage.
// So a View shares the rows without a copy or a lock.
package history

import (
	"slices"
	"sort"
	"sync"

	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// table is what Recent and Overview have in common.
type table struct {
	name     string
	columns  []string
	capacity int
	// edition changes whenever viewers must replace what they hold.
	edition int
	// dropped counts this edition's rows that came before the first one held.
	dropped      int
	steps, times []float64
	values       []float32
}

// Rename sets the name by which viewers know the table.
func (t *table) Rename(name string) { t.name = name }

func (t *table) append(step int, time float64, values []float32) {
	t.steps, t.times = append(t.steps, float64(step)), append(t.times, time)
	t.values = append(t.values, values...)
}

// keep moves rows [from, to) to new storage and forgets the others.
func (t *table) keep(from, to int) {
	width := len(t.columns)
	t.steps, t.times = slices.Clone(t.steps[from:to]), slices.Clone(t.times[from:to])
	t.values = slices.Clone(t.values[from*width : to*width])
	t.dropped += from
}

func (t *table) row(i int) []float32 { return t.values[i*len(t.columns):][:len(t.columns)] }

// through counts the rows held up to and including a step.
func (t *table) through(step int) int {
	return sort.SearchFloat64s(t.steps, float64(step)+0.5)
}

// View is a table as it stood at one moment. It is safe for concurrent use.
type View struct {
	table
	epoch int

	// Most viewers lack the same rows, so each encoding is kept.
	messages memo[int, []byte]
	parts    memo[selectedRows, *wire.Part]
}

// memo keeps the latest few results of some work.
type memo[K comparable, V any] struct {
	mutex sync.Mutex
	known map[K]V
}

func (m *memo[K, V]) get(key K, work func() V) V {
	const mostKept = 16
	m.mutex.Lock()
	defer m.mutex.Unlock()
	value, known := m.known[key]
	if !known {
		if m.known == nil || len(m.known) == mostKept {
			m.known = map[K]V{}
		}
		value = work()
		m.known[key] = value
	}
	return value
}

// View shows the rows up to and including a step.
func (t *table) View(epoch, step int) *View {
	v := &View{table: *t, epoch: epoch}
	v.steps = v.steps[:t.through(step)]
	return v
}

// Cursor is how much of a table one viewer holds. The zero value holds nothing.
type Cursor struct{ epoch, edition, rows int }

// whole stands for the first row of a message that replaces the table.
const whole = -1

// Since returns the message that brings a viewer up to date, or nil if it is, and moves its cursor on.
func (v *View) Since(cursor *Cursor) []byte {
	first, lacking := v.advance(cursor)
	if !lacking {
		return nil
	}
	return v.messages.get(first, func() []byte { return v.encode(first) })
}

// advance moves a cursor to the end, and returns the first row that it lacked.
func (v *View) advance(cursor *Cursor) (first int, lacking bool) {
	held := *cursor
	*cursor = Cursor{v.epoch, v.edition, v.dropped + len(v.steps)}
	first = held.rows - v.dropped
	if held.epoch != v.epoch || held.edition != v.edition || first < v.oldest() || first > len(v.steps) {
		first = whole
	}
	return first, held != *cursor
}

func (v *View) oldest() int { return max(0, len(v.steps)-v.capacity) }

func (v *View) encode(first int) []byte {
	header := wire.Rows{Type: "rows", Epoch: v.epoch, Table: v.name}
	if first == whole {
		first, header.Reset, header.Columns, header.Capacity = v.oldest(), true, v.columns, v.capacity
	}
	var encoder wire.Encoder
	end, width := len(v.steps), len(v.columns)
	header.Step = encoder.Float64s(v.steps[first:end])
	header.T = encoder.Float64s(v.times[first:end])
	header.Values = encoder.Float32s(v.values[first*width : end*width])
	return encoder.Finish(header)
}
