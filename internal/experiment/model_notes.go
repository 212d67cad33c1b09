package experiment

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/models"
)

// modelNotes says where the model will not do what its author is likely to expect.
func (e *Experiment) modelNotes() (notes []string) {
	if e.data != nil && e.data.inputs != nil {
		notes = append(notes, e.data.inputs.notes...)
	}
	if e.data != nil && e.Scheme() == models.Map {
		notes = append(notes, e.movedRows()...)
	}
	if scheme := e.Actual.Shape.Scheme; scheme != "" && scheme != models.Map && e.Integrator != string(models.RK4) {
		notes = append(notes, fmt.Sprintf("%s is always stepped by %s, so integrator: %s does nothing.", e.Model.Name, scheme, e.Integrator))
	}
	return append(notes, e.unusedParams()...)
}

// unusedParams notes typed parameters that change nothing, such as an x0 or a dt meant for another key.
func (e *Experiment) unusedParams() []string {
	if e.Actual.typed == nil {
		return nil
	}
	otherFormulas := fmt.Sprint(e.Observations.SensingSpec, e.Model.Bounds)
	unused := slices.DeleteFunc(sortedKeys(e.Model.Params), func(name string) bool {
		return e.Actual.typed.Uses(name) || equations.Mentions(otherFormulas, name)
	})
	if len(unused) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("No formula uses %s, so no value there changes the run. A start, a noise and the time step each have a setting of their own.", strings.Join(unused, " or "))}
}

func (e *Experiment) movedRows() []string {
	const rounding = 1e-3 // of a step
	times := e.RowTimes()
	for row, time := range times {
		if steps := (time - times[0]) / e.Dt; math.Abs(steps-math.Round(steps)) > rounding {
			return []string{fmt.Sprintf("A map takes whole steps, so rows that lie a little off them, such as row %d, count at the nearest step.", e.FileRow(row))}
		}
	}
	return nil
}
