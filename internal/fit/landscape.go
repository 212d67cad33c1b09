package fit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
)

// point is a value for each fitted setting, and the log-likelihood there: −Inf where the filter cannot run.
type point struct {
	x      []float64
	height float64
}

func (p point) possible() bool { return !math.IsInf(p.height, -1) }

func highest(first point, others ...point) point {
	for _, p := range others {
		if p.height > first.height {
			first = p
		}
	}
	return first
}

// moved copies x with one value changed.
func moved(x []float64, i int, value float64) []float64 {
	x = slices.Clone(x)
	x[i] = value
	return x
}

// landscape is the log-likelihood as the search sees it. Once it has stopped every point
// is impossible, so that each loop of the search runs out at no cost.
type landscape struct {
	ctx context.Context
	// logLikelihood runs the filter with one set of its random numbers. Several calls may run at once.
	logLikelihood func(x []float64, draw int) (float64, error)
	low, high     []float64
	// size is a guess at each setting's magnitude, for when its value is 0.
	size []float64

	workers, mostRuns int
	afterRuns         func()

	runs    int
	best    point
	failure error // why the first impossible point was
	stopped error
}

var errOutOfRuns = errors.New("out of runs")

func (l *landscape) at(x []float64) point { return l.atAll(x)[0] }

// atAll gives every point the same random numbers, so that two differ by their settings alone.
func (l *landscape) atAll(xs ...[]float64) []point { return l.withDraws(make([]int, len(xs)), xs) }

func (l *landscape) withDraws(draws []int, xs [][]float64) []point {
	b := &batch{l: l, draws: draws, points: make([]point, len(xs)), errs: make([]error, len(xs))}
	for i, x := range xs {
		b.points[i] = point{x, math.Inf(-1)}
	}
	if l.stopped == nil && l.runs+len(xs) > l.mostRuns {
		l.stopped = errOutOfRuns
	}
	for ; b.first < len(xs) && l.stopped == nil; b.first += l.workers {
		count := min(l.workers, len(xs)-b.first)
		linalg.Parallel(count, b)
		l.runs += count
		for i := b.first; i < b.first+count; i++ {
			l.record(b.points[i], draws[i], b.errs[i])
		}
		l.afterRuns()
	}
	return b.points
}

func (l *landscape) record(p point, draw int, err error) {
	switch {
	case l.ctx.Err() != nil:
		l.stopped = context.Cause(l.ctx)
	case errors.As(err, new(fault)):
		l.stopped = err
	case err != nil && l.failure == nil:
		l.failure = err
	case err == nil && draw == 0 && (l.best.x == nil || p.height > l.best.height):
		l.best = p
	}
}

// fault ends a fit: a model's program has crashed, or a run has panicked.
type fault struct{ error }

// batch is a linalg.Task.
type batch struct {
	l      *landscape
	first  int
	draws  []int
	points []point
	errs   []error
}

func (b *batch) Run(part, _ int) {
	i := b.first + part
	// The optimisers have goroutines of their own, where a panic would end a whole server.
	defer func() {
		cause := recover()
		if cause != nil {
			b.errs[i] = fault{fmt.Errorf("a fault in Filterscope ended the fit at %v: %v", b.points[i].x, cause)}
		}
	}()
	height, err := b.l.logLikelihood(b.points[i].x, b.draws[i])
	b.errs[i] = err
	if err == nil {
		b.points[i].height = height
	}
}

// clamp brings a value of setting i within its bounds.
func (l *landscape) clamp(i int, value float64) float64 { return min(max(value, l.low[i]), l.high[i]) }

// every lists the settings' indices, less any that are held.
func (l *landscape) every(held ...int) (free []int) {
	for i := range l.low {
		if !slices.Contains(held, i) {
			free = append(free, i)
		}
	}
	return free
}
