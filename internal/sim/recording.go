package sim

import (
	"context"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/observe"
)

// Recording holds an experiment's readings still, so that filters can meet the
// same ones under other settings. Many goroutines may replay it at once.
type Recording struct {
	// bySteps is empty for a table, which holds its readings itself.
	bySteps map[int]recordedStep
}

type recordedStep struct {
	sensors []int
	values  []float64
}

// Record simulates the readings of a twin experiment that has no events.
func Record(ctx context.Context, e *experiment.Experiment) (*Recording, error) {
	r := &Recording{bySteps: map[int]recordedStep{}}
	if !e.HasTruth() {
		return r, nil
	}
	bare := *e
	bare.Filters, bare.Reference = nil, nil
	_, err := Run(ctx, &bare, func(s *Simulation) error {
		latest := s.Observation()
		if latest != nil && latest.Step == s.step {
			r.bySteps[s.step] = recordedStep{slices.Clone(latest.Sensor), slices.Clone(latest.Value)}
		}
		return nil
	})
	return r, err
}

// Replay starts a simulation on the recorded readings, with no truth. Each value of
// draw gives the filters other random numbers; 0 gives those of an ordinary run.
func (r *Recording) Replay(ctx context.Context, e *experiment.Experiment, draw int) (*Simulation, error) {
	reseeded := *e
	reseeded.Seed += draw
	return start(ctx, &reseeded, e.NewPrior(), r)
}

// read adds a step's readings, with the variance that e gives them.
func (r *Recording) read(readings *observe.Readings, e *experiment.Experiment, step int) {
	recorded, variance := r.bySteps[step], e.ReadingVariance(e.Observations.Variance)
	for i, sensor := range recorded.sensors {
		readings.Add(sensor, recorded.values[i], variance)
	}
}
