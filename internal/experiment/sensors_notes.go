package experiment

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/observe"
)

// sensorNotes says where a filter, or the sensors' own settings, do less than the user may think.
func (e *Experiment) sensorNotes() []string {
	set, o := e.sensing.believed, &e.Observations
	if set == nil {
		return nil
	}
	var notes, laws []string
	gaussian := slices.ContainsFunc(e.AllFilters(), func(f FilterSpec) bool { return !f.Description().Particles && f.Method != "free" })
	for _, number := range e.sensorKinds() {
		sensor, name := set.Sensor(number), "Sensor "+set.Name(number)
		if o.Sensors == nil {
			name = "Each sensor"
		}
		if sensor.Law != observe.Gaussian && !slices.Contains(laws, sensor.Law.Title()) {
			laws = append(laws, sensor.Law.Title())
		}
		blind, spreadReads := len(sensor.Mean.Reads) == 0, sensor.Variance != nil && len(sensor.Variance.Reads) > 0
		switch {
		case blind && !spreadReads:
			notes = append(notes, name+" depends on no variable, so it tells the filters nothing about the state.")
		case blind && gaussian:
			notes = append(notes, name+" depends on the state through its variance alone, from which only a particle filter learns.")
		}
		if sensor.Period == 0 && strings.Contains(sensor.Mean.Text, "atan2") {
			notes = append(notes, name+" has no period, so an angle that passes from π to −π counts as a huge error; set its period to 2*pi, or 360 for degrees.")
		}
		if variable := e.wrappedVariable(sensor); variable != "" {
			notes = append(notes, fmt.Sprintf("%s has a period, so %s need not be wrapped by mod. A filter that averages values from both sides of the jump goes astray; let the angle run on.", name, variable))
		}
		if variable := e.ambiguousAngle(sensor); variable != "" {
			notes = append(notes, fmt.Sprintf("The prior of %s spans more than one turn of its sensor, so a particle filter may keep values a whole turn apart, and report their mean. "+
				"Narrow the prior round the first reading.", variable))
		}
		if sensor.Law == observe.Lognormal && e.specOf(number).LogVariance == "" {
			notes = append(notes, name+" is lognormal, with the mean and variance of the reading itself. For the variance of its logarithm, use log_variance.")
		}
	}
	if gaussian && laws != nil {
		notes = append(notes, fmt.Sprintf("The Kalman family uses only the mean and variance of the %s law; particle filters use its true likelihood.", strings.Join(laws, " and the ")))
	}
	return notes
}

// wrappedVariable names a variable that a periodic sensor reads and the model's map wraps, if there is one.
func (e *Experiment) wrappedVariable(sensor observe.Sensor) string {
	if sensor.Period == 0 || e.Model.Next == nil {
		return ""
	}
	for _, variable := range sensor.Mean.Reads {
		name := e.Layout().Name(variable)
		if strings.Contains(e.Model.Next[name], "mod(") {
			return name
		}
	}
	return ""
}

// ambiguousAngle names the variable that a periodic sensor reads, if particles may start on several of its turns.
func (e *Experiment) ambiguousAngle(sensor observe.Sensor) string {
	variable, direct := sensor.Mean.Variable()
	particles := slices.ContainsFunc(e.AllFilters(), func(f FilterSpec) bool { return f.Description().Particles })
	if sensor.Period == 0 || !direct || !particles || e.Prior.Mean == nil || e.Observations.Sensors == nil {
		return ""
	}
	_, variances := e.priorMoments()
	if 6*math.Sqrt(variances[variable]) <= sensor.Period {
		return ""
	}
	return e.Layout().Name(variable)
}

// specOf is how a sensor was written.
func (e *Experiment) specOf(number int) SensorSpec {
	o := &e.Observations
	if o.Sensors != nil {
		return o.Sensors[number]
	}
	return SensorSpec{Measures: o.Measures, Variance: o.VarianceFormula, LawSpec: o.LawSpec}
}
