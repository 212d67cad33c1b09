package live

import (
	"math"
	"strconv"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
)

// The phases of an assimilation cycle.
const (
	forecastPhase    = "forecast"
	observationPhase = "observation"
	analysisPhase    = "analysis"
)

type goalKind int

const (
	noGoal       goalKind = iota
	seekGoal              // a step, as fast as possible
	forecastGoal          // the next observation, slowly enough to watch
)

// goal is where an order has sent the engine. Later orders wait until it is there.
type goal struct {
	kind      goalKind
	step      int     // for a forecast, where to stop if no observation comes
	leastRate float64 // of a forecast, in model time a second
}

// advance completes one step, or stops halfway at the observation that a forecast was after.
func (e *engine) advance() {
	began := time.Now()
	e.phase, e.camera.before, e.moved = "", nil, true
	if !e.halfway {
		if hook := e.run.hub.beforeStep; hook != nil {
			hook(e.simulation)
		}
		e.failure = e.simulation.Forecast()
		if e.failure != nil {
			e.arrive()
			return
		}
		e.halfway = true
		if e.goal.kind == forecastGoal && e.simulation.Due() {
			e.arrive()
			return
		}
	}
	e.analyse()
	spent := time.Since(began)
	e.stepTime += (spent - e.stepTime) / 4
	e.checkpoints.consider(e.simulation, spent)
	if e.over() || e.goal.kind != noGoal && e.simulation.Steps() >= e.goal.step {
		e.arrive()
	}
}

func (e *engine) analyse() {
	e.details.turns.analyse(e.simulation)
	e.halfway, e.reached = false, max(e.reached, e.simulation.Steps())
	e.curves.record(e.simulation)
}

// arrive ends the goal, if there is one.
func (e *engine) arrive() {
	switch e.goal.kind {
	case seekGoal:
		e.arrivals++
	case forecastGoal:
		e.phase = forecastPhase
	}
	e.goal, e.urgent = goal{}, true
}

func (e *engine) stepOnce() error {
	if !e.over() {
		e.advance()
		e.urgent = true
	}
	return nil
}

func (e *engine) nextPhase() error {
	switch {
	case e.over():
		return nil
	case !e.halfway:
		e.goal = e.forecastGoal()
		e.advance()
		return nil
	case e.phase == forecastPhase:
		e.phase = observationPhase
	default:
		e.showAnalysis()
	}
	e.moved, e.urgent = true, true
	return nil
}

func (e *engine) showAnalysis() {
	e.camera.rememberForecast(e.simulation, &e.config)
	e.analyse()
	e.phase = analysisPhase
}

func (e *engine) forecastGoal() goal {
	const (
		longestShow = 0.5 // seconds for a usual cycle
		longestWait = 100 // cycles without an observation
	)
	now := e.simulation.Current()
	cycle := max(now.Observations.Every, 1)
	switch {
	case now.Observations.Mode == "none":
		cycle = int(min(math.Ceil(longestShow*now.Pace/now.Dt), 1e6))
		return goal{forecastGoal, e.simulation.Steps() + cycle, now.Pace}
	case !now.HasTruth():
		return goal{forecastGoal, now.Steps(), 4 * now.Pace}
	}
	return goal{forecastGoal, e.simulation.Steps() + longestWait*cycle, float64(cycle) * now.Dt / longestShow}
}

func (e *engine) seek(step int) error {
	// Start early enough to fill the recent table, if that is quick.
	const leadTime = 30 * time.Millisecond
	recent := e.curves.recent
	from := max(step-min(recent.Capacity(), int(leadTime/max(e.stepTime, 1))), 0)
	checkpoint, here := e.checkpoints.latest(step), e.simulation.Steps()
	if !recent.Holds(from) || !recent.Holds(checkpoint.Step()) {
		checkpoint = e.checkpoints.latest(from)
	}
	if step < here || checkpoint.Step() > here || e.halfway && step == here || e.failure != nil {
		e.simulation.Restore(checkpoint)
		e.halfway, e.failure, e.details.turns = false, nil, nil
		e.curves.resume(e.simulation)
	}
	e.phase, e.camera.before, e.moved = "", nil, true
	e.goal = goal{kind: seekGoal, step: step}
	if e.simulation.Steps() == step || e.over() {
		e.arrive()
	}
	return nil
}

func (e *engine) focus(variables []int) error {
	e.config.setFocus(variables)
	e.curves.track(&e.config)
	e.moved, e.urgent, e.refocused = true, true, true
	return nil
}

// apply records an event at the present step. One that comes halfway through a step completes it first.
func (e *engine) apply(event experiment.Event) error {
	e.recorded = true // even if it is refused, viewers may have been shown it
	if e.failure != nil {
		return Refusef(Invalid, "this run has failed; go back along the timeline or start it again")
	}
	if e.halfway {
		e.showAnalysis()
		e.moved = true
	}
	if err := e.simulation.Apply(event); err != nil {
		return err
	}
	step := e.simulation.Steps()
	e.reached = step
	e.checkpoints.dropAfter(step)
	e.curves.overview.Cut(step, e.curves.recent)
	e.curves.hindsight.cut(e.simulation)
	// A slider sends many changes. If a frame is coming soon anyway, they wait for it.
	e.moved, e.urgent = true, e.urgent || e.pacer.rate == 0 || e.pacer.period > evenFrame
	return nil
}

// usualKick is half the truth's own size: enough to lose a filter, and near enough to the attractor to return.
func (e *engine) usualKick() float64 {
	state := e.simulation.Truth()[:e.config.Layout.Size-e.config.Layout.Estimated]
	squares := 0.0
	for _, x := range state {
		squares += x * x
	}
	size := math.Sqrt(squares/float64(len(state))) / 2
	if !(size > 1e-100) {
		return 1
	}
	return twoDigits(size)
}

func twoDigits(x float64) float64 {
	rounded, _ := strconv.ParseFloat(strconv.FormatFloat(x, 'g', 2, 64), 64)
	return rounded
}
