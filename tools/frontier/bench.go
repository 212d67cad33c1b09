package main

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
)

// bench scores filters on the tuning seeds by their mean distance from a
// target: the reference's mean if the study has one, and otherwise the truth.
type bench struct {
	ctx        context.Context
	abort      context.CancelCauseFunc // for an error that is no fault of a filter's settings
	experiment experiment.Document
	targets    [][][]float64 // by seed and step; nil during the burn-in
	count      int           // of the targets that are not nil
}

// newBench runs the truth and the reference of a study file, once for all filters.
func newBench(ctx context.Context, file []byte, seeds int) (*bench, error) {
	doc, err := experiment.Parse(file)
	if err != nil {
		return nil, err
	}
	settings, ok := doc["experiment"].(map[string]any)
	if !ok {
		return nil, errors.New("the study has no group of settings under experiment")
	}
	b := &bench{experiment: settings, targets: make([][][]float64, seeds)}
	b.ctx, b.abort = context.WithCancelCause(ctx)
	for seed := range seeds {
		err := b.run(seed, []any{}, func(s *sim.Simulation) error {
			var target []float64
			if s.Time() > s.Experiment().BurnIn {
				target = s.Truth()
				if len(s.Tracks()) > 0 {
					target = s.Tracks()[0].Estimate().Mean
				}
				b.count++
			}
			b.targets[seed] = append(b.targets[seed], slices.Clone(target))
			return nil
		})
		if err != nil {
			return nil, err
		}
	}
	delete(b.experiment, "reference")
	return b, nil
}

func (b *bench) run(seed int, filters []any, each func(*sim.Simulation) error) error {
	doc := b.experiment.Clone()
	doc["filters"], doc["seed"] = filters, firstSeed+seed
	e, err := experiment.Resolve(doc, experiment.Options{})
	if err != nil {
		return err
	}
	_, err = sim.Run(b.ctx, e, each)
	return err
}

var errBeaten = errors.New("the filter cannot win")

// score is a scorer. It takes the mean over seeds, so a setting that loses one of them loses.
func (b *bench) score(filter string, toBeat float64) float64 {
	mean := 0.0
	for seed, targets := range b.targets {
		err := b.run(seed, []any{filter}, func(s *sim.Simulation) error {
			estimate, target := s.Tracks()[0].Estimate(), targets[s.Steps()]
			if estimate == nil || mean > toBeat {
				return errBeaten
			}
			if target != nil {
				mean += score.Distance(target, estimate.Mean) / float64(b.count)
			}
			return nil
		})
		if err != nil {
			if !errors.Is(err, errBeaten) {
				b.abort(err)
			}
			return math.Inf(1)
		}
	}
	return mean
}
