package table

import (
	"math"
	"slices"
)

// profile describes a column by its first rows.
type profile struct {
	numbers, dates, clocks, words int // how many cells are of each kind
	first                         string
	distinct                      int
	clocked                       bool // its dates carry a time of day

	// Of its numbers:
	low, high       float64
	whole           bool
	rising, falling bool // never the other way, and not constant
	even            bool // evenly spaced
	counts          bool // 0, 1, 2… or 1, 2, 3…
}

func (s *sheet) profile(column int) *profile {
	if s.profiles[column] == nil {
		s.profiles[column] = newProfile(s.head, column)
	}
	return s.profiles[column]
}

func newProfile(head []headRow, column int) *profile {
	p, seen, mark := &profile{}, map[string]bool{}, byte('.')
	var numbers []string
	for _, row := range head {
		if column >= len(row.cells) || isMissing(row.cells[column]) {
			continue
		}
		cell := withoutFlag(row.cells[column])
		if len(seen) == 0 {
			p.first = cell
		}
		seen[cell] = true
		if isNumber(cell) {
			if _, ok := parseNumber(cell, '.'); !ok {
				mark = ','
			}
			numbers = append(numbers, cell)
		} else if d, ok := parseDate(cell); ok {
			p.dates++
			p.clocked = p.clocked || d.seconds != 0
		} else if _, ok := parseTimeOfDay(cell); ok {
			p.clocks++
		} else {
			p.words++
		}
	}
	p.numbers, p.distinct = len(numbers), len(seen)
	values := make([]float64, len(numbers))
	for i, cell := range numbers {
		values[i], _ = parseNumber(cell, mark)
	}
	if len(values) > 0 {
		p.describe(values)
	}
	return p
}

func (p *profile) describe(values []float64) {
	p.low, p.high = slices.Min(values), slices.Max(values)
	p.whole, p.rising, p.falling, p.even = true, p.low < p.high, p.low < p.high, true
	for i, x := range values {
		p.whole = p.whole && x == math.Trunc(x)
		if i > 0 {
			step, first := x-values[i-1], values[1]-values[0]
			p.rising, p.falling = p.rising && step >= 0, p.falling && step <= 0
			p.even = p.even && math.Abs(step-first) <= 0.02*math.Abs(first)
		}
	}
	p.counts = p.whole && p.even && p.rising && (p.low == 0 || p.low == 1) && p.high-p.low == float64(len(values)-1)
}

func (p *profile) filled() int { return p.numbers + p.dates + p.clocks + p.words }

// numeric also holds for a column that is empty so far.
func (p *profile) numeric() bool { return 2*p.numbers >= p.filled() }
func (p *profile) dated() bool   { return 2*p.dates > p.filled() }
func (p *profile) clock() bool   { return 2*p.clocks > p.filled() }
func (p *profile) text() bool    { return !p.numeric() && !p.dated() && !p.clock() }
func (p *profile) ordered() bool { return p.numeric() && (p.rising || p.falling) }
func (p *profile) repeats() bool { return p.distinct < p.numbers+p.dates+p.clocks }

// within reports whether the column holds whole numbers from low to high.
func (p *profile) within(low, high float64) bool {
	return p.numbers > 0 && p.numeric() && p.whole && low <= p.low && p.high <= high
}
