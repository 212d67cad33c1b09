package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
)

// whitened is an observation restated in a filter's own n coordinates z, with
// unit noise: innovation = operator·z + N(0, I). More than n observations say no
// more about z than n well-chosen combinations of them, so they are compressed
// to those, exactly, and no later solve or draw is larger than min(h, n).
type whitened struct {
	operator   linalg.Matrix
	innovation []float64
	// logScale is the part of the log-likelihood that does not depend on z.
	logScale float64

	precision []float64 // R^-½
	columns   linalg.Matrix
	triangle  linalg.Matrix
	reduced   []float64
	qr        linalg.Orthonormaliser
}

// whiten sets the innovation R^-½(y − Hm), and no operator.
func (w *whitened) whiten(obs Observation, mean []float64) error {
	h := len(obs.Index)
	w.precision = linalg.Resized(w.precision, h)
	w.innovation = linalg.Resized(w.innovation, h)
	w.logScale = 0
	variance, precision, logScale := math.NaN(), 0.0, 0.0
	for i, variable := range obs.Index {
		if obs.Variance[i] != variance { // mostly all alike, and a logarithm is slow
			if variance = obs.Variance[i]; !(variance > 0) {
				return errVariance
			}
			precision, logScale = 1/math.Sqrt(variance), -math.Log(2*math.Pi*variance)/2
		}
		w.precision[i] = precision
		w.innovation[i] = (obs.Value[i] - mean[variable]) * precision
		w.logScale += logScale
	}
	return nil
}

// inBasis restates obs for the state mean + basisᵀz.
func (w *whitened) inBasis(obs Observation, mean []float64, basis linalg.Matrix) error {
	if err := w.whiten(obs, mean); err != nil {
		return err
	}
	w.columns.Resize(basis.Rows, len(obs.Index))
	linalg.GatherCols(w.columns, basis, obs.Index)
	linalg.ScaleCols(w.columns, w.precision)
	if len(obs.Index) > basis.Rows {
		w.operator.Resize(basis.Rows, basis.Rows)
		return w.compress()
	}
	transpose(&w.operator, w.columns)
	return nil
}

// inEnsemble restates obs for the state mean + Z·z/√(M−1), where Z holds the
// members less their mean, so that z has unit covariance.
func (w *whitened) inEnsemble(obs Observation, mean []float64, members linalg.Matrix) error {
	if err := w.gather(obs, mean, members); err != nil {
		return err
	}
	last := members.Cols - 1
	if len(obs.Index) <= members.Cols {
		return nil
	}
	// The last anomaly is minus the sum of the others. Leaving it out spares the
	// QR its slow path for dependent rows.
	transpose(&w.columns, w.operator.ColRange(0, last))
	w.operator.Resize(last, members.Cols)
	if err := w.compress(); err != nil {
		return err
	}
	for i := range last {
		w.operator.Set(i, last, -linalg.Sum(w.operator.Row(i)[:last]))
	}
	return nil
}

// gather is inEnsemble without compression: row i still belongs to observation i.
func (w *whitened) gather(obs Observation, mean []float64, members linalg.Matrix) error {
	if err := w.whiten(obs, mean); err != nil {
		return err
	}
	w.operator.Resize(len(obs.Index), members.Cols)
	norm := 1 / math.Sqrt(float64(members.Cols-1))
	for i, variable := range obs.Index {
		row := w.operator.Row(i)
		copy(row, members.Row(variable))
		linalg.Shift(row, -mean[variable])
		linalg.Scale(row, norm*w.precision[i])
	}
	return nil
}

// compress factors the transposed operator as T·Q and keeps only Q's combinations:
// Tᵀ goes into the operator's first columns.
func (w *whitened) compress() error {
	n := w.columns.Rows
	w.triangle.Resize(n, n)
	if !w.qr.Rows(w.columns, w.triangle) {
		return errAnalysis
	}
	linalg.Transpose(w.operator.ColRange(0, n), w.triangle)
	dotRows(&w.reduced, w.columns, w.innovation)
	for i, x := range w.reduced {
		linalg.Axpy(w.innovation, -x, w.columns.Row(i))
	}
	w.logScale -= linalg.Dot(w.innovation, w.innovation) / 2
	w.innovation = append(w.innovation[:0], w.reduced...)
	return nil
}

// kalmanGain solves with S, the covariance of a whitened innovation.
type kalmanGain struct {
	s      linalg.Matrix // the caller stores the forecast's share of S here
	k      linalg.Matrix // the caller stores cov(observation, state) here; solve makes it Kᵀ
	chol   linalg.Cholesky
	solved []float64
}

// factor adds the noise's share to S, and reports the observation's log-likelihood.
func (g *kalmanGain) factor(w *whitened) (Update, error) {
	addToDiagonal(g.s, 1)
	if !factorSemidefinite(&g.chol, g.s) {
		return Update{}, errAnalysis
	}
	g.solved = append(g.solved[:0], w.innovation...)
	g.chol.SolveLower(linalg.AsColumn(g.solved))
	return report(w.logScale - (g.chol.LogDet()+linalg.Dot(g.solved, g.solved))/2)
}

func (g *kalmanGain) solve() { g.chol.Solve(g.k) }

// fromCovariance finds the gain for coordinates of covariance c.
func (g *kalmanGain) fromCovariance(w *whitened, c linalg.Matrix) (Update, error) {
	product(&g.k, 1, w.operator, c)
	productNT(&g.s, 1, g.k, w.operator)
	update, err := g.factor(w)
	if err == nil {
		g.solve()
	}
	return update, err
}

func report(logLikelihood float64) (Update, error) {
	if math.IsNaN(logLikelihood) || math.IsInf(logLikelihood, 0) {
		return Update{}, errAnalysis
	}
	return Update{LogLikelihood: logLikelihood}, nil
}
