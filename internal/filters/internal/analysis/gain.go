package analysis

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/random"
)

// Gain solves with S, the covariance of a whitened innovation.
type Gain struct {
	S      linalg.Matrix // the caller stores the forecast's share of S here
	K      linalg.Matrix // the caller stores cov(observation, state) here; Solve makes it Kᵀ
	chol   linalg.Cholesky
	solved []float64
	pull   linalg.Matrix
}

// Factor adds the noise's share to S, and reports the observation's log-likelihood.
func (g *Gain) Factor(w *Whitened) (method.Update, error) {
	linalg.AddToDiagonal(g.S, 1)
	if !g.chol.FactorSemidefinite(g.S) {
		return method.Update{}, method.ErrAnalysis
	}
	g.solved = append(g.solved[:0], w.Innovation...)
	g.chol.SolveLower(linalg.AsColumn(g.solved))
	return method.Report(w.LogScale - (g.chol.LogDet()+linalg.Dot(g.solved, g.solved))/2)
}

// Solve finds the gain.
func (g *Gain) Solve() { g.chol.Solve(g.K) }

// FromCovariance finds the gain for coordinates of covariance c.
func (g *Gain) FromCovariance(w *Whitened, c linalg.Matrix) (method.Update, error) {
	g.K.SetProduct(1, w.Operator, c)
	g.S.SetProductNT(1, g.K, w.Operator)
	update, err := g.Factor(w)
	if err == nil {
		g.Solve()
	}
	return update, err
}

// OfSample whitens obs for a sample, factors S, and reports the observation's
// density under a Gaussian fitted to the members' predictions.
func (g *Gain) OfSample(w *Whitened, obs observe.Observation, sample *estimate.States) (method.Update, error) {
	if err := w.InSample(obs, sample); err != nil {
		return method.Update{}, err
	}
	if err := w.CompressSample(); err != nil {
		return method.Update{}, err
	}
	return g.OfUnit(w)
}

// OfUnit factors S for coordinates of unit covariance.
func (g *Gain) OfUnit(w *Whitened) (method.Update, error) {
	g.S.SetGram(1, w.Operator)
	return g.Factor(w)
}

// Departures follows OfSample. It makes dst the members' own noisy innovations, R^-½(y − h(xⱼ)) + ηⱼ.
func (g *Gain) Departures(dst *linalg.Matrix, w *Whitened, rng *random.Stream) {
	estimate.DrawNormals(dst, w.Operator.Rows, w.Operator.Cols, rng)
	linalg.AddScaled(*dst, -math.Sqrt(float64(dst.Cols-1)), w.Operator)
	linalg.ShiftRows(*dst, 1, w.Innovation)
}

// Pull adds to each member its departure times the gain of the given anomalies.
// v holds the members' whitened predictions, less their mean and over √(M−1).
func (g *Gain) Pull(anomalies, v, departures linalg.Matrix) {
	g.pull.SetProductNT(1/math.Sqrt(float64(anomalies.Cols-1)), v, anomalies)
	g.chol.Solve(g.pull)
	linalg.MulTN(anomalies, 1, g.pull, departures, 1)
}
