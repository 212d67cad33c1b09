package live

import (
	"fmt"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// observation holds the readings that are values of variables, which are all that a picture of the state can show.
func (c *camera) observation(o *sim.Observed, network observe.Network) *wire.Observation {
	variables, values := make([]int, 0, len(o.Sensor)), make([]float64, 0, len(o.Sensor))
	c.scratch = c.scratch[:0]
	tolerance := anyTolerance
	for i, sensor := range o.Sensor {
		if network.Variable(sensor) == observe.Nowhere {
			continue
		}
		sd := 0.0
		if o.Variance[i] > 0 {
			sd = math.Sqrt(o.Variance[i])
		}
		variables, values = append(variables, network.Variable(sensor)), append(values, o.Value[i])
		c.scratch, tolerance = append(c.scratch, sd), min(tolerance, packingShare*sd)
	}
	return &wire.Observation{
		Step: o.Step, T: o.T, Index: c.encoder.Indices(variables),
		Value: c.encoder.Packed(values, tolerance), SD: c.encoder.Packed(c.scratch, tolerance),
		Loci: observe.Loci(network, &o.Readings),
	}
}

// sitesOf lists the variables at which a sensor stands now.
func sitesOf(s *sim.Simulation) []int {
	if !s.Current().Observations.HasFormulas() {
		return s.Sensors()
	}
	var sites []int
	for _, sensor := range s.Sensors() {
		if site := s.Network().Site(sensor); site != observe.Nowhere {
			sites = append(sites, site)
		}
	}
	slices.Sort(sites)
	return slices.Compact(sites)
}

// readingNow finds the present step's first reading by a sensor that is wanted, or gives -1.
func readingNow(s *sim.Simulation, wanted func(sensor int) bool) (at int, value float64) {
	o := s.Observation()
	if o == nil || o.Step != s.Steps() {
		return -1, math.NaN()
	}
	at = slices.IndexFunc(o.Sensor, wanted)
	if at < 0 {
		return -1, math.NaN()
	}
	return at, o.Value[at]
}

// followSensors has the recent table record the sensors that are plotted.
func (e *engine) followSensors() {
	e.curves.track(&e.config)
	if len(e.config.Sensors.Plotted) > 0 {
		e.simulation.KeepPredictionSpread()
	}
}

func (c *config) plottedSensors() (sensors []int) {
	for _, plotted := range c.Sensors.Plotted {
		sensors = append(sensors, plotted.Sensor)
	}
	return sensors
}

func (t *curves) sensorColumns() (names []string) {
	for _, sensor := range t.sensors {
		names = append(names, fmt.Sprintf("reading.%d", sensor))
		for i := range t.filters {
			names = append(names, fmt.Sprintf("%d.predicted.%d", i, sensor), fmt.Sprintf("%d.predicted_sd.%d", i, sensor))
		}
	}
	return names
}

// addSensors adds the values of sensorColumns.
func (t *curves) addSensors(s *sim.Simulation) {
	for _, plotted := range t.sensors {
		at, value := readingNow(s, func(sensor int) bool { return sensor == plotted })
		t.add(value)
		for _, track := range s.Tracks() {
			p := track.Prediction(s.Steps())
			if at < 0 || p == nil || at >= len(p.Variance) {
				t.add(math.NaN(), math.NaN())
			} else {
				t.add(value-p.Innovation[at], math.Sqrt(p.Variance[at]))
			}
		}
	}
}
