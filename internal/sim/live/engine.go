package live

import (
	"context"
	"fmt"
	"math"
	"runtime/debug"
	"time"

	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/scheduler"
)

// engine plays one experiment. Only its own goroutine uses the fields after wake.
type engine struct {
	run  *run
	plan *plan
	ctx  context.Context
	stop context.CancelFunc
	wake chan struct{}

	simulation  *sim.Simulation
	config      config
	curves      *curves
	checkpoints checkpoints
	camera      camera
	details     details
	pacer       pacer
	account     scheduler.Account
	stepTime    time.Duration // smoothed

	reached int   // the furthest step so far
	failure error // why the simulation cannot go on
	goal    goal
	phase   string
	halfway bool // between a step's forecast and its analysis

	// What the next bulletin has to bring.
	answers   []*answer
	arrivals  int  // seeks that have ended
	moved     bool // the latest frame is out of date
	urgent    bool // and an order moved it
	recorded  bool // the events have changed
	refocused bool
}

// controls is the engine's glance at its run.
type controls struct {
	playback
	watched, ordered          bool
	seekOrdered, pauseOrdered bool
}

func newEngine(r *run, plan *plan, c config) *engine {
	e := &engine{run: r, plan: plan, config: c, wake: make(chan struct{}, 1), stepTime: plan.stepTime}
	e.ctx, e.stop = context.WithCancel(r.hub.ctx)
	return e
}

func (e *engine) loop() {
	defer e.closeSimulation()
	defer e.survivePanic()
	var err error
	if !e.inTurn(func() bool { err = e.build(); return false }) {
		return
	}
	if err != nil {
		e.giveUp(err.Error())
		return
	}
	for e.awaitWork() && e.inTurn(e.work) {
	}
}

func (e *engine) inTurn(work func() (more bool)) bool {
	return e.run.hub.scheduler.Take(e.ctx, &e.account, e.stepTime, work)
}

func (e *engine) survivePanic() {
	if cause := recover(); cause != nil {
		e.run.hub.log.Printf("a live run panicked: %v\n%s", cause, debug.Stack())
		e.giveUp(fmt.Sprintf("a fault in Filterscope ended this run (%v); the server's log has the details", cause))
	}
}

// giveUp ends the engine. Its run stays, to be started again.
func (e *engine) giveUp(message string) {
	e.stop()
	e.closeSimulation()
	e.run.from(e, func() {
		e.run.progress, e.run.orders, e.run.seeks = progress{ending: failed, message: message}, nil, 0
		e.run.announce()
	})
}

func (e *engine) closeSimulation() {
	if e.simulation != nil {
		e.simulation.Close()
	}
	e.simulation, e.checkpoints = nil, checkpoints{}
}

func (e *engine) build() (err error) {
	e.simulation, err = sim.New(e.ctx, e.config.Experiment)
	if err != nil {
		return err
	}
	e.curves = newCurves(&e.config)
	e.followSensors()
	e.curves.record(e.simulation)
	e.checkpoints = checkpoints{budget: e.plan.checkpointBytes}
	e.checkpoints.save(e.simulation)
	e.moved, e.urgent, e.recorded = true, true, len(e.config.Experiment.Events) > 0
	if !e.recorded {
		e.config.Current = e.simulation.Current() // the same settings, which viewers have been sent
	}
	return nil
}

func (e *engine) controls() (c controls) {
	r := e.run
	r.from(e, func() {
		c = controls{playback: r.playback, watched: len(r.viewers) > 0, ordered: len(r.orders) > 0}
		for _, o := range r.orders {
			c.seekOrdered = c.seekOrdered || o.kind == "seek"
			c.pauseOrdered = c.pauseOrdered || o.kind == "pause"
		}
	})
	return c
}

// awaitWork sleeps until there is something to do. It returns false when the engine is to end.
func (e *engine) awaitWork() bool {
	for {
		wait := e.untilWork()
		if wait <= 0 {
			return true
		}
		select {
		case <-e.ctx.Done():
			return false
		case <-e.wake:
		case <-time.After(wait):
		}
	}
}

// untilWork is how long the engine may sleep, unless it is woken.
func (e *engine) untilWork() time.Duration {
	c := e.controls()
	e.setPace(c)
	switch {
	case !c.watched:
	case c.ordered || e.goal.kind == seekGoal:
		return 0
	case e.pacer.rate > 0:
		return time.Until(e.pacer.next())
	}
	return math.MaxInt64
}

func (e *engine) setPace(c controls) {
	experiment := e.config.Experiment
	rate := 0.0
	switch {
	case !c.watched || e.over() || e.goal.kind == seekGoal:
	case e.goal.kind == forecastGoal:
		rate = max(experiment.Pace*c.speed, e.goal.leastRate)
	case c.playing:
		rate = experiment.Pace * c.speed
	}
	e.pacer.setRate(time.Now(), rate, experiment.Dt)
}

func (e *engine) over() bool {
	return e.failure != nil || !e.halfway && e.simulation.Done() && !endless(e.config.Experiment)
}

// work is one turn: orders first, then the steps that are due, then a bulletin.
func (e *engine) work() (more bool) {
	began := time.Now()
	e.pacer.begin(began)
	c := e.controls()
	for e.act(c) {
		c = e.controls()
		if time.Since(began) >= scheduler.Slice || e.ctx.Err() != nil {
			break
		}
	}
	e.setPace(c)
	e.publish(c)
	if after := e.run.hub.AfterTurn; after != nil {
		after()
	}
	return e.untilWork() <= 0
}

// act does the next piece of work, and reports whether there was any.
func (e *engine) act(c controls) bool {
	switch {
	case e.goal.kind == seekGoal && c.seekOrdered:
		e.arrive() // a newer seek takes its place
	case e.goal.kind == seekGoal && c.pauseOrdered && e.simulation.Steps() >= e.reached:
		e.arrive() // a replay has an end in sight, but new ground may have none
	case e.goal.kind == seekGoal, e.goal.kind == forecastGoal && c.ordered:
		e.advance()
	case c.ordered:
		e.obey()
	case (c.playing || e.goal.kind == forecastGoal) && e.pacer.owes() && !e.over():
		from := e.simulation.Time()
		e.advance()
		e.pacer.stepped(e.simulation.Time() - from)
	default:
		return false
	}
	return true
}

func (e *engine) obey() {
	var o order
	e.run.from(e, func() { o, e.run.orders = e.run.orders[0], e.run.orders[1:] })
	if o.obey != nil {
		if err := o.obey(e); err != nil {
			o.answer.give(err, nil)
		}
	}
	if o.answer != nil {
		e.answers = append(e.answers, o.answer)
	}
}
