package lowrank

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

// memberPass is the scratch space of the one pass that a forecast makes over the
// members. The pass sees a member's drift only as a linear function of some
// features: the drift itself, or the monomials φ of an expansion.
type memberPass struct {
	expansion expansion
	features  linalg.Matrix // p×block
	offset    []float64     // p: the features' mean, less what was taken off them beforehand
	projected linalg.Matrix // k×p: from features to the drift in the basis
	cross     linalg.Matrix // k×p: Σ Ỹ·featuresᵀ

	states, draws, amplitudes, second linalg.Matrix
	modes                             models.Modes // with power, they give the mean covariance of the noise
	power                             []float64    // r: the mean of c²
	ties                              ties
	factors                           pullFactors
	part, bias                        []float64
}

// advanceCoefficients sets next = Ỹ, shift = ȳ, drift = ā and pull = cov(Ỹ, Å).
func (e *lowRankEnsemble) advanceCoefficients(t, dt float64) error {
	modes, w := e.Model.Modes(dt), &e.pass
	e.next.SetCopy(e.y)
	e.factors = nil
	e.drift = linalg.Resized(e.drift, e.u.Cols)
	e.shift = linalg.Resized(e.shift, e.u.Rows)
	modes.InBasis(&e.noise, e.u)
	estimate.DrawNormals(&w.draws, modes.Count(), e.y.Cols, e.Rng)
	w.power = linalg.Resized(w.power, modes.Count())
	w.ties.begin(e.Shape.Tied, w.draws)
	if e.Shape.Additive {
		linalg.Fill(w.power, 1)
	} else {
		clear(w.power)
	}
	pass := e.passMembers
	if !e.keepsDrifts && e.sizes().expansionPays() {
		pass = e.passExpansion
	}
	if err := pass(t, dt); err != nil {
		return err
	}
	w.modes = modes
	if e.Shape.Tied != nil {
		w.modes.Dense = w.ties.untie(modes.Dense)
		linalg.Fill(w.power, 1)
		w.modes.InBasis(&e.noise, e.u)
	}
	return nil
}

func (e *lowRankEnsemble) sizes() sizes {
	n := sizes{method.ModelSizes(e.Shape, e.integrator)}
	n.Degree = e.Model.Degree()
	n.M, n.K = float64(e.y.Cols), float64(e.y.Rows)
	return n
}

func (e *lowRankEnsemble) passMembers(t, dt float64) error {
	w, d, members := &e.pass, e.u.Cols, e.y.Cols
	width := estimate.BlockWidth(d)
	if e.keepsDrifts {
		width = members
	}
	w.offset, w.part = linalg.Resized(w.offset, d), linalg.Resized(w.part, d)
	clear(w.offset)
	for from := 0; from < members; from += width {
		to := min(from+width, members)
		e.members(&w.states, e.y.ColRange(from, to))
		if e.multiplicative() {
			w.scaleDraws(from, to, e.Model, t) // while the states are in the cache
		}
		w.features.Resize(d, to-from)
		if err := e.Model.Increment(w.features, w.states, t, dt); err != nil {
			return err
		}
		// The first block's mean stands in for ā, so that a narrow spread is not
		// lost to rounding beside a large drift.
		if from == 0 {
			linalg.Centre(w.features, e.drift)
		} else {
			linalg.ShiftRows(w.features, -1, e.drift)
			linalg.RowMeans(w.part, w.features)
			linalg.Axpy(w.offset, float64(to-from)/float64(members), w.part)
		}
		if members <= min(width, d/2) && !e.keepsDrifts {
			e.advanceFew(dt)
			return nil
		}
		e.advanceBlock(from, to, e.u, w.features, &e.pull, dt)
	}
	linalg.Add(e.drift, e.drift, w.offset)
	e.centrePass(e.u, e.pull, dt)
	return nil
}

// advanceFew ends a pass over far fewer members than variables, all in one block,
// and leaves the pull in factors.
func (e *lowRankEnsemble) advanceFew(dt float64) {
	f := &e.pass.factors
	e.factors, f.drifts = f, e.pass.features
	f.projected.SetProduct(1, e.u, f.drifts)
	linalg.AddScaled(e.next, dt, f.projected)
	linalg.Mul(e.next, math.Sqrt(dt), e.noise, e.pass.draws, 1)
	linalg.Centre(e.next, e.shift)
	f.weights.SetCopy(e.next)
	linalg.ScaleMatrix(f.weights, 1/float64(e.y.Cols-1))
}

func (e *lowRankEnsemble) passExpansion(t, dt float64) error {
	w, members := &e.pass, e.y.Cols
	spread := math.Sqrt(linalg.SquaredNorm(e.y) / float64(members))
	if err := w.expansion.fit(e.Model, e.Mean, e.u, spread, t, dt); err != nil {
		return err
	}
	terms := w.expansion.terms
	w.projected.SetProduct(1, e.u, terms)

	quadratic := terms.Cols > e.y.Rows
	w.offset = linalg.Resized(w.offset, terms.Cols)
	clear(w.offset)
	copy(e.drift, w.expansion.constant)
	if quadratic {
		w.second.SetGram(1/float64(members), e.y)
		monomialMeans(w.offset, w.second)
		linalg.DotRows(&w.part, terms, w.offset)
		linalg.Add(e.drift, e.drift, w.part)
	}
	width := estimate.BlockWidth(terms.Cols)
	if e.multiplicative() {
		width = min(width, estimate.BlockWidth(e.u.Cols))
	}
	for from := 0; from < members; from += width {
		to := min(from+width, members)
		features := e.y.ColRange(from, to)
		if e.multiplicative() {
			e.members(&w.states, features)
			w.scaleDraws(from, to, e.Model, t)
		}
		if quadratic {
			w.features.Resize(terms.Cols, to-from)
			monomials(w.features, features)
			features = w.features
		}
		e.advanceBlock(from, to, w.projected, features, &w.cross, dt)
	}
	e.centrePass(w.projected, w.cross, dt)
	e.pull.SetProductNT(1, w.cross, terms)
	return nil
}

func (e *lowRankEnsemble) multiplicative() bool { return e.Shape.NoiseRank > 0 && !e.Shape.Additive }

// advanceBlock gives members [from, to) their drift and noise, and adds their
// share to the covariance of Ỹ with the features.
func (e *lowRankEnsemble) advanceBlock(from, to int, projected, features linalg.Matrix, cross *linalg.Matrix, dt float64) {
	w, next := &e.pass, e.next.ColRange(from, to)
	linalg.Mul(next, dt, projected, features, 1)
	if w.draws.Rows > 0 {
		linalg.Mul(next, math.Sqrt(dt), e.noise, w.draws.ColRange(from, to), 1)
	}
	keep := 1.0
	if from == 0 {
		cross.Resize(next.Rows, features.Rows)
		keep = 0
	}
	linalg.MulNT(*cross, 1/float64(e.y.Cols-1), next, features, keep)
}

// scaleDraws multiplies a block's draws by the noise amplitudes of its states.
func (w *memberPass) scaleDraws(from, to int, model *models.Runner, t float64) {
	draws := w.draws.ColRange(from, to)
	w.amplitudes.Resize(draws.Rows, draws.Cols)
	model.NoiseAmplitudes(w.amplitudes, w.states, t)
	w.ties.add(w.amplitudes, w.draws.Cols)
	for i := range w.power {
		c := w.amplitudes.Row(i)
		w.power[i] += linalg.Dot(c, c) / float64(w.draws.Cols)
		linalg.Times(draws.Row(i), draws.Row(i), c)
	}
}

// centrePass centres Ỹ, and corrects ȳ and cross for the features' remaining mean.
func (e *lowRankEnsemble) centrePass(projected, cross linalg.Matrix, dt float64) {
	w, members := &e.pass, float64(e.y.Cols)
	linalg.Centre(e.next, e.shift)
	if linalg.Dot(w.offset, w.offset) == 0 {
		return
	}
	for i, mean := range e.shift {
		linalg.Axpy(cross.Row(i), -mean*members/(members-1), w.offset)
	}
	linalg.DotRows(&w.bias, projected, w.offset)
	linalg.Axpy(e.shift, -dt, w.bias)
}
