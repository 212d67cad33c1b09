// Package gaussian carries a covariance as a square root, whose sizes span only
// half as many powers of ten, and which cannot turn negative.
package gaussian

import (
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/internal/smooth"
	"github.com/filterscope/filterscope/internal/linalg"
)

// Root is L, with C = LLᵀ, so that the state is its mean + L·w for w ~ N(0, I).
// It keeps a smoother's past in step with w.
type Root struct {
	L    linalg.Matrix
	Past smooth.Chain

	stacked     linalg.Matrix
	triangle    triangulariser
	conditioner Conditioner
	targets     []analysis.Target
}

// Attach makes the root part of a filter's state, and gives it n rows.
func (r *Root) Attach(filter *method.Base, n int) {
	r.L = linalg.New(n, n)
	filter.HoldMatrices(&r.L)
	r.Past.Attach(filter)
}

// Variance is the trace of C.
func (r *Root) Variance() float64 { return linalg.SquaredNorm(r.L) }

// Set makes L a square root of factor·factorᵀ.
func (r *Root) Set(factor linalg.Matrix) {
	r.L.SetCopy(factor)
	r.Widen(max(factor.Rows-factor.Cols, 0))
	r.Narrow()
}

// Widen adds n independent coordinates, and returns their columns of L, which are 0.
func (r *Root) Widen(n int) linalg.Matrix {
	if n == 0 {
		return linalg.Matrix{}
	}
	r.pad(r.L, n)
	r.L.SetCopy(r.stacked)
	if !r.Past.Link().Empty() {
		r.pad(r.Past.Link(), n)
		r.Past.Relink(r.stacked, linalg.Matrix{})
	}
	return r.L.ColRange(r.L.Cols-n, r.L.Cols)
}

func (r *Root) pad(a linalg.Matrix, n int) {
	r.stacked.Resize(a.Rows, a.Cols+n)
	r.stacked.Zero()
	r.stacked.ColRange(0, a.Cols).CopyFrom(a)
}

// Narrow makes L square again, and leaves C as it was.
func (r *Root) Narrow() {
	n, wide, link := r.L.Rows, r.L.Cols, r.Past.Link()
	if wide == n {
		return
	}
	r.stacked.Resize(n+link.Rows, wide)
	own, past := r.stacked.RowRange(0, n), r.stacked.RowRange(n, n+link.Rows)
	own.CopyFrom(r.L)
	if !link.Empty() {
		past.CopyFrom(link)
	}
	r.triangle.apply(r.stacked, n)
	r.L.SetCopy(own.ColRange(0, n))
	if !link.Empty() {
		r.Past.Relink(past.ColRange(0, n), past.ColRange(n, wide))
	}
}

// Condition analyses an observation on w, which it overwrites, and adds the change in the mean to mean.
func (r *Root) Condition(w *analysis.Whitened, mean []float64) (method.Update, error) {
	update, err := r.conditioner.Factor(w)
	if err != nil {
		return update, err
	}
	r.targets = r.Past.Targets(append(r.targets[:0], analysis.Target{Mean: mean, Root: r.L}), false)
	for _, target := range r.targets {
		r.conditioner.Apply(target.Mean, target.Root)
	}
	return update, nil
}
