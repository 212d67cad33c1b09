package experiment

import (
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// SensorReport is what a page needs to show the sensors.
type SensorReport struct {
	// Formulas has an entry for each named sensor, or one without a name for a network. It is empty for picked variables.
	Formulas []TypesetSensor `json:"formulas"`
	Linear   bool            `json:"linear"`
	Settings []param.Spec    `json:"settings"`
	// Plotted are the sensors whose readings and predictions a live run records.
	Plotted []PlottedSensor `json:"plotted"`
	// Count is the number of sensors, plotted or not.
	Count int `json:"count"`
	// Direct is set if some sensor reads a variable as it is.
	Direct bool `json:"direct"`
	// Plane names the two variables in which a sensor gives a range or a bearing, if any does.
	Plane []int `json:"plane,omitempty"`
}

// TypesetSensor holds a sensor's formulas by their keys.
type TypesetSensor struct {
	Name string                    `json:"name"`
	Law  string                    `json:"law"`
	Math map[string]equations.Math `json:"math"`
}

// PlottedSensor is a sensor by number.
type PlottedSensor struct {
	Sensor int     `json:"sensor"`
	Name   string  `json:"name"`
	Period float64 `json:"period,omitempty"`
	// Positive is set if no reading can be negative.
	Positive bool `json:"positive,omitempty"`
}

// DescribeSensors reports on the sensors.
func (e *Experiment) DescribeSensors() SensorReport {
	o := &e.Observations
	report := SensorReport{
		Formulas: []TypesetSensor{}, Linear: !e.sensorTraits().Nonlinear,
		Settings: append([]param.Spec{}, e.SensorSettings()...), Plotted: e.plottedSensors(), Count: len(e.HomeSensors()),
	}
	network := e.NewNetwork()
	report.Direct = slices.ContainsFunc(e.sensorKinds(), func(sensor int) bool { return network.Variable(sensor) != observe.Nowhere })
	if loci := observe.Loci(network, e.firstReadings()); loci != nil {
		report.Plane = loci[0].Variables[:]
	}
	for number := range o.Sensors {
		report.Formulas = append(report.Formulas, e.typesetSensor(number))
	}
	if o.Sensors == nil && o.HasFormulas() {
		report.Formulas = append(report.Formulas, e.typesetSensor(0))
	}
	return report
}

// firstReadings has a reading of each named sensor, from the first row that it has.
func (e *Experiment) firstReadings() *observe.Readings {
	readings := &observe.Readings{T: e.StartTime()}
	for number := range e.Observations.Sensors {
		row := 0
		if e.data != nil {
			column := e.data.series.Values[e.data.order[slices.Index(e.data.sensors, number)]]
			row = max(slices.IndexFunc(column, func(value float64) bool { return !math.IsNaN(value) }), 0)
		}
		addReading(readings, number, 1, 1, row)
	}
	return readings
}

func (e *Experiment) typesetSensor(number int) TypesetSensor {
	o, spec := &e.Observations, e.specOf(number)
	if e.takesCommonVariance(number) {
		spec.Variance = "R"
	} else if spec.Dispersion+spec.LogVariance == "" && spec.Law != "poisson" {
		spec.Variance = cmp.Or(spec.Variance, o.VarianceFormula)
	}
	sensor := TypesetSensor{spec.Name, string(spec.law()), map[string]equations.Math{}}
	for key, formula := range map[string]Formula{
		"measures": Formula(cmp.Or(spec.Measures, "x")), "variance": spec.Variance, "dof": spec.Dof,
		"dispersion": spec.Dispersion, "log_variance": spec.LogVariance, "period": spec.Period,
	} {
		if strings.TrimSpace(string(formula)) != "" {
			sensor.Math[key] = equations.Typeset(string(formula))
		}
	}
	return sensor
}

// plottedSensors spreads a few over a large network. Simulated picks have none, since their variables' plots show them.
func (e *Experiment) plottedSensors() []PlottedSensor {
	const mostSimulated, few = 40, 12 // a table's plots keep every row, so it has room for fewer
	plotted := []PlottedSensor{}
	if e.data == nil && !e.Observations.HasFormulas() {
		return plotted
	}
	sensors, network := e.HomeSensors(), e.NewNetwork()
	count := len(sensors)
	if e.data != nil || count > mostSimulated {
		count = min(count, few)
	}
	for i := range count {
		number := sensors[i*len(sensors)/count]
		sensor := PlottedSensor{Sensor: number, Name: network.Name(number)}
		if set := e.sensing.believed; set != nil {
			sensor.Period, sensor.Positive = set.Sensor(number).Period, !set.Sensor(number).Law.Additive()
		}
		plotted = append(plotted, sensor)
	}
	return plotted
}

// PicksVariables reports whether every sensor reads one variable as it is, and so in its units.
func (e *Experiment) PicksVariables() bool {
	o := &e.Observations
	return o.Measures == "" && len(o.Matrix) == 0 && len(o.Sensors) == 0
}
