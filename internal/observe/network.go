package observe

import (
	"slices"

	"github.com/filterscope/filterscope/internal/random"
)

// Readings are what was measured at one time, as plain data: sensor Sensor[i]
// read Value[i], with an error of Variance[i]. A sensor may appear twice.
type Readings struct {
	T        float64
	Sensor   []int
	Value    []float64
	Variance []float64
	// Row is the row of a table that each came from. It is empty for simulated readings.
	Row []int
}

// Clear empties the readings for time t, and keeps their storage.
func (r *Readings) Clear(t float64) {
	*r = Readings{t, r.Sensor[:0], r.Value[:0], r.Variance[:0], r.Row[:0]}
}

// Add appends a reading.
func (r *Readings) Add(sensor int, value, variance float64) {
	r.Sensor, r.Value, r.Variance = append(r.Sensor, sensor), append(r.Value, value), append(r.Variance, variance)
}

// Clone returns a copy with storage of its own.
func (r Readings) Clone() Readings {
	return Readings{r.T, slices.Clone(r.Sensor), slices.Clone(r.Value), slices.Clone(r.Variance), slices.Clone(r.Row)}
}

// Network is an experiment's sensors, by number. It keeps scratch space, so the
// truth and each filter have one of their own.
type Network interface {
	// Name is what a sensor's column or plot is called.
	Name(sensor int) string
	// Site is the variable at which a sensor stands, or Nowhere.
	Site(sensor int) int
	// Variable is the one that a sensor reads as it is, or Nowhere.
	Variable(sensor int) int
	// Measure draws the Value of each of the readings from a true state. A sensor
	// with a variance of its own puts that in place of the reading's.
	Measure(r *Readings, truth []float64, rng *random.Stream)
	// SetVariances does the latter without a true state. A variance that depends on the state is NaN.
	SetVariances(r *Readings)
	// Fault says why a sensor had no value, in the latest Measure or Observation. It is mostly nil.
	Fault() error
	// Observation shows the readings to a filter, until they change or it is called again.
	Observation(r *Readings) Observation
}
