// Package byhand has several filters analyse one observation, starting from members that were placed by hand.
package byhand

import (
	"context"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// methods are compared in this order. The first is the exact update of the members' Gaussian.
var methods = []string{"kalman", "enkf", "etkf", "enkf-n", "rhf", "pf", "dlr-jmco"}

// Belief is what a filter holds at one moment.
type Belief struct {
	Mean       []float64   `json:"mean"`
	Covariance [][]float64 `json:"covariance"`
	Members    [][]float64 `json:"members,omitempty"` // a row for each variable
	// Negative is the probability that a belief without members gives to x < 0.
	Negative float64 `json:"negative,omitempty"`
}

// Update is one method's analysis. If Failure gives a cause, it holds no more than its names.
type Update struct {
	Method    string `json:"method"`
	Title     string `json:"title"`
	Failure   string `json:"failure,omitempty"`
	Prior     Belief `json:"prior,omitzero"`
	Posterior Belief `json:"posterior,omitzero"`
	// Inflation, EffectiveSize and Parents are as in filters.Update.
	Inflation     float64    `json:"inflation,omitempty"`
	EffectiveSize float64    `json:"effective_size,omitempty"`
	Parents       []int      `json:"parents,omitempty"`
	Weights       []float64  `json:"weights,omitempty"` // before resampling
	Densities     *Densities `json:"densities,omitempty"`
}

// Densities are a method's own prior and posterior of the observed variable, at ascending points.
type Densities struct {
	Points    []float64 `json:"points"`
	Prior     []float64 `json:"prior"`
	Posterior []float64 `json:"posterior"`
}

// Updates gives each method's analysis. The low-rank one needs two variables, of which it keeps one direction.
func (a Arrangement) Updates(ctx context.Context) []Update {
	var updates []Update
	for _, name := range methods {
		method, err := filters.Lookup(name)
		if method.LowRank && a.members.Rows == 1 {
			continue
		}
		var update Update
		if err == nil {
			update, err = a.update(ctx, method)
		}
		if err != nil {
			update = Update{Failure: err.Error()}
		}
		update.Method, update.Title = name, method.Title
		updates = append(updates, update)
	}
	return updates
}

func (a Arrangement) update(ctx context.Context, method filters.Description) (Update, error) {
	const always, never = 1, 0
	f, err := a.start(ctx, method, always)
	if err != nil {
		return Update{}, err
	}
	prior := beliefOf(f.Estimate())
	report, err := f.Analyse(a.observation())
	if err != nil {
		return Update{}, err
	}
	update := Update{
		Prior: prior, Posterior: beliefOf(f.Estimate()), Densities: a.densities(method, prior),
		Inflation: report.Inflation, EffectiveSize: report.EffectiveSize, Parents: report.Parents,
	}
	if method.Particles { // resampling has forgotten the weights
		f, err = a.start(ctx, method, never)
		if err != nil {
			return Update{}, err
		}
		_, err = f.Analyse(a.observation())
		update.Weights = f.Estimate().Weights
	}
	return update, err
}

// start builds a filter that holds the members. A particle filter resamples at the threshold.
func (a Arrangement) start(ctx context.Context, method filters.Description, threshold float64) (filters.Filter, error) {
	given := map[string]any{}
	for name, value := range map[string]any{"members": a.members.Cols, "rank": 1, "threshold": threshold} {
		if _, has := param.Find(method.Params, name); has {
			given[name] = value
		}
	}
	values, err := param.Resolve(method.Params, given)
	if err != nil {
		return nil, err
	}
	model := still{size: a.members.Rows}
	if values.Has("members") { // a bound would move the Kalman filter's mean off the exact one
		model.bounds = slices.Repeat(models.Bounds{a.bounds()}, model.size)
	}
	f := method.New(filters.Setup{Context: ctx, Model: model, Params: values, Random: random.New(a.seed, method.Name), Dt: 1})
	return f, f.Start(placed{a.members})
}

func (a Arrangement) observation() observe.Observation {
	return observe.NewPicks([]int{0}, []float64{a.observed}, []float64{a.error * a.error})
}

func (a Arrangement) bounds() [2]float64 {
	if a.bounded {
		return [2]float64{0, math.Inf(1)}
	}
	return models.Unbounded
}

func beliefOf(e *filters.Estimate) Belief {
	b := Belief{Mean: slices.Clone(e.Mean)}
	for i := range e.Mean {
		b.Covariance = append(b.Covariance, make([]float64, len(e.Mean)))
		e.CovarianceWith(b.Covariance[i], i)
		b.Covariance[i][i] = max(b.Covariance[i][i], 0) // rounding can leave copies of one member with less
		if e.Members() > 0 {
			b.Members = append(b.Members, make([]float64, e.Members()))
			e.Values(b.Members[i], i)
		}
	}
	if e.Members() == 0 && b.Covariance[0][0] > 0 {
		b.Negative = e.Position(0, 0)
	}
	return b
}

// densities is nil unless the method has a prior of its own, and the members differ.
func (a Arrangement) densities(method filters.Description, prior Belief) *Densities {
	members, spread := a.members.Row(0), math.Sqrt(prior.Covariance[0][0])
	if method.Densities == nil || spread < 1e-6*a.error {
		return nil
	}
	// The densities jump at each member and at the bound. Elsewhere they bend with the forecast, the likelihood or their product.
	var points []float64
	for _, edge := range append([]float64{0}, members...) {
		points = append(points, edge-1e-6*spread, edge)
	}
	gain := spread * spread / (spread*spread + a.error*a.error)
	const reach, steps = 6.0, 40
	for step := -steps; step <= steps; step++ {
		z := reach * float64(step) / steps
		points = append(points, prior.Mean[0]+z*spread, prior.Mean[0]+gain*(a.observed-prior.Mean[0])+z*a.error*math.Sqrt(gain), a.observed+z*a.error)
	}
	slices.Sort(points)
	points = slices.Compact(points)
	d := &Densities{points, make([]float64, len(points)), make([]float64, len(points))}
	method.Densities(d.Prior, d.Posterior, points, members, a.bounds(), a.observed, a.error*a.error)
	return d
}
