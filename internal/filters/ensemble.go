package filters

import (
	"context"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// ensemble is the state and forecast of the full-order sampling filters. The
// members are its only d×M array.
type ensemble struct {
	core
	x         linalg.Matrix // d×M
	weights   []float64     // empty while they are equal
	inflation float64

	obs   whitened
	gain  kalmanGain
	shift []float64
}

func (e *ensemble) init(s Setup) {
	e.core.init(s, &e.x)
	e.vectors = append(e.vectors, &e.weights)
	e.x = linalg.New(e.shape.Size, s.Params.Int("members"))
	e.shift = make([]float64, e.shape.Size)
	e.inflation = s.Params.Float("inflation")
}

// Start draws the members from the prior.
func (e *ensemble) Start(prior models.Prior) error {
	width := blockWidth(e.x.Rows)
	for from := 0; from < e.x.Cols; from += width {
		prior.Sample(e.x.ColRange(from, min(from+width, e.x.Cols)), e.rng)
	}
	e.weights = e.weights[:0]
	return e.average(errPrior)
}

// Forecast moves every member by the model, each with its own noise.
func (e *ensemble) Forecast(t, dt float64) error {
	e.stepper.Advance(context.Background(), e.x, t, dt, e.rng)
	return e.average(errForecast)
}

// Estimate implements Filter.
func (e *ensemble) Estimate() *Estimate {
	return e.estimate.ofSample(e.mean, linalg.Matrix{}, e.x, e.weights)
}

func (e *ensemble) average(failure error) error {
	linalg.RowMeans(e.mean, e.x)
	return e.settle(failure)
}

// likelihood whitens obs, factors the innovation's covariance, and reports the
// observation's density under a Gaussian fitted to the members.
func (e *ensemble) likelihood(obs Observation) (Update, error) {
	if err := e.obs.inEnsemble(obs, e.mean, e.x); err != nil {
		return Update{}, err
	}
	gram(&e.gain.s, 1, e.obs.operator)
	return e.gain.factor(&e.obs)
}

// toAnomalies subtracts the mean from the members, for the length of an analysis.
func (e *ensemble) toAnomalies() { linalg.ShiftRows(e.x, -1, e.mean) }

// toMembers inflates the anomalies about their own mean and adds the mean back.
func (e *ensemble) toMembers() error {
	linalg.Centre(e.x, e.shift)
	linalg.Add(e.mean, e.mean, e.shift)
	if e.inflation != 1 {
		linalg.ScaleMatrix(e.x, e.inflation)
	}
	linalg.ShiftRows(e.x, 1, e.mean)
	return e.settle(errAnalysis)
}
