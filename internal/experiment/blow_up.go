package experiment

import (
	"context"
	"fmt"
	"math"
	"strings"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// Finding the cause of a blow-up takes trial runs, within these limits.
const largestDiagnosed, diagnosisFlops = 200, 1e8

// WhyTruthBlewUp finds by trial runs why the truth, which began at start, left the
// finite numbers within so many steps. It returns nothing if they do not tell.
func (e *Experiment) WhyTruthBlewUp(start []float64, steps int) string {
	if !e.diagnosable() {
		return ""
	}
	return e.whyBlewUp(e.Actual, start, steps)
}

// WhyFilterBlewUp is WhyTruthBlewUp for a forecast, whose members, if it has any, began all over the prior.
func (e *Experiment) WhyFilterBlewUp(steps int, members bool) string {
	switch {
	case !e.diagnosable():
		return ""
	case members:
		return e.whyBlewUp(e.Believed, e.failingDraw(steps), steps)
	}
	return e.whyBlewUp(e.Believed, nil, steps)
}

func (e *Experiment) diagnosable() bool {
	return e.Layout().Size <= largestDiagnosed && (e.Actual.typed != nil || e.Actual.Shape.Degree == models.Affine)
}

// whyBlewUp tries the typical start first, since a fault that it shows too is not the start's. start may be nil.
func (e *Experiment) whyBlewUp(system System, start []float64, steps int) string {
	// Another path may take longer to meet the same fault.
	typical := e.trialPath(system, e.typicalStart(system), 2*steps+10, diagnosisFlops)
	if cause := e.whyPathFails(system, typical); cause != "" || start == nil {
		return cause
	}
	drawn := typical
	drawn.Start = start
	if drawn.Survives(e.steadyOrOwn(system)) < drawn.Steps {
		return fmt.Sprintf("a start drawn from the prior, %s, lies outside the model's range, and the equations run away from it; narrow prior.variance, or set model.bounds",
			describeStart(system.Shape.Layout, start, typical.Start))
	}
	return e.whyPathFails(system, drawn)
}

// steadyOrOwn is steadyStepper, unless the model's own step is exact already.
func (e *Experiment) steadyOrOwn(system System) *models.Stepper {
	if e.Scheme() == models.Exact {
		return system.Stepper(e.Integrator)
	}
	return e.steadyStepper(system)
}

func (e *Experiment) whyPathFails(system System, path models.Path) string {
	survived := path.Survives(system.Stepper(e.Integrator))
	if survived == path.Steps {
		return ""
	}
	if e.Scheme() == models.Map {
		return "the map's own values grow without bound from the first guess; check its parameters and start, or set model.bounds"
	}
	path.Steps = min(path.Steps, 2*survived+10)
	if path.Survives(e.steadyOrOwn(system)) < path.Steps {
		return "the equations' own solution grows without bound from the first guess, so a shorter time step will not help; check their signs, parameters and start, or set model.bounds"
	}
	if stiffness := e.stiffness(system, path); stiffness != "" {
		return stiffness
	}
	return fmt.Sprintf("the time step of %g is too long for %s on these equations; use a shorter one", e.Dt, e.Scheme())
}

// failingDraw looks for a draw from the prior that blows up within so many steps.
func (e *Experiment) failingDraw(steps int) []float64 {
	const draws, hugeSquare = 128, 1e70
	system := e.Believed
	starts := linalg.New(system.Shape.Size, draws)
	e.NewPrior().Sample(starts, random.New(e.Seed, "trial"))
	system.Shape.Bounds.Clip(starts)
	path := e.trialPath(system, nil, steps+steps/2+2, diagnosisFlops/10)
	x, stepper := starts.Clone(), system.Stepper(e.Integrator)
	for step := range path.Steps {
		if stepper.Advance(context.Background(), x, path.T+float64(step)*e.Dt, e.Dt, nil) != nil {
			return nil
		}
		for j := range draws {
			if !(linalg.SquaredNorm(x.ColRange(j, j+1)) < hugeSquare) {
				return starts.ColRange(j, j+1).Clone().Data
			}
		}
	}
	return nil
}

// describeStart gives a few variables, first those whose sign is not the typical one.
func describeStart(layout models.Layout, start, typical []float64) string {
	const most = 4
	var crossed, others []string
	for i, value := range start {
		text := fmt.Sprintf("%s = %.3g", layout.Name(i), value)
		if math.Signbit(value) != math.Signbit(typical[i]) {
			crossed = append(crossed, text)
		} else {
			others = append(others, text)
		}
	}
	all := append(crossed, others...)
	return "with " + strings.Join(all[:min(len(all), most)], ", ")
}
