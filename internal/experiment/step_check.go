package experiment

import (
	"fmt"
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
)

// The changes past which a step counts as too long, and the arithmetic that the check may spend.
const (
	driftTolerance, noisyDriftTolerance, noiseTolerance = 0.015, 0.04, 0.06
	unforcedTolerance                                   = 0.1 // of a reading's variance
	checkFlops, mostCheckedSteps                        = 1e7, 4000
)

// stepNotes tries typed equations along a path from the first guess, and says if the step is too long for them.
func (e *Experiment) stepNotes() []string {
	scheme := e.Scheme()
	if e.Actual.typed == nil || scheme == models.Map || scheme == models.Exact {
		return nil
	}
	system := e.trialSystem()
	path := e.trialPath(system, e.typicalStart(system), e.Steps(), checkFlops)
	resolution := path.Resolve(system.Stepper(e.Integrator))
	layout := system.Shape.Layout
	tolerance := driftTolerance
	if system.Shape.NoiseRank > 0 {
		tolerance = noisyDriftTolerance // the noise hides a small error
	}
	if resolution.BlewUp || resolution.Drift.Size > tolerance {
		if stiffness := e.stiffness(system, path); stiffness != "" {
			return []string{fmt.Sprintf("The step is too long for %s, so the results will be wrong: %s.", scheme, stiffness)}
		}
	}
	var notes []string
	switch drift := resolution.Drift; {
	case resolution.BlewUp && path.Survives(e.steadyStepper(system)) == path.Steps:
		return []string{fmt.Sprintf("The step is too long for the drift: a trial run blows up with dt = %g, and the equations do not. %s", e.Dt, e.stepAdvice(true))}
	case resolution.BlewUp:
		return nil // the run itself will say why
	case drift.Size > tolerance:
		notes = append(notes, fmt.Sprintf("The step is too long for the drift: halving dt = %g changes how far %s moves by %s. %s",
			e.Dt, layout.Name(drift.Variable), percent(drift.Size), e.stepAdvice(true)))
	}
	if noise := resolution.Noise; noise.Size > noiseTolerance {
		return append(notes, fmt.Sprintf("The step is too long for the noise: halving dt = %g changes the variance that %s gains by %s. %s",
			e.Dt, layout.Name(noise.Variable), percent(noise.Size), e.stepAdvice(false)))
	}
	for variable, missed := range resolution.Unforced {
		if missed > 0 && missed > unforcedTolerance*e.plainReadingVariance(variable) {
			return append(notes, fmt.Sprintf("The step is too long for the noise: within a step of %g it should add a variance of %.2g to %s, and adds none. %s",
				e.Dt, missed, layout.Name(variable), e.stepAdvice(false)))
		}
	}
	return notes
}

// plainReadingVariance is the error variance with which a variable is read directly, or infinity if there is no such number.
func (e *Experiment) plainReadingVariance(variable int) float64 {
	least := math.Inf(1)
	if e.Observations.Mode != ModeDiscrete {
		return least
	}
	network := e.NewNetwork()
	var readings observe.Readings
	if e.HasTruth() {
		for _, sensor := range e.HomeSensors() {
			readings.Add(sensor, 0, e.Observations.Variance)
		}
	} else {
		readings.T = e.StartTime()
		e.ObserveRow(&readings, 0)
	}
	network.SetVariances(&readings)
	for i, sensor := range readings.Sensor {
		if network.Variable(sensor) == variable && readings.Variance[i] < least {
			least = readings.Variance[i]
		}
	}
	return least
}

func percent(share float64) string {
	if share >= 1 {
		return "100% or more"
	}
	return fmt.Sprintf("about %.0f%%", 100*share)
}

// stepAdvice offers rk4 only for the drift, since it takes the noise as the others do.
func (e *Experiment) stepAdvice(drift bool) string {
	switch scheme := e.Scheme(); {
	case models.Exact.Check(e.Believed.Shape) == nil:
		return "Use integrator: exact, or a shorter dt."
	case drift && (scheme == models.Euler || scheme == models.TamedEuler):
		return "Use integrator: rk4, or a shorter dt."
	}
	return "Use a shorter dt."
}

// trialSystem is the model that a trial run follows: the truth's, if there is one.
func (e *Experiment) trialSystem() System {
	if e.HasTruth() {
		return e.Actual
	}
	return e.Believed
}

// typicalStart is the prior's mean, moved a little in case that is a point of rest.
// A draw would not do: a vague prior reaches states that the first readings rule out.
func (e *Experiment) typicalStart(system System) []float64 {
	mean, factor := e.NewPrior().Moments()
	start := mean[:system.Shape.Size]
	for i, value := range start {
		deviation := math.Sqrt(linalg.SquaredNorm(factor.ColRange(i, i+1)))
		reach := math.Abs(value) / 20
		if value == 0 {
			reach = 0.1
		}
		start[i] += min(deviation, reach)
	}
	system.Shape.Bounds.Clip(linalg.AsColumn(start))
	return start
}

// trialPath covers as many of the steps as the arithmetic allows.
func (e *Experiment) trialPath(system System, start []float64, steps int, flops float64) models.Path {
	const overhead, fewest = 500, 20
	perStep := float64(e.Scheme().Evaluations())*(system.Shape.DriftFlops+overhead) + 2*float64(system.Shape.Size*system.Shape.NoiseRank)
	affordable := max(min(flops/perStep, mostCheckedSteps*flops/checkFlops), fewest)
	return models.Path{Start: start, T: e.StartTime(), Dt: e.Dt, Steps: min(steps, int(affordable))}
}

// steadyStepper stays finite wherever the equations' own solution does.
func (e *Experiment) steadyStepper(system System) *models.Stepper {
	return system.Stepper(string(models.Implicit))
}

// stiffness says, if it is so, that the equations decay too fast for an explicit step.
func (e *Experiment) stiffness(system System, path models.Path) string {
	reach, explicit := map[models.Integrator]float64{models.Euler: 2, models.TamedEuler: 2, models.RK4: 2.78}[e.Scheme()]
	if !explicit {
		return ""
	}
	const mostFlops = 1e8
	path.Steps = min(path.Steps, 1+int(mostFlops/models.Implicit.Stepped(system.Shape).DriftFlops))
	rate := path.FastestDecay(e.steadyStepper(system))
	if rate*e.Dt < reach {
		return ""
	}
	remedy := "integrator: implicit"
	if models.Exact.Check(e.Believed.Shape) == nil {
		remedy += " or exact"
	}
	return fmt.Sprintf("the equations are stiff, with a part that decays at a rate of %.2g, and %s can follow that only with a time step under %.2g; use %s",
		rate, e.Scheme(), reach/rate, remedy)
}
