package study

import (
	"context"
	"fmt"
	"runtime"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
	"golang.org/x/sync/semaphore"
)

// Pool is the cores and the memory that one or more sweeps share.
type Pool struct {
	workers int
	bytes   float64
	slots   *semaphore.Weighted
	memory  *semaphore.Weighted
}

// NewPool runs up to workers cells at once (0: one a core), within so many bytes (0: any).
func NewPool(workers int, bytes float64) *Pool {
	if workers <= 0 {
		workers = runtime.GOMAXPROCS(0)
	}
	const unbounded = 1 << 60
	if bytes <= 0 || bytes > unbounded {
		bytes = unbounded
	}
	return &Pool{workers, bytes, semaphore.NewWeighted(int64(workers)), semaphore.NewWeighted(int64(bytes))}
}

func (p *Pool) acquire(ctx context.Context, bytes float64) (release func(), err error) {
	share := int64(min(bytes, p.bytes))
	if err := p.slots.Acquire(ctx, 1); err != nil {
		return nil, err
	}
	if err := p.memory.Acquire(ctx, share); err != nil {
		p.slots.Release(1)
		return nil, err
	}
	return func() { p.memory.Release(share); p.slots.Release(1) }, nil
}

// batch is the work that makes one cell.
type batch struct {
	seed   int
	trials []int // with the reference, if there is one, first
	cost   cost
	// resumed is the share of the work that a checkpoint holds.
	resumed float64
}

func (b batch) flopsLeft() float64 { return (1 - b.resumed) * b.cost.flops }

// Sweep makes the runs that a study, or one shard of it, still lacks.
type Sweep struct {
	// Save, if set, keeps each cell before it counts as done.
	Save func(Cell) error
	// Pacer, if set, gives each cell a function to call between its steps, which may wait, and one to call at its end.
	Pacer func(context.Context) (pause, done func())

	checkpoints *Checkpoints // or nil
	results     *Results
	pool        *Pool
	batches     []batch
	runs        int
	flops       float64
	done        atomic.Int64 // of progressUnits
}

const progressUnits = 1 << 40

// NewSweep plans the work. Its results must be of a plan from Study.Plan.
func NewSweep(results *Results, shard Shard, pool *Pool) *Sweep {
	s := &Sweep{results: results, pool: pool}
	references := map[int]int{}
	for t, trial := range results.Plan.Trials {
		if trial.Reference {
			references[trial.Experiment] = t
		}
	}
	for _, gap := range results.gaps(shard) {
		s.runs += len(gap.trials)
		var shared []int
		if reference, ok := references[results.Plan.Trials[gap.trials[0]].Experiment]; ok {
			shared = []int{reference}
		}
		s.batches = append(s.batches, results.Plan.split(gap, shared, pool.bytes)...)
	}
	for _, b := range s.batches {
		s.flops += b.cost.flops
	}
	return s
}

// UseCheckpoints has unfinished cells keep their state, and go on from it. It counts those that will.
func (s *Sweep) UseCheckpoints(checkpoints Checkpoints) (resumed int) {
	if s.results.Plan.IsSpectrum() {
		return 0
	}
	go thisBuild() // now, before an upgrade can replace the program's file
	s.checkpoints, s.flops = &checkpoints, 0
	for i := range s.batches {
		b := &s.batches[i]
		if checkpoints.Dir != "" {
			b.resumed = checkpoints.progress(s.results.Plan, *b)
		}
		if b.resumed > 0 {
			resumed++
		}
		s.flops += b.flopsLeft()
	}
	return resumed
}

// split makes one batch of a gap, or several if its filters do not fit in
// memory together. Only then does a reference run more than once.
func (p *Plan) split(gap gap, shared []int, bytes float64) []batch {
	add := func(b *batch, t int) {
		b.trials = append(slices.Clip(b.trials), t)
		b.cost.bytes += p.costs[t].bytes
		b.cost.flops += p.costs[t].flops
		b.cost.stepFlops += p.costs[t].stepFlops
	}
	empty := batch{seed: gap.seed}
	for _, t := range shared {
		add(&empty, t)
	}
	batches := []batch{empty}
	for _, t := range gap.trials {
		if p.Trials[t].Reference {
			continue
		}
		last := batches[len(batches)-1]
		if held := len(last.trials) - len(shared); held > 0 && (last.cost.bytes+p.costs[t].bytes > bytes || held == maxCellFilters) {
			batches = append(batches, empty)
		}
		add(&batches[len(batches)-1], t)
	}
	return batches
}

// maxCellFilters keeps a cell's experiment within what an experiment file may hold.
const maxCellFilters = 1000

// Runs counts the runs that the sweep adds.
func (s *Sweep) Runs() int { return s.runs }

// Work estimates the sweep's floating-point operations.
func (s *Sweep) Work() float64 { return s.flops }

// Fraction is the share of that work done so far.
func (s *Sweep) Fraction() float64 { return float64(s.done.Load()) / progressUnits }

// Run works until all is done, or ctx ends. What was saved by then stays.
func (s *Sweep) Run(ctx context.Context) error {
	group, inner := errgroup.WithContext(ctx)
	for _, b := range s.batches {
		release, err := s.pool.acquire(inner, b.cost.bytes)
		if err != nil {
			break
		}
		group.Go(func() (err error) {
			defer release()
			defer func() {
				if fault := recover(); fault != nil {
					err = fmt.Errorf("internal error in seed %d: %v", b.seed, fault)
				}
			}()
			return s.makeCell(inner, b)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	return ctx.Err()
}

func (s *Sweep) makeCell(ctx context.Context, b batch) error {
	pause := func() {}
	if s.Pacer != nil {
		var done func()
		pause, done = s.Pacer(ctx)
		defer done()
	}
	var counted int64
	advance := func(fraction float64) {
		units := int64(max(min(fraction, 1)-b.resumed, 0) * b.cost.flops / s.flops * progressUnits)
		s.done.Add(units - counted)
		counted = units
	}
	plan := s.results.Plan
	stepped := func(fraction float64) { advance(fraction); pause() }
	var outcomes []Outcome
	var err error
	if plan.IsSpectrum() {
		outcomes, err = plan.spectrum(ctx, b, stepped)
	} else {
		outcomes, err = plan.assimilate(ctx, b, s.checkpoints, stepped)
	}
	if err != nil {
		return err
	}
	advance(1)
	cell := plan.newCell(b.seed)
	cell.Runs = outcomes
	if cell = s.results.unknown(cell); len(cell.Runs) > 0 && s.Save != nil {
		if err := s.Save(cell); err != nil {
			return err
		}
	}
	s.results.add(cell)
	if s.checkpoints != nil {
		s.checkpoints.discard(b)
	}
	return nil
}
