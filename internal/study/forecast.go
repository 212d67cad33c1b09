package study

import (
	"context"
	"errors"
	"math"
	"slices"
	"sync"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim"
)

// Bytes estimates the most memory that the sweep holds at once.
func (s *Sweep) Bytes() float64 {
	var sizes []float64
	for _, b := range s.batches {
		sizes = append(sizes, b.cost.bytes)
	}
	slices.Sort(sizes)
	total := 0.0
	for _, size := range sizes[max(0, len(sizes)-s.pool.workers):] {
		total += size
	}
	return min(total, s.pool.bytes)
}

// Timing is how long a sweep will take, in seconds.
type Timing struct {
	Total float64
	// AtRisk is the longest stretch of one cell's work that a kill can lose.
	AtRisk float64
}

// Timing estimates the sweep's times on this machine, from a short run of its
// costliest cell with smaller ensembles. They are NaN if that run fails.
func (s *Sweep) Timing(ctx context.Context) Timing {
	if len(s.batches) == 0 {
		return Timing{}
	}
	heaviest := s.batches[0]
	for _, b := range s.batches {
		if b.cost.flops > heaviest.cost.flops {
			heaviest = b
		}
	}
	// As many copies run as the sweep will have, so that they share the machine as its cells do.
	rates := make([]float64, max(1, min(s.pool.workers, len(s.batches), int(s.pool.bytes/heaviest.cost.bytes))))
	var group sync.WaitGroup
	for i := range rates {
		group.Go(func() { rates[i] = s.results.Plan.flopRate(ctx, heaviest) })
	}
	group.Wait()
	total := 0.0
	for _, rate := range rates {
		total += rate
	}
	if total == 0 {
		return Timing{math.NaN(), math.NaN()}
	}
	timing := Timing{Total: s.flops / total}
	for _, b := range s.batches {
		timing.AtRisk = max(timing.AtRisk, s.atRisk(b, total/float64(len(rates))))
	}
	return timing
}

// atRisk is a cell's time between checkpoints and the step that then has to end, or else its whole time.
func (s *Sweep) atRisk(b batch, flopRate float64) float64 {
	whole := b.flopsLeft() / flopRate
	if s.checkpoints == nil {
		return whole
	}
	return min(whole, s.checkpoints.interval(b).Seconds()+b.cost.stepFlops/flopRate)
}

const (
	probeTime    = 700 * time.Millisecond
	probeMembers = 1000
)

// flopRate measures how many of a batch's estimated operations get done in a second.
func (p *Plan) flopRate(ctx context.Context, b batch) float64 {
	if p.IsSpectrum() {
		ctx, cancel := context.WithTimeout(ctx, probeTime)
		defer cancel()
		start, done := time.Now(), 0.0
		_, _ = p.spectrum(ctx, b, func(fraction float64) { done = fraction }) // it is meant to be cut short
		return done * b.cost.flops / time.Since(start).Seconds()
	}
	e, err := experiment.Resolve(shrunk(p.document(b.trials, b.seed)), p.again)
	if err != nil {
		return 0
	}
	// Whole cycles are timed, since steps with an analysis or a comparison cost more than the rest.
	cycle := min(max(e.Observations.Every, e.CompareEvery, 1), 50)
	var start time.Time
	rate := 0.0
	_, _ = sim.Run(ctx, e, func(s *sim.Simulation) error { // as above
		if s.Steps() == 0 {
			start = time.Now()
			return nil
		}
		elapsed := time.Since(start)
		rate = e.Cost().Flops * float64(s.Steps()) / max(elapsed.Seconds(), 1e-9)
		if elapsed > probeTime && s.Steps()%cycle == 0 {
			return errors.New("timed for long enough")
		}
		return nil
	})
	return rate
}

// shrunk scales all of an experiment's large ensembles down alike, and scores it from the first step.
func shrunk(doc experiment.Document) experiment.Document {
	var ensembles []map[string]any
	largest := 0.0
	for _, item := range append(slices.Clone(doc["filters"].([]any)), doc["reference"]) {
		filter, _ := item.(map[string]any)
		if members, err := param.Number(filter["members"]); err == nil {
			ensembles, largest = append(ensembles, filter), max(largest, members)
		}
	}
	for _, filter := range ensembles {
		members, _ := param.Number(filter["members"])
		filter["members"] = int(max(min(members, 100), members*min(1, probeMembers/largest)))
	}
	doc["burn_in"] = 0
	return doc
}
