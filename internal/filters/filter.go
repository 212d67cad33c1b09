// Package filters holds the data assimilation methods, one a file.
//
// Symbols: d variables, M members, rank k, h observations. m is the mean, U the
// k×d basis with orthonormal rows, and Y the k×M coefficients, so that member j
// is m + UᵀY[:,j]. C is a covariance and R the observation noise.
package filters

import (
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// Filter estimates a hidden state. It owns no time loop and does no I/O. An
// error means that it has blown up, and names the likely cause.
type Filter interface {
	// Start sets the estimate from the prior. Call Start or Restore first.
	Start(prior models.Prior) error
	// Forecast advances from time t to t+dt.
	Forecast(t, dt float64) error
	// Analyse conditions on an observation of the present state.
	Analyse(obs Observation) (Update, error)
	// Estimate views the present distribution, until the next call that changes it.
	Estimate() *Estimate
	// Save copies the whole state, the random stream included.
	Save() Snapshot
	// Restore resumes, bit for bit, from a snapshot of the same method. Live
	// parameters of the filter or the model may differ from those it was saved with.
	Restore(Snapshot)
}

// Observation says that variable Index[i] was measured as Value[i], with
// independent Gaussian noise of Variance[i]. A variable may appear twice.
type Observation struct {
	Index    []int
	Value    []float64
	Variance []float64
}

// Update reports on one analysis. Its slice is valid until the next one.
type Update struct {
	// LogLikelihood is the log density of the observation under the forecast.
	LogLikelihood float64
	// EffectiveSize is 1/Σw² before any resampling; 0 unless the filter has weights.
	EffectiveSize float64
	// Parents[j] is the particle that particle j was copied from; nil without resampling.
	Parents []int
}

// Setup is what a filter is built from. The filter owns the stepper and the stream.
type Setup struct {
	Stepper *models.Stepper
	Params  param.Values
	Random  *random.Stream
	Dt      float64 // the usual step
}

// Problem is what decides, before anything is allocated, whether a method
// suits an experiment and what it will cost.
type Problem struct {
	models.Shape
	Integrator models.Integrator
	Observed   int // h, at most
	// FullRankPrior says that the prior spreads in every direction, as one given
	// by variances does, so that its exact moments take d×d numbers.
	FullRankPrior bool
}

// Cost is a rough upper estimate of a filter's needs.
type Cost struct {
	Bytes float64
	Flops float64 // of one forecast and one analysis
}

// Description declares a method.
type Description struct {
	Name      string       `json:"name"`
	Title     string       `json:"title"` // short, as in a legend: "DLR-JMCO"
	Help      string       `json:"help"`
	Params    []param.Spec `json:"params"`
	LowRank   bool         `json:"low_rank"`
	Particles bool         `json:"particles"`
	// Check gives the reason why the method, with these parameters, does not suit
	// the problem, as a *param.Error whose path is a parameter's name or empty.
	Check func(Problem, param.Values) error `json:"-"`
	Cost  func(Problem, param.Values) Cost  `json:"-"`
	New   func(Setup) Filter                `json:"-"`
}
