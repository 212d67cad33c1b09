package analysis

import (
	"iter"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
)

// SensorMap finds an observation's readings by their site.
type SensorMap struct {
	// The readings at variable i are first[i+1], next[first[i+1]], …, until −1.
	// Those that are observe.Nowhere start at first[0].
	first, next []int
}

// Set takes the readings of a model with d variables.
func (m *SensorMap) Set(obs observe.Observation, d int) {
	m.first, m.next = linalg.Resized(m.first, d+1), linalg.Resized(m.next, len(obs.Values()))
	for i := range m.first {
		m.first[i] = -1
	}
	for i := range m.next {
		slot := obs.Site(i) - observe.Nowhere
		m.next[i], m.first[slot] = m.first[slot], i
	}
}

// At yields the readings at a variable, or at observe.Nowhere.
func (m *SensorMap) At(site int) iter.Seq[int] {
	return func(yield func(int) bool) {
		for i := m.first[site-observe.Nowhere]; i >= 0 && yield(i); i = m.next[i] {
		}
	}
}
