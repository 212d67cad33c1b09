package experiment

import (
	"fmt"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/models"
)

// unknownNotes names the unknown parameters that some filter cannot learn. The Kalman family
// learns what moves the mean of a reading, and particle filters also what changes its spread.
func (e *Experiment) unknownNotes() (notes []string) {
	names := sortedKeys(e.Model.Unknown)
	if len(names) == 0 || e.Observations.Mode == ModeNone {
		return nil
	}
	means, spreads := e.sensorReads()
	movesMean, movesAnything := e.influences(means, false), e.influences(slices.Concat(means, spreads), true)
	for i, name := range names {
		row, prior := e.Actual.Shape.Size+i, e.Model.Unknown[name]
		switch {
		case prior.Variance == 0 && prior.Noise == 0:
			notes = append(notes, fmt.Sprintf("No filter can learn %s, since its prior has no variance. Give it one under model.unknown.", name))
		case !movesAnything[row]:
			notes = append(notes, fmt.Sprintf("No filter can learn %s, since nothing that is observed depends on it. Its estimate only repeats its prior.", name))
		case !movesMean[row]:
			notes = append(notes, e.amplitudeNote(name)...)
		}
	}
	return notes
}

func (e *Experiment) amplitudeNote(name string) []string {
	var blind []string
	labels := e.Labels()
	for i, filter := range e.AllFilters() {
		if !filter.Description().Particles && filter.Method != "free" {
			blind = append(blind, `"`+labels[i]+`"`)
		}
	}
	if blind == nil {
		return nil
	}
	who, last := "The filter "+blind[0], len(blind)-1
	if last > 0 {
		who = "The filters " + strings.Join(blind[:last], ", ") + " and " + blind[last]
	}
	outcome := "the estimate only repeats the prior"
	if e.Actual.Shape.Degree != models.Affine || e.sensorTraits().Nonlinear {
		outcome = "the estimate is little more than the prior" // noise can move a mean through a nonlinearity
	}
	return []string{fmt.Sprintf("%s cannot learn %s, which sets only a noise amplitude, so %s. Use a particle filter (pf), or fit it (filterscope fit).", who, name, outcome)}
}

// influences marks the rows of the state that some rows depend on, directly or through others.
func (e *Experiment) influences(rows []int, throughNoise bool) []bool {
	reached, waiting := make([]bool, e.Layout().Size), slices.Clone(rows)
	for len(waiting) > 0 {
		row := waiting[0]
		waiting = waiting[1:]
		if reached[row] {
			continue
		}
		reached[row] = true
		drift, noise := e.Believed.typed.Dependencies(row)
		waiting = append(waiting, drift...)
		if throughNoise {
			waiting = append(waiting, noise...)
		}
	}
	return reached
}

// sensorReads lists the rows of the state on which the readings' means depend, and those that set their spread.
func (e *Experiment) sensorReads() (means, spreads []int) {
	sensors := e.HomeSensors()
	if e.HasTruth() && e.Observations.Network == NetworkMoving {
		sensors = e.PossibleSensors()
	}
	if e.sensing.believed == nil {
		return sensors, nil
	}
	for _, sensor := range sensors {
		mean, spread := e.sensing.believed.Reads(sensor)
		means, spreads = append(means, mean...), append(spreads, spread...)
	}
	return means, spreads
}
