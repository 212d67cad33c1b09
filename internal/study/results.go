package study

import (
	"cmp"
	"maps"
	"slices"
	"sync"
)

// run names a trial under one seed.
type run struct{ seed, trial int }

// Cell is the outcomes that were made together, as they are saved.
type Cell struct {
	Version int       `json:"version"`
	Study   string    `json:"study"`
	Seed    int       `json:"seed"`
	Runs    []Outcome `json:"runs"`
}

// Results is a plan and its outcomes so far. It may be read while a sweep adds to it.
type Results struct {
	Plan *Plan

	mu       sync.RWMutex
	outcomes map[run]Outcome
}

// NewResults returns the results of a plan of which nothing has run.
func NewResults(plan *Plan) *Results {
	return &Results{Plan: plan, outcomes: map[run]Outcome{}}
}

// Done counts the finished runs.
func (r *Results) Done() int {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return len(r.outcomes)
}

// Complete reports whether every run of the study has finished.
func (r *Results) Complete() bool { return r.Done() == r.Plan.Runs() }

// Trouble counts the runs that diverged, those that only collapsed, and those that failed.
func (r *Results) Trouble() (diverged, collapsed, failed int) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	for _, outcome := range r.outcomes {
		if outcome.Status != statusOK {
			failed++
		} else if outcome.Diverged {
			diverged++
		} else if outcome.collapsed() {
			collapsed++
		}
	}
	return diverged, collapsed, failed
}

func (r *Results) outcome(seed, trial int) (Outcome, bool) {
	r.mu.RLock()
	defer r.mu.RUnlock()
	outcome, ok := r.outcomes[run{seed, trial}]
	return outcome, ok
}

// finished visits a trial's outcomes in the order of their seeds.
func (r *Results) finished(trial int) func(yield func(int, Outcome) bool) {
	return func(yield func(int, Outcome) bool) {
		for i := range r.Plan.Seeds {
			seed := r.Plan.FirstSeed + i
			if outcome, ok := r.outcome(seed, trial); ok && !yield(seed, outcome) {
				return
			}
		}
	}
}

// unknown returns the cell without the runs that r has already.
func (r *Results) unknown(cell Cell) Cell {
	cell.Runs = slices.DeleteFunc(slices.Clone(cell.Runs), func(o Outcome) bool {
		_, known := r.outcome(cell.Seed, o.Trial)
		return known
	})
	return cell
}

func (r *Results) add(cell Cell) {
	r.mu.Lock()
	defer r.mu.Unlock()
	for _, outcome := range cell.Runs {
		key := run{cell.Seed, outcome.Trial}
		if _, known := r.outcomes[key]; !known || !outcome.Retry {
			r.outcomes[key] = outcome
		}
	}
}

// forgetRetries makes the runs that are worth another try count as not made.
func (r *Results) forgetRetries() {
	r.mu.Lock()
	defer r.mu.Unlock()
	maps.DeleteFunc(r.outcomes, func(_ run, outcome Outcome) bool { return outcome.Retry })
}

// cells regroups the outcomes as one cell a seed.
func (r *Results) cells() []Cell {
	r.mu.RLock()
	defer r.mu.RUnlock()
	var cells []Cell
	order := func(a, b run) int { return cmp.Or(cmp.Compare(a.seed, b.seed), cmp.Compare(a.trial, b.trial)) }
	for _, key := range slices.SortedFunc(maps.Keys(r.outcomes), order) {
		if len(cells) == 0 || cells[len(cells)-1].Seed != key.seed {
			cells = append(cells, r.Plan.newCell(key.seed))
		}
		last := &cells[len(cells)-1]
		last.Runs = append(last.Runs, r.outcomes[key])
	}
	return cells
}

// Under returns a copy of the outcomes so far, for another plan of the same study.
func (r *Results) Under(plan *Plan) *Results {
	r.mu.RLock()
	defer r.mu.RUnlock()
	return &Results{Plan: plan, outcomes: maps.Clone(r.outcomes)}
}

// snapshot returns a copy that a running sweep leaves alone.
func (r *Results) snapshot() *Results { return r.Under(r.Plan) }

func (p *Plan) newCell(seed int) Cell {
	return Cell{Version: FormatVersion, Study: p.ID, Seed: seed}
}
