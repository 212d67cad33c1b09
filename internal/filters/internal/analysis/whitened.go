// Package analysis holds the steps that several filters' analyses share.
package analysis

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
)

// Whitened is an observation restated in a filter's own n coordinates z, with
// unit noise: Innovation = Operator·z + N(0, I). More than n readings say no
// more about z than n well-chosen combinations of them, so they can be compressed
// to those, exactly, and no later solve or draw is larger than min(h, n).
type Whitened struct {
	Operator   linalg.Matrix
	Innovation []float64
	// LogScale is the part of the log-likelihood that does not depend on z.
	LogScale float64
	Noise    observe.Whitener

	variances, reduced []float64
	columns, triangle  linalg.Matrix
	qr                 linalg.Orthonormaliser
	cholesky           linalg.Cholesky
	sigma              estimate.SigmaPoints
}

// About sets the innovation R^-½(y − h(m)), and no operator. R is that at m, or
// the mean over a sample if there is one.
func (w *Whitened) About(obs observe.Observation, mean []float64, sample *estimate.States) error {
	w.Innovation = linalg.Resized(w.Innovation, len(obs.Values()))
	obs.Predict(linalg.AsColumn(w.Innovation), linalg.AsColumn(mean))
	if sample != nil {
		sample.NoiseVariances(&w.variances, obs)
	} else {
		w.VariancesAt(obs, linalg.AsColumn(mean))
	}
	return w.Whiten(obs, w.variances)
}

// VariancesAt returns the variances of the readings' errors, averaged over some states, as scratch.
func (w *Whitened) VariancesAt(obs observe.Observation, states linalg.Matrix) []float64 {
	w.variances = linalg.Resized(w.variances, len(obs.Values()))
	obs.Variances(w.variances, states)
	return w.variances
}

// Whiten turns the predicted readings in Innovation into the innovation, for errors of these variances.
func (w *Whitened) Whiten(obs observe.Observation, variances []float64) error {
	if !linalg.Finite(w.Innovation) || !linalg.Finite(variances) {
		return method.ErrSensor
	}
	if err := w.Noise.Set(variances, obs.Correlation()); err != nil {
		return err
	}
	linalg.Sub(w.Innovation, obs.Values(), w.Innovation)
	w.Noise.Vector(w.Innovation)
	w.LogScale = w.Noise.LogScale
	return nil
}

// InBasis restates a linear observation for the state mean + basisᵀz, compressed.
func (w *Whitened) InBasis(obs observe.Observation, mean []float64, basis linalg.Matrix, sample *estimate.States) error {
	if err := w.About(obs, mean, sample); err != nil {
		return err
	}
	w.columns.Resize(basis.Rows, len(obs.Values()))
	obs.Linear().ApplyToRows(w.columns, basis)
	w.Noise.Columns(w.columns)
	if len(obs.Values()) > basis.Rows {
		w.Operator.Resize(basis.Rows, basis.Rows)
		return w.compress()
	}
	w.Operator.SetTranspose(w.columns)
	return nil
}

// OnRoot restates obs for the state mean + root·z, with z ~ N(0, I). Row i belongs
// to reading i. What a nonlinear sensor adds to its straight line counts as more noise.
func (w *Whitened) OnRoot(obs observe.Observation, mean []float64, root linalg.Matrix, bounds models.Bounds) error {
	if obs.Linear() != nil {
		w.Operator.Resize(len(obs.Values()), root.Cols)
		obs.Linear().Apply(w.Operator, root)
		err := w.About(obs, mean, nil)
		if err == nil {
			w.Noise.Rows(w.Operator, 1)
		}
		return err
	}
	w.sigma.Observe(obs, mean, root, bounds)
	w.Innovation = append(w.Innovation[:0], w.sigma.Mean...)
	if err := w.Whiten(obs, w.VariancesAt(obs, linalg.AsColumn(mean))); err != nil {
		return err
	}
	w.Operator.SetCopy(w.sigma.Slopes)
	w.Noise.Rows(w.Operator, 1)
	w.Noise.Rows(w.sigma.Bends, 1)
	w.addNoise(w.sigma.Bends)
	return nil
}

// Regress follows InSample, and restates the observation for frame·z, where the
// frame's rows are orthonormal. What those leave unexplained counts as more noise.
func (w *Whitened) Regress(frame linalg.Matrix) {
	w.columns.SetCopy(w.Operator)
	w.Operator.SetProductNT(1, w.columns, frame)
	linalg.Mul(w.columns, -1, w.Operator, frame, 1)
	w.addNoise(w.columns)
}

// addNoise widens each reading's error by the squared length of its row of extra, and whitens it again.
func (w *Whitened) addNoise(extra linalg.Matrix) {
	for i := range w.Innovation {
		precision := 1 / math.Sqrt(1+linalg.Dot(extra.Row(i), extra.Row(i)))
		linalg.Scale(w.Operator.Row(i), precision)
		w.Innovation[i] *= precision
		w.LogScale += math.Log(precision)
	}
}

// Compress compresses an operator that has more rows than columns.
func (w *Whitened) Compress() error {
	n := w.Operator.Cols
	if w.Operator.Rows <= n {
		return nil
	}
	w.columns.SetTranspose(w.Operator)
	w.Operator.Resize(n, n)
	return w.compress()
}

// InSample restates obs for the state m + Z·z/√(M−1), where Z holds the members
// less their mean m, so that z has unit covariance. Row i belongs to reading i.
func (w *Whitened) InSample(obs observe.Observation, sample *estimate.States) error {
	w.Innovation = linalg.Resized(w.Innovation, len(obs.Values()))
	operator, predicted, mean := obs.Linear(), linalg.AsColumn(w.Innovation), linalg.AsColumn(sample.Origin)
	if operator != nil && sample.Basis.Empty() {
		// H leaves out a sensor's offset, and keeps members from wrapping apart around a period.
		w.Operator.Resize(predicted.Rows, sample.Points.Cols)
		operator.Apply(w.Operator, sample.Points)
		operator.Apply(predicted, mean)
		linalg.ShiftRows(w.Operator, -1, w.Innovation)
		obs.Predict(predicted, mean)
	} else {
		sample.Predict(&w.Operator, obs)
		linalg.Centre(w.Operator, w.Innovation)
	}
	sample.NoiseVariances(&w.variances, obs)
	if err := w.Whiten(obs, w.variances); err != nil {
		return err
	}
	w.Noise.Rows(w.Operator, 1/math.Sqrt(float64(w.Operator.Cols-1)))
	return nil
}

// CompressSample compresses what InSample has set.
func (w *Whitened) CompressSample() error {
	members := w.Operator.Cols
	if w.Operator.Rows <= members {
		return nil
	}
	// The last anomaly is minus the sum of the others. Leaving it out spares the
	// QR its slow path for dependent rows.
	last := members - 1
	w.columns.SetTranspose(w.Operator.ColRange(0, last))
	w.Operator.Resize(last, members)
	if err := w.compress(); err != nil {
		return err
	}
	for i := range last {
		w.Operator.Set(i, last, -linalg.Sum(w.Operator.Row(i)[:last]))
	}
	return nil
}

// compress factors the transposed operator as T·Q and keeps only Q's combinations:
// Tᵀ goes into the operator's first columns.
func (w *Whitened) compress() error {
	if w.compressByCholesky() {
		return nil
	}
	n := w.columns.Rows
	w.triangle.Resize(n, n)
	if !w.qr.Rows(w.columns, w.triangle) {
		return method.ErrAnalysis
	}
	linalg.Transpose(w.Operator.ColRange(0, n), w.triangle)
	linalg.DotRows(&w.reduced, w.columns, w.Innovation)
	for i, x := range w.reduced {
		linalg.Axpy(w.Innovation, -x, w.columns.Row(i))
	}
	w.LogScale -= linalg.Dot(w.Innovation, w.Innovation) / 2
	w.Innovation = append(w.Innovation[:0], w.reduced...)
	return nil
}

// compressByCholesky finds T from the Gram matrix, and never forms Q. The rounding
// of that matrix acts as an error in the noise's unit variance, so it declines
// readings that are far more precise than the forecast.
func (w *Whitened) compressByCholesky() bool {
	const largestTrace = 1e5
	w.triangle.SetGram(1, w.columns)
	if !(linalg.Trace(w.triangle) < largestTrace) || !w.cholesky.Factor(w.triangle) {
		return false
	}
	linalg.Transpose(w.Operator.ColRange(0, w.columns.Rows), w.cholesky.Lower())
	linalg.DotRows(&w.reduced, w.columns, w.Innovation)
	w.cholesky.SolveLower(linalg.AsColumn(w.reduced))
	w.LogScale -= (linalg.Dot(w.Innovation, w.Innovation) - linalg.Dot(w.reduced, w.reduced)) / 2
	w.Innovation = append(w.Innovation[:0], w.reduced...)
	return true
}
