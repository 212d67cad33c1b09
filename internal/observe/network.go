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
}

// Clear empties the readings for time t, and keeps their storage.
func (r *Readings) Clear(t float64) {
	r.T, r.Sensor, r.Value, r.Variance = t, r.Sensor[:0], r.Value[:0], r.Variance[:0]
}

// Add appends a reading.
func (r *Readings) Add(sensor int, value, variance float64) {
	r.Sensor, r.Value, r.Variance = append(r.Sensor, sensor), append(r.Value, value), append(r.Variance, variance)
}

// Clone returns a copy with storage of its own.
func (r Readings) Clone() Readings {
	return Readings{r.T, slices.Clone(r.Sensor), slices.Clone(r.Value), slices.Clone(r.Variance)}
}

// Network is an experiment's sensors, by number. It keeps scratch space, so the
// truth and each filter have one of their own.
type Network interface {
	// Name is what a sensor's column or plot is called.
	Name(sensor int) string
	// Site is the variable at which a sensor stands, or Nowhere.
	Site(sensor int) int
	// Measure draws the Value of each of the readings from a true state.
	Measure(r *Readings, truth []float64, rng *random.Stream)
	// Observation shows the readings to a filter, until they change or it is called again.
	Observation(r *Readings) Observation
}
