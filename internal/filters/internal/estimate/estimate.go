// Package estimate describes a filter's distribution, whatever form the filter holds it in.
package estimate

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/random"
)

// Estimate is a view of a filter's distribution: a weighted sample or a
// Gaussian, in the full space or in a subspace. Do not change its fields. Its
// methods share scratch space, so one goroutine uses it at a time.
type Estimate struct {
	Mean    []float64
	Basis   linalg.Matrix // k×d; empty at full order
	Weights []float64     // sum to 1; nil if they are equal
	Bounds  models.Bounds // the model's

	current bool          // false once the filter has moved on
	points  linalg.Matrix // the members' coordinates; empty for a Gaussian
	origin  []float64     // of a subspace's coordinates
	centre  []float64     // the points' weighted mean
	norm    float64       // see varianceNorm
	root    linalg.Matrix // L, of a Gaussian that is held as C = LLᵀ
	// covariance is in the same coordinates. A root or a subspace's sample computes
	// it when first asked, and a sample of full order never does.
	covariance linalg.Matrix
	total      float64 // NaN until asked

	cloud                    SampleCloud
	ownCovariance, image     linalg.Matrix
	ownMean, ownCentre       []float64
	values, column, combined []float64
	sorter                   sorter
	eigen                    linalg.Eigen
	prediction               prediction
}

// Expire says that the filter has moved on, and what was worked out is stale.
func (e *Estimate) Expire() { e.current = false }

// OfGaussian views a Gaussian whose covariance is given in the basis, if there is one.
func (e *Estimate) OfGaussian(mean []float64, basis, covariance linalg.Matrix) *Estimate {
	e.Mean, e.Basis, e.covariance, e.root, e.total = mean, basis, covariance, linalg.Matrix{}, math.NaN()
	return e
}

// OfRoot views a Gaussian whose covariance, in the basis if there is one, is root·rootᵀ.
func (e *Estimate) OfRoot(mean []float64, basis, root linalg.Matrix) *Estimate {
	if !e.current {
		e.OfGaussian(mean, basis, linalg.Matrix{})
		e.current, e.root = true, root
	}
	return e
}

// OfSample views members whose unweighted mean is mean: the columns of points,
// or, with a basis, mean + basisᵀ·points.
func (e *Estimate) OfSample(mean []float64, basis, points linalg.Matrix, weights []float64) *Estimate {
	if e.current {
		return e
	}
	e.OfGaussian(mean, basis, linalg.Matrix{})
	e.current, e.points, e.origin, e.centre, e.Weights = true, points, mean, mean, nil
	e.norm = varianceNorm(weights, points.Cols)
	switch {
	case len(weights) > 0:
		linalg.DotRows(&e.ownCentre, points, weights)
		e.Weights, e.centre, e.Mean = weights, e.ownCentre, e.ownCentre
		if e.lowRank() {
			e.ownMean = append(e.ownMean[:0], mean...)
			linalg.AddRows(e.ownMean, basis, e.centre)
			e.Mean = e.ownMean
		}
	case e.lowRank():
		e.ownCentre = linalg.Resized(e.ownCentre, points.Rows)
		clear(e.ownCentre)
		e.centre = e.ownCentre
	}
	return e
}

// Members is the size of the sample, or 0 for a Gaussian.
func (e *Estimate) Members() int { return e.points.Cols }

// Rank is the dimension of the subspace, or 0 at full order.
func (e *Estimate) Rank() int { return e.Basis.Rows }

func (e *Estimate) lowRank() bool { return e.Basis.Rows > 0 }

// fullSample says that there is no covariance matrix to be had.
func (e *Estimate) fullSample() bool { return e.Members() > 0 && !e.lowRank() }

func (e *Estimate) sample() *SampleCloud {
	e.cloud.View(e.points, e.centre, e.Weights)
	return &e.cloud
}

// inner is the covariance in the estimate's own coordinates. It is not for a full sample.
func (e *Estimate) inner() linalg.Matrix {
	switch {
	case !e.covariance.Empty():
		return e.covariance
	case e.Members() > 0:
		e.sample().Covariance(&e.ownCovariance)
	default:
		e.ownCovariance.SetGram(1, e.root)
	}
	e.covariance = e.ownCovariance
	return e.covariance
}

// weightedAnomalies returns wⱼ(xⱼ − x̄) of one coordinate, as scratch.
func (e *Estimate) weightedAnomalies(i int) []float64 {
	e.values = append(e.values[:0], e.points.Row(i)...)
	linalg.Shift(e.values, -e.centre[i])
	if e.Weights != nil {
		linalg.Times(e.values, e.values, e.Weights)
	}
	return e.values
}

func (e *Estimate) coordinateVariance(i int) float64 {
	switch {
	case e.Members() > 0:
		return e.sampleVariance(e.points.Row(i), e.centre[i])
	case e.root.Empty():
		return max(e.covariance.At(i, i), 0)
	}
	return linalg.Dot(e.root.Row(i), e.root.Row(i))
}

// sampleVariance takes one number for each member, and their weighted mean.
func (e *Estimate) sampleVariance(row []float64, centre float64) float64 {
	if e.Weights == nil {
		return e.norm * linalg.SquaredDeviation(row, centre)
	}
	sum := 0.0
	for j, w := range e.Weights {
		sum += w * (row[j] - centre) * (row[j] - centre)
	}
	return e.norm * sum
}

// TotalVariance is the trace of the covariance.
func (e *Estimate) TotalVariance() float64 {
	if math.IsNaN(e.total) {
		e.total = 0
		for i := range max(e.points.Rows, e.root.Rows, e.covariance.Rows) {
			e.total += e.coordinateVariance(i)
		}
	}
	return e.total
}

// basisColumn returns one variable's entries of the basis, as scratch.
func (e *Estimate) basisColumn(variable int) []float64 {
	e.column = linalg.Resized(e.column, e.Basis.Rows)
	for i := range e.column {
		e.column[i] = e.Basis.At(i, variable)
	}
	return e.column
}

// Variance is the variance of one variable.
func (e *Estimate) Variance(variable int) float64 {
	if !e.lowRank() {
		return e.coordinateVariance(variable)
	}
	column := e.basisColumn(variable)
	if !e.root.Empty() {
		linalg.CombineRows(&e.combined, e.root, column)
		return linalg.Dot(e.combined, e.combined)
	}
	linalg.DotRows(&e.combined, e.inner(), column)
	return max(linalg.Dot(e.combined, column), 0)
}

// Variances stores the variance of each of the d variables.
func (e *Estimate) Variances(dst []float64) {
	if !e.lowRank() {
		for i := range dst {
			dst[i] = e.coordinateVariance(i)
		}
		return
	}
	other := e.Basis
	if e.root.Empty() {
		e.image.SetProduct(1, e.inner(), e.Basis)
	} else {
		e.image.SetProductTN(1, e.root, e.Basis)
		other = e.image
	}
	clear(dst)
	for i := range other.Rows {
		linalg.AddTimes(dst, e.image.Row(i), other.Row(i))
	}
	for i, variance := range dst {
		dst[i] = max(variance, 0)
	}
}

// Values stores one variable of the first len(dst) members.
func (e *Estimate) Values(dst []float64, variable int) {
	switch {
	case len(dst) == 0:
	case e.lowRank():
		linalg.Fill(dst, e.origin[variable])
		linalg.AddRows(dst, e.points.ColRange(0, len(dst)), e.basisColumn(variable))
	default:
		copy(dst, e.points.Row(variable))
	}
}

// CovarianceWith stores the covariance of one variable with each of the d variables.
func (e *Estimate) CovarianceWith(dst []float64, variable int) {
	switch {
	case e.lowRank():
		linalg.DotRows(&e.combined, e.inner(), e.basisColumn(variable))
		linalg.CombineRows(&dst, e.Basis, e.combined)
	case !e.root.Empty():
		linalg.DotRows(&dst, e.root, e.root.Row(variable))
	case e.Members() == 0:
		copy(dst, e.inner().Row(variable))
	default:
		anomalies := e.weightedAnomalies(variable)
		rounding := linalg.Sum(anomalies) // it would count in proportion to each mean
		for i := range dst {
			dst[i] = e.norm * (linalg.Dot(e.points.Row(i), anomalies) - e.centre[i]*rounding)
		}
	}
}

// Modes stores a subspace's leading dst.Rows ≤ k principal directions, each with
// the sign that makes its largest coordinate in the basis positive.
func (e *Estimate) Modes(dst linalg.Matrix) {
	if dst.Rows == 0 || !e.lowRank() || !e.eigen.Factor(e.inner()) {
		dst.Zero()
		return
	}
	axes := e.eigen.Vectors.RowRange(0, dst.Rows)
	for i := range axes.Rows {
		largest := 0.0
		for _, x := range axes.Row(i) {
			if math.Abs(x) > math.Abs(largest) {
				largest = x
			}
		}
		linalg.Scale(axes.Row(i), math.Copysign(1, largest))
	}
	linalg.Mul(dst, 1, axes, e.Basis, 0)
}

// Eigenvalues returns at most n of the covariance's largest eigenvalues,
// descending. They are approximate if both d and M exceed 256 at full order.
func (e *Estimate) Eigenvalues(n int) []float64 {
	var values []float64
	var leading Principal
	d, rng := len(e.Mean), random.New(0, "eigenvalues")
	switch {
	case n <= 0:
	case e.fullSample():
		if leading.Find(e.sample(), min(n, d, e.Members()-1), rng) {
			values = leading.Variances
		}
	case e.inner().Rows > ExactLimit:
		// As a factor, the covariance has the squares of its eigenvalues for variances.
		if leading.Find(&FactorCloud{e.inner()}, min(n, e.inner().Rows), rng) {
			values = leading.Variances
			linalg.Sqrt(values, values)
		}
	case e.eigen.Factor(e.inner()):
		for _, value := range e.eigen.Values[:min(n, len(e.eigen.Values))] {
			values = append(values, max(value, 0))
		}
	}
	return values
}

// OutsideShare is the share of the squared error ‖truth − Mean‖² that lies
// outside the subspace, where no analysis can reach it. It is 0 at full order.
func (e *Estimate) OutsideShare(truth []float64) float64 {
	if !e.lowRank() {
		return 0
	}
	e.values = linalg.Resized(e.values, len(truth))
	linalg.Sub(e.values, truth, e.Mean)
	whole := linalg.Dot(e.values, e.values)
	if whole == 0 {
		return 0
	}
	linalg.DotRows(&e.combined, e.Basis, e.values)
	return max(1-linalg.Dot(e.combined, e.combined)/whole, 0)
}
