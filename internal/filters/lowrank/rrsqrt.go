package lowrank

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// ReducedRank describes the method.
var ReducedRank = method.Description{
	Name:     "rrsqrt",
	Title:    "RRSQRT",
	Family:   method.LowRankFamily,
	When:     "Model runs are dear.",
	Help:     "The reduced-rank square-root filter: runs the model once for its best guess and once for each direction. It draws no samples, so it gets the most from few runs.",
	Params:   []param.Spec{method.RankParam, method.InflationParam, radiusParam, method.LagParam},
	LowRank:  true,
	Requires: checkRankAndRadius,
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := sizesOf(p, v)
		rows := n.K + min(n.R, float64(mostModes(v.Int("rank"))))
		own := method.Cost{}.Plus(((7+n.Stages)*n.K+rows)*n.D+2*n.R*n.K+4*rows*rows,
			(n.K+1)*(n.Drift+n.Amplitudes())+n.D*(rows*(rows+2*n.K)+8*n.K*n.K)+4*n.K*n.Modes+method.EigenFlops(rows))
		start := n
		start.M = priorSample
		return own.Add(n.subspaceKalman(n.K)).Add(n.localAnalysis(p, v)).Add(n.memory(v, rows)).Add(method.Cost{Bytes: start.truncation().Bytes})
	},
	New: func(s method.Setup) method.Filter {
		f := &rrsqrt{inflation: s.Params.Float("inflation"), fullRankPrior: s.FullRankPrior}
		f.init(s)
		f.local.init(f.Shape.Layout, s.Params.Float("radius"))
		return f
	},
}

// priorSample is how many draws stand for a prior whose covariance is too large to form.
const priorSample = 1000

// mostModes is the highest rank of noise that joins the root whole.
func mostModes(k int) int { return max(2*k, 64) }

// rrsqrt is the reduced-rank square-root filter. With Sᵢ the k rows of a root of
// the covariance, and Φ the model's step without noise, a forecast is
//
//	m′ = Φ(m),  S′ = the k leading directions of the rows Φ(m + Sᵢ) − Φ(m) and √Δt·cⱼBⱼ.
//
// The analysis is the Kalman filter's on that root, at each site if there is a radius.
// At k = d, on a linear model, it is the Kalman filter.
//
// Cost: k+1 model steps and O(d(k+r)²). Defaults: k = 16, no inflation, no
// localisation. Source: Verlaan and Heemink (1997).
type rrsqrt struct {
	lowRankGaussian
	inflation     float64
	fullRankPrior bool
	local         localised

	states, rows, amplitudes, untied, mixing linalg.Matrix
	reach, strengths                         []float64 // of each state along its row; of each mode over the step
	eigen                                    linalg.Eigen
}

// Start takes the prior's leading k directions. Where variances tie it mixes their
// directions at random: the first k variables alone would leave the others without spread.
func (f *rrsqrt) Start(prior models.Prior) error {
	if f.fullRankPrior && f.u.Cols > estimate.ExactLimit && !f.full() {
		sample := estimate.NewPriorCloud(prior, priorSample, f.Mean, f.Rng)
		return f.adopt(sample, sample)
	}
	spread := f.exactPrior(prior)
	if spread.Z.Cols <= f.u.Rows {
		return f.adopt(spread, spread)
	}
	guide := &estimate.FactorCloud{Z: spread.Z.Clone()}
	var nudge linalg.Matrix
	estimate.DrawNormals(&nudge, spread.Z.Cols, spread.Z.Cols, f.Rng)
	linalg.Mul(guide.Z, 1e-9, spread.Z, nudge, 1)
	return f.adopt(guide, spread)
}

// Forecast implements method.Filter.
func (f *rrsqrt) Forecast(t, dt float64) error {
	f.placeStates()
	modes, err := f.measureNoise(t, dt)
	if err != nil {
		return err
	}
	if err := f.Model.Advance(f.states, t, dt, nil); err != nil {
		return err
	}
	k := f.u.Rows
	linalg.AsColumn(f.Mean).CopyFrom(f.states.ColRange(k, k+1))
	moved := f.differences(f.states)
	if !(linalg.SquaredNorm(moved)+linalg.Dot(f.strengths, f.strengths) < method.HugeSquare) {
		return method.ErrForecast
	}
	if f.full() {
		f.keepAll(moved, modes.Dense)
	} else if err := f.truncate(moved, modes); err != nil {
		return err
	}
	return f.SettleWith(f.root.Variance(), method.ErrForecast)
}

// placeStates sets the states m + reachᵢ·Sᵢ, and m last. The reach is 1 unless a bound is in the way.
func (f *rrsqrt) placeStates() {
	k := f.u.Rows
	f.states.Resize(len(f.Mean), k+1)
	f.states.Zero()
	steps := f.states.ColRange(0, k)
	linalg.MulTN(steps, 1, f.u, f.root.L, 0)
	f.reach = linalg.Resized(f.reach, k)
	for j := range f.reach {
		const shortest = 1e-3 // at a bound, clipping has to do
		ahead, behind := f.room(steps, j, 1), f.room(steps, j, -1)
		f.reach[j] = math.Copysign(max(ahead, behind, shortest), ahead-behind)
	}
	linalg.ScaleCols(steps, f.reach)
	linalg.ShiftRows(f.states, 1, f.Mean)
	f.Shape.Bounds.Clip(f.states)
}

// room is how much of sign times column j can be added to the mean within the bounds, up to 1.
func (f *rrsqrt) room(steps linalg.Matrix, j int, sign float64) float64 {
	room := 1.0
	for i, bounds := range f.Shape.Bounds {
		step := sign * steps.At(i, j)
		if step > 0 {
			room = min(room, (bounds[1]-f.Mean[i])/step)
		} else if step < 0 {
			room = min(room, (bounds[0]-f.Mean[i])/step)
		}
	}
	return room
}

// differences turns a function's values at the states into its slopes along the rows of S, in place.
func (f *rrsqrt) differences(values linalg.Matrix) linalg.Matrix {
	k := f.u.Rows
	for i := range values.Rows {
		row := values.Row(i)
		linalg.Shift(row[:k], -row[k])
		linalg.Div(row[:k], row[:k], f.reach)
	}
	return values.ColRange(0, k)
}

// measureNoise returns independent modes, and sets the strength of each: its root mean
// square amplitude, times √Δt. That is exact for amplitudes that are affine in the state.
func (f *rrsqrt) measureNoise(t, dt float64) (models.Modes, error) {
	f.strengths = linalg.Resized(f.strengths, f.Shape.NoiseRank)
	linalg.Fill(f.strengths, math.Sqrt(dt))
	if !f.Shape.Additive && f.Shape.NoiseRank > 0 {
		f.amplitudes.Resize(f.Shape.NoiseRank, f.states.Cols)
		f.Model.NoiseAmplitudes(f.amplitudes, f.states, t)
		f.differences(f.amplitudes)
		for i := range f.strengths {
			row := f.amplitudes.Row(i)
			f.strengths[i] *= math.Copysign(math.Sqrt(linalg.Dot(row, row)), row[len(row)-1])
		}
	}
	if f.Shape.Tied == nil && (f.full() || f.Shape.NoiseRank <= mostModes(f.u.Rows)) {
		return models.Modes{Dense: f.Model.NoiseModes(dt)}, f.Model.TakeFault() // they join the root whole
	}
	if f.Shape.Tied == nil {
		return f.Model.Modes(dt), f.Model.TakeFault()
	}
	f.Model.ScaledModes(&f.untied, f.strengths, dt)
	linalg.Fill(f.strengths, 1)
	return models.Modes{Dense: f.untied}, f.Model.TakeFault()
}

// keepAll is the forecast at k = d, where nothing has to be dropped and the basis can stay.
func (f *rrsqrt) keepAll(moved, modes linalg.Matrix) {
	linalg.Mul(f.root.L, 1, f.u, moved, 0)
	if modes.Rows > 0 {
		columns := f.root.Widen(modes.Rows)
		linalg.MulNT(columns, 1, f.u, modes, 0)
		linalg.ScaleCols(columns, f.strengths)
		f.root.Narrow()
	}
}

// truncate keeps the k leading directions of the moved root and the noise together.
func (f *rrsqrt) truncate(moved linalg.Matrix, modes models.Modes) error {
	k, d := f.u.Rows, f.u.Cols
	linalg.Transpose(f.u, moved)
	if modes.Count() == 0 {
		return f.refactor()
	}
	if modes.Count() <= mostModes(k) {
		f.rows.Resize(k+modes.Count(), d)
		f.rows.RowRange(k, f.rows.Rows).CopyFrom(modes.Dense)
		linalg.ScaleRows(f.rows.RowRange(k, f.rows.Rows), f.strengths)
	} else if !f.mixModes(modes) {
		return method.ErrForecast
	}
	f.rows.RowRange(0, k).CopyFrom(f.u)
	f.half.SetGram(1, f.rows)
	if !f.eigen.Factor(f.half) {
		return method.ErrForecast
	}
	leading := f.eigen.Vectors.RowRange(0, k)
	f.root.Past.Project(leading)
	linalg.Mul(f.u, 1, leading, f.rows, 0)
	return f.refactor()
}

// mixModes stands k mixtures in for many modes: those that hold all of the noise's covariance with the subspace.
func (f *rrsqrt) mixModes(modes models.Modes) bool {
	k := f.u.Rows
	modes.InBasis(&f.mixing, f.u)
	linalg.ScaleCols(f.mixing, f.strengths)
	f.triangle.Resize(k, k)
	if !f.qr.Rows(f.mixing, f.triangle) {
		return false
	}
	linalg.ScaleCols(f.mixing, f.strengths)
	f.rows.Resize(2*k, f.u.Cols)
	f.rows.RowRange(k, 2*k).Zero()
	modes.AddMixtures(f.rows.RowRange(k, 2*k), f.mixing)
	return true
}

// refactor takes the rows of S, which are in u, apart into a basis and a k×k root.
func (f *rrsqrt) refactor() error {
	if err := f.orthonormalise(); err != nil {
		return err
	}
	linalg.Transpose(f.root.L, f.triangle)
	return nil
}

// Analyse implements method.Filter.
func (f *rrsqrt) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	f.local.root.SetProductTN(1, f.u, f.root.L)
	if err := f.obs.OnRoot(obs, f.Mean, f.local.root, f.Shape.Bounds); err != nil {
		return method.Update{}, err
	}
	update, err := f.update(obs)
	if err != nil {
		return update, err
	}
	linalg.ScaleMatrix(f.root.L, f.inflation)
	return update, f.SettleWith(f.root.Variance(), method.ErrAnalysis)
}

func (f *rrsqrt) update(obs observe.Observation) (method.Update, error) {
	if !f.local.on() {
		if err := f.obs.Compress(); err != nil {
			return method.Update{}, err
		}
		return f.condition()
	}
	update, err := f.local.analyse(obs, &f.obs, f.Mean, &f.root.Past)
	if err != nil {
		return update, err
	}
	linalg.Transpose(f.u, f.local.root)
	return update, f.refactor()
}
