package sim

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/random"
)

// truth is the hidden state of a twin experiment, and the sensors on it.
type truth struct {
	truthState
	model   models.Model
	network observe.Network
	size    int       // of the state proper, without estimated parameters
	start   []float64 // the state at step 0
	before  []float64 // the state before the latest step
	// home is where the sensors stand at time 0.
	home, moved []int
}

// truthState is the part of the truth that a checkpoint keeps.
type truthState struct {
	state []float64
	// Each kind of draw has its own stream, so that a change to one leaves the others alone.
	motion, noise, dropout, kicks random.Stream
}

func newTruth(e *experiment.Experiment, prior models.Prior) *truth {
	t := &truth{size: e.Actual.Shape.Size, truthState: truthState{
		state:  make([]float64, e.Layout().Size),
		motion: *random.New(e.Seed, "truth"), noise: *random.New(e.Seed, "observations"),
		dropout: *random.New(e.Seed, "dropout"), kicks: *random.New(e.Seed, "kicks"),
	}}
	prior.Sample(linalg.AsColumn(t.state), &t.motion)
	e.Actual.Shape.Bounds.Clip(linalg.AsColumn(t.state))
	t.start = slices.Clone(t.state[:t.size])
	t.configure(e)
	return t
}

// configure takes up the live settings.
func (t *truth) configure(e *experiment.Experiment) {
	old := t.model
	t.model, t.network = e.Actual.Model(e.Integrator), e.NewTrueNetwork()
	if old != nil {
		_ = old.Close()
	}
	copy(t.state[t.size:], e.TrueParams())
	t.home = e.HomeSensors()
}

// advance leaves the state as it was if the step blows up.
func (t *truth) advance(ctx context.Context, time, dt float64) error {
	const hugeSquare = 1e70 // as float32, the page could not hold more
	state := t.state[:t.size]
	t.before = append(t.before[:0], state...)
	if err := t.model.Advance(ctx, linalg.AsColumn(state), time, dt, &t.motion); err != nil {
		copy(state, t.before)
		return err
	}
	if !(linalg.Dot(state, state) < hugeSquare) {
		copy(state, t.before)
		return errTruthBlewUp
	}
	return nil
}

// kick moves the state in a random direction, by size per variable.
func (t *truth) kick(size float64) {
	direction := make([]float64, t.size)
	t.kicks.Normals(direction)
	linalg.Axpy(t.state[:t.size], size*math.Sqrt(float64(t.size)/linalg.Dot(direction, direction)), direction)
	t.model.Shape().Bounds.Clip(linalg.AsColumn(t.state))
}

// sensors lists the sensors that are in use, in ascending order.
func (t *truth) sensors(e *experiment.Experiment, time float64) []int {
	if e.Observations.Network != experiment.NetworkMoving {
		return t.home
	}
	layout := e.Layout()
	const slack = 1e-9 // a sensor due at a site is not held back by rounding
	sites := int(math.Mod(math.Floor(e.Observations.Speed*time+slack), float64(t.size)))
	t.moved = t.moved[:0]
	for _, index := range t.home {
		t.moved = append(t.moved, layout.Shifted(index, sites))
	}
	slices.Sort(t.moved)
	return t.moved
}

// observe stores the readings that are due after a step, if any.
func (t *truth) observe(readings *observe.Readings, e *experiment.Experiment, step int) error {
	o := &e.Observations
	if o.Mode == experiment.ModeDiscrete && step%o.Every != 0 {
		return nil
	}
	variance := e.ReadingVariance(o.Variance)
	for _, sensor := range t.sensors(e, readings.T) {
		readings.Add(sensor, 0, variance)
	}
	t.network.Measure(readings, t.state, &t.noise)
	if fault := t.network.Fault(); fault != nil {
		copy(t.state, t.before)
		return fmt.Errorf("the truth could not be measured at t = %.6g: %w", readings.T, fault)
	}
	if o.Dropout == 0 {
		return nil
	}
	all := *readings
	readings.Clear(all.T)
	for i, sensor := range all.Sensor {
		if t.dropout.Float64() >= o.Dropout {
			readings.Add(sensor, all.Value[i], all.Variance[i])
		}
	}
	return nil
}
