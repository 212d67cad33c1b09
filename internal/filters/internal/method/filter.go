// Package method says what a filter is, and holds what every filter has: its state, its settings and its cost.
package method

import (
	"context"
	"math"
	"strings"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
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
	Analyse(obs observe.Observation) (Update, error)
	// Estimate views the present distribution, until the next call that changes it.
	Estimate() *estimate.Estimate
	// Save copies the whole state, the random stream included.
	Save() Snapshot
	// Restore resumes, bit for bit, from a snapshot of the same method. Live
	// parameters of the filter or the model may differ from those it was saved with.
	Restore(Snapshot)
	// ModelRuns counts the states that the model has advanced for this value.
	ModelRuns() int
}

// Update reports on one analysis. Its slice is valid until the next one.
type Update struct {
	// LogLikelihood is the log density of the observation under the forecast.
	LogLikelihood float64
	// EffectiveSize is 1/Σw² before any resampling; 0 unless the filter has weights.
	EffectiveSize float64
	// Parents[j] is the particle that particle j was copied from; nil without resampling.
	Parents []int
	// Inflation is the factor by which the filter chose to widen its forecast; 0 if it does not choose.
	Inflation float64
	// Descent is nil unless the analysis iterates.
	Descent *Descent
	// Warning tells of something that the filter had to leave out.
	Warning string
}

// Setup is what a filter is built from. The filter owns the stream, and is the
// model's only user; the caller closes the model.
type Setup struct {
	Context    context.Context // once it is done, steps fail
	Model      models.Model
	Integrator models.Integrator // tells what a step costs
	Params     param.Values
	Random     *random.Stream
	Dt         float64 // the usual step
	// FullRankPrior is as in Problem.
	FullRankPrior bool
}

// Problem is what decides, before anything is allocated, whether a method
// suits an experiment and what it will cost.
type Problem struct {
	models.Shape
	Integrator models.Integrator
	Observed   int // h, at most
	Sensors    observe.Traits
	Timing     Timing
	// FullRankPrior says that the prior spreads in every direction, as one given
	// by variances does, so that its exact moments take d×d numbers.
	FullRankPrior bool
}

// Cost is a rough upper estimate of a filter's needs.
type Cost struct {
	Bytes float64
	Flops float64 // of one forecast and one analysis
}

// Family groups the methods that hold their uncertainty in the same way.
type Family string

// The families, by their titles.
const (
	KalmanFamily      Family = "Kalman"
	EnsembleFamily    Family = "Ensemble"
	ParticleFamily    Family = "Particle"
	VariationalFamily Family = "Variational"
	LowRankFamily     Family = "Low rank"
)

// Description declares a method.
type Description struct {
	Name      string       `json:"name"`
	Title     string       `json:"title"` // short, as in a legend: "DLR-JMCO"
	Family    Family       `json:"family"`
	When      string       `json:"when"` // a sentence that follows "Reach for it when"
	Help      string       `json:"help"`
	Params    []param.Spec `json:"params"`
	LowRank   bool         `json:"low_rank"`
	Particles bool         `json:"particles"`
	// Inflates and Iterates say that an Update has an Inflation, and a Descent.
	Inflates, Iterates bool `json:"-"`
	// Densities is nil unless the method makes a prior of its own from the members of one variable. It
	// stores that prior at some points, and the posterior after a reading. The members must differ.
	Densities func(prior, posterior, points, members []float64, bounds [2]float64, value, variance float64) `json:"-"`
	// Noiseless says that the method can take a reading whose variance is 0.
	Noiseless bool `json:"-"`
	// Perfect says that the method leaves the model's noise out of its fit.
	Perfect bool `json:"-"`
	// Requires is the method's own part of Check, or nil.
	Requires func(Problem, param.Values) error `json:"-"`
	Cost     func(Problem, param.Values) Cost  `json:"-"`
	New      func(Setup) Filter                `json:"-"`
}

// Advice says in a whole sentence when to use the method.
func (d Description) Advice() string {
	return "Reach for it when " + strings.ToLower(d.When[:1]) + d.When[1:]
}

// Check gives the reason why the method, with these parameters, does not suit
// the problem, as a *param.Error whose path is a parameter's name or empty.
func (d Description) Check(p Problem, v param.Values) error {
	if p.Sensors.Noiseless && !d.Noiseless {
		return param.Errorf("", "it needs some noise in every reading, and a sensor has a variance of 0; give that a small one, or use kalman, ekf or ukf")
	}
	if d.Requires == nil {
		return nil
	}
	return d.Requires(p, v)
}

// Report is the update of an analysis that has only a log-likelihood to tell.
func Report(logLikelihood float64) (Update, error) {
	if math.IsNaN(logLikelihood) || math.IsInf(logLikelihood, 0) {
		return Update{}, ErrAnalysis
	}
	return Update{LogLikelihood: logLikelihood}, nil
}
