// Package observe holds sensors: what they measure, their noise, and where they are.
//
// An observation is h readings y = h(x) + error of a state x with d variables. H
// is the matrix of a linear h, and R the covariance of the errors. A batch of n
// states is a d×n matrix, and its readings are h×n.
package observe

import "github.com/filterscope/filterscope/internal/linalg"

// Nowhere is the site of a reading that has no place, such as a sum over the whole state.
const Nowhere = -1

// Observation is the readings of one time, and all that a filter may know of the
// sensors behind them. One goroutine uses it at a time.
type Observation interface {
	// Values are the h readings. The caller must not change them.
	Values() []float64
	// Predict stores in dst (h×n) the mean of each reading at each state of x (d×n).
	// Of a periodic reading's values, it gives the one nearest to what was read.
	Predict(dst, x linalg.Matrix)
	// Variances stores the variance of each reading's error, averaged over the states of x.
	Variances(dst []float64, x linalg.Matrix)
	// Site is the variable at which reading i stands, for localisation, or Nowhere.
	Site(i int) int

	// Linear is H, or nil unless every prediction is affine in the state.
	Linear() *Operator
	// Correlation is nil if the errors are independent.
	Correlation() Correlation
	// Likelihood is nil if the errors are Gaussian, with variances that are the same at every state.
	Likelihood() Likelihood
}

// Correlation is the matrix P of an observation's errors, so that R = diag(σ)·P·diag(σ).
type Correlation interface {
	// Decorrelate multiplies rows (h×n) by a matrix W with W·P·Wᵀ = I, whose row i
	// mostly weighs the readings near reading i.
	Decorrelate(rows linalg.Matrix)
	// LogDet is the logarithm of P's determinant.
	LogDet() float64
}

// Likelihood is the true law of an observation's errors.
type Likelihood interface {
	// LogDensity stores log p(y | xⱼ) for each state of x (d×n). It may be −Inf.
	LogDensity(dst []float64, x linalg.Matrix)
}

// Traits are what decides, before a run, whether a method can take its sensors.
// The zero value is that of picked variables with independent Gaussian noise.
type Traits struct {
	Nonlinear   bool // Linear may be nil
	Correlated  bool // Correlation may not be nil
	NonGaussian bool // Likelihood may not be nil
	Noiseless   bool // a variance may be 0
	Unplaced    bool // a site may be Nowhere
}

// Independent is the readings and noise of an observation whose errors are
// independent and Gaussian. A kind of sensor that embeds it adds Predict, Site and Linear.
type Independent struct{ Value, Variance []float64 }

// Values implements Observation.
func (o *Independent) Values() []float64 { return o.Value }

// Variances implements Observation.
func (o *Independent) Variances(dst []float64, _ linalg.Matrix) { copy(dst, o.Variance) }

// Correlation implements Observation.
func (*Independent) Correlation() Correlation { return nil }

// Likelihood implements Observation.
func (*Independent) Likelihood() Likelihood { return nil }
