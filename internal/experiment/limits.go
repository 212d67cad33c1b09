package experiment

import (
	"errors"
	"fmt"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/program"
)

// Limits bound an experiment before anything is allocated. Zero means no limit, and no program.
type Limits struct {
	Bytes     float64
	StepFlops float64
	Filters   int
	// Programs are the only ones that an experiment may use as its model.
	Programs []*program.Program
}

// ErrLimit marks the refusal of an experiment that a higher limit would admit.
var ErrLimit = errors.New("over a limit")

type limitError struct{ error }

func (e limitError) Unwrap() []error { return []error{e.error, ErrLimit} }

func overLimit(path, format string, args ...any) error {
	return limitError{param.Errorf(path, format, args...)}
}

func (e *Experiment) checkLimits() error {
	cost := e.Cost()
	if most := e.limits.Bytes; most > 0 && cost.Bytes > most {
		return overLimit(e.costliest(), "the experiment needs about %s of memory, and the limit is %s; make it smaller, or raise the limit with --max-memory",
			FormatBytes(cost.Bytes), FormatBytes(most))
	}
	if most := e.limits.StepFlops; most > 0 && cost.Flops > most {
		return overLimit(e.costliest(), "one step needs about %.2g arithmetic operations, and the limit is %.2g; make the experiment smaller, or raise the limit with --max-work",
			cost.Flops, most)
	}
	return nil
}

// costliest is the path of the setting to lower first.
func (e *Experiment) costliest() string {
	path, most := "model", e.modelBytes()
	for i, filter := range e.AllFilters() {
		if bytes := e.FilterCost(filter).Bytes; bytes > most {
			path, most = fmt.Sprint("filters.", i), bytes
			if i == len(e.Filters) {
				path = "reference"
			}
			if filter.Members() > e.Layout().Size {
				path += ".members"
			}
		}
	}
	return path
}

// Cost estimates the memory of the whole run, and the work of one step.
func (e *Experiment) Cost() filters.Cost {
	shape := e.Actual.Shape
	d, rank := float64(shape.Size), float64(e.Prior.Rank)
	total := filters.Cost{
		Bytes: e.modelBytes(),
		Flops: shape.DriftFlops*float64(e.Scheme().Evaluations()) + 2*shape.NoiseValues(),
	}
	if rank < d {
		total.Bytes += 3 * 8 * rank * d // the prior's subspace
	}
	if set := e.sensing.actual; set != nil {
		bytes, flops := set.Cost(float64(e.mostObserved()), 1)
		total.Bytes, total.Flops = total.Bytes+bytes, total.Flops+flops
	}
	if e.data != nil {
		total.Bytes += e.data.bytes()
	}
	for _, filter := range e.AllFilters() {
		cost := e.FilterCost(filter)
		total.Bytes += cost.Bytes + e.modelBytes()
		total.Flops += cost.Flops
	}
	return total
}

func (e *Experiment) modelBytes() float64 {
	const vectors = 12 // the state, the integrator's stages, an observation
	return 8*(float64(e.Layout().Size)*vectors+e.Actual.Shape.NoiseValues()) + e.Scheme().Bytes(e.Believed.Shape)
}

// FilterCost is one filter's share of Cost. It includes comparing the filter's covariance with the reference's.
func (e *Experiment) FilterCost(filter FilterSpec) filters.Cost {
	cost := filter.Description().Cost(e.problem(filter), filter.Params)
	if set := e.sensing.believed; set != nil {
		bytes, flops := set.Cost(float64(e.mostObserved()), float64(max(filter.Members(), 1)))
		cost.Bytes, cost.Flops = cost.Bytes+bytes, cost.Flops+flops
	}
	if e.Reference != nil {
		d, own := float64(e.Layout().Size), e.covarianceRows(filter)
		cost.Bytes += 2 * 8 * own * d
		cost.Flops += 2 * d * own * max(e.covarianceRows(*e.Reference), float64(filter.Members())) / float64(e.CompareEvery)
	}
	return cost
}

// covarianceRows is the height of the smallest factor of a filter's covariance.
func (e *Experiment) covarianceRows(filter FilterSpec) float64 {
	rows := e.Layout().Size
	for _, name := range []string{"rank", "max_rank", "members"} {
		if filter.Params.Has(name) {
			rows = min(rows, filter.Params.Int(name))
		}
	}
	return float64(rows)
}

// FormatBytes writes a size to three digits, in units of 1024.
func FormatBytes(bytes float64) string {
	units := []string{"bytes", "kB", "MB", "GB", "TB", "PB"}
	for len(units) > 1 && bytes >= 999.5 {
		bytes, units = bytes/1024, units[1:]
	}
	return fmt.Sprintf("%.3g %s", bytes, units[0])
}
