package variational

import (
	"errors"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/filters/ensemble"
	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// IterativeSmoother describes the method.
var IterativeSmoother = method.Description{
	Name:     "ienks",
	Title:    "IEnKS",
	Family:   method.VariationalFamily,
	When:     "Observations are so rare that the forecast is far from linear.",
	Help:     "The iterative ensemble Kalman smoother: 4D-Var with an ensemble in place of a fixed covariance. It runs its members through the window again and again, so it copes with rare observations.",
	Params:   []param.Spec{method.MembersParam(40), method.InflationParam, lagParam, iterationsParam, method.RotateParam},
	Iterates: true,
	Requires: checkWindow,
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := method.SizesOf(p, v)
		s := min(n.H, n.M)
		solving := float64(v.Int("iterations")) * (method.EigenFlops(s) + 8*s*n.M*(n.D+s))
		return n.EnsembleKalman().Add(n.Rotation()).Add(windowCost(p, v, n.M, n.R)).Plus(n.R*n.D-n.Modes+(2*n.D+2*n.R)*n.M+s*(n.M+n.D+4*s), solving)
	},
	New: func(s method.Setup) method.Filter {
		f := &ienks{inflation: s.Params.Float("inflation"), iterations: s.Params.Int("iterations")}
		f.Init(s)
		f.HoldMatrices(&f.causes)
		f.window.init(&f.Base, s.Params.Int("lag"))
		f.rotation.On = s.Params.Bool("rotate")
		return f
	},
}

// ienks is the iterative ensemble Kalman smoother, in its transform form. With Z
// the anomalies at the window's start, it minimises
//
//	J(w) = ½‖w‖² + ½‖y − h(Φ(m + Zw/√(M−1)))‖² in R⁻¹
//
// by Gauss-Newton steps. Each runs members with anomalies Z·T through the window,
// where T = (I + VᵀV)^-½ is from the step before, and reads the slopes V off them.
// The members' draws of model noise are rows of Z too, so the fit adjusts them as it
// does the start. On a linear model that makes it the ETKF's smoother.
//
// Cost: M model steps for each step of the window and iteration. Defaults: M = 40,
// lag 1, 10 iterations, no inflation or rotation. Source: Bocquet and Sakov (2014).
type ienks struct {
	ensemble.Members
	window window
	// causes is the members at the window's start, above r rows of standard normal draws for each step.
	causes     linalg.Matrix
	inflation  float64
	iterations int

	anomalies, noise linalg.Matrix
	centre, w, next  []float64
	fit              curvature
	obs              analysis.Whitened
	gain             analysis.Gain
	rotation         analysis.Rotation
}

// Start implements method.Filter.
func (f *ienks) Start(prior models.Prior) error {
	err := f.Members.Start(prior)
	f.restart()
	return err
}

// restart empties the window, so that it starts at the present members.
func (f *ienks) restart() {
	f.window.drop(f.window.length())
	f.causes.SetCopy(f.X)
}

// Forecast moves the members, and remembers their draws.
func (f *ienks) Forecast(t, dt float64) error {
	full := f.window.extend(t, dt)
	f.fillDraws()
	if err := f.step(f.window.length() - 1); err != nil {
		return err
	}
	if full {
		f.restart()
	}
	return f.Average(method.ErrForecast)
}

// fillDraws gives every step of the window its rows of draws. A live change in the noise may have changed their number.
func (f *ienks) fillDraws() {
	rows, held := f.X.Rows+f.Shape.NoiseRank*f.window.length(), len(f.causes.Data)
	f.causes.Rows = rows
	f.causes.Data = slices.Grow(f.causes.Data, max(rows*f.X.Cols-held, 0))[:rows*f.X.Cols]
	f.Rng.Normals(f.causes.Data[min(held, len(f.causes.Data)):])
	for _, mode := range f.Shape.Tied {
		if f.window.length() > 0 {
			newest := rows - f.Shape.NoiseRank + mode
			copy(f.causes.Row(newest), f.causes.Row(newest-1))
		}
	}
}

// step takes the members through one of the window's steps, with its draws.
func (f *ienks) step(i int) error {
	t, dt := f.window.step(i)
	r := f.Shape.NoiseRank
	if r == 0 {
		return f.Model.Advance(f.X, t, dt, nil)
	}
	f.noise.Resize(r, f.X.Cols)
	f.Model.NoiseAmplitudes(f.noise, f.X, t)
	if err := f.Model.TakeFault(); err != nil {
		return err
	}
	linalg.Times(f.noise.Data, f.noise.Data, f.causes.Data[(f.X.Rows+i*r)*f.X.Cols:][:len(f.noise.Data)])
	if err := f.Model.Advance(f.X, t, dt, nil); err != nil {
		return err
	}
	f.Model.Modes(dt).AddNoise(f.X, math.Sqrt(dt), f.noise)
	f.Shape.Bounds.Clip(f.X)
	return nil
}

// pass runs the members from their causes through the window, and visits them at the start and after each step.
func (f *ienks) pass(visit func(steps int)) error {
	f.X.CopyFrom(f.causes.RowRange(0, f.X.Rows))
	f.Shape.Bounds.Clip(f.X)
	visit(0)
	for i := range f.window.length() {
		if err := f.step(i); err != nil {
			return err
		}
		visit(i + 1)
	}
	return f.Average(errIterating)
}

var errIterating = errors.New("the iterations ran out of range: the window may be too long for so chaotic a model; shorten the lag")

// Keep implements method.Smoother.
func (f *ienks) Keep() { f.window.keep(f.Estimate()) }

// Analyse implements method.Filter.
func (f *ienks) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	update, err := f.gain.OfSample(&f.obs, obs, f.States())
	if err == nil {
		err = f.minimise(obs)
	}
	if err == nil {
		err = f.slide(obs)
	}
	if err != nil {
		return method.Update{}, err
	}
	return f.window.report(update), nil
}

// minimise leaves the best w, and J's curvature there.
func (f *ienks) minimise(obs observe.Observation) error {
	f.fillDraws()
	f.anomalies.SetCopy(f.causes)
	f.centre, f.w = linalg.Resized(f.centre, f.causes.Rows), linalg.Resized(f.w, f.X.Cols)
	linalg.Centre(f.anomalies, f.centre)
	clear(f.w)
	f.fit.reset()
	f.window.beginDescent(f.X.Rows, f.iterations+1)
	for range f.iterations {
		if err := f.pass(f.trace); err != nil {
			return err
		}
		if err := f.endGuess(obs); err != nil {
			return err
		}
		if err := f.obs.CompressSample(); err != nil {
			return err
		}
		f.fit.scale(f.obs.Operator, -1, narrowest)
		if !f.fit.solve(&f.next, f.obs.Operator, f.obs.Innovation, f.w) {
			return method.ErrAnalysis
		}
		linalg.Sub(f.w, f.next, f.w)
		still := linalg.Dot(f.w, f.w) < settled*settled
		copy(f.w, f.next)
		if still {
			break
		}
		f.placeCauses(narrowest)
	}
	return nil
}

// narrowest is the most that iterating shrinks the members, since their differences have to give the slopes.
const narrowest = 1e-4

// placeCauses sets them to m + Z(w/√(M−1) + T).
func (f *ienks) placeCauses(floor float64) {
	f.causes.CopyFrom(f.anomalies)
	f.fit.scale(f.causes, 1, floor)
	for i, mean := range f.centre {
		linalg.Shift(f.causes.Row(i), mean+linalg.Dot(f.anomalies.Row(i), f.w)/math.Sqrt(float64(f.X.Cols-1)))
	}
}

func (f *ienks) trace(steps int) {
	path := f.window.pathAfter(steps)
	if path != nil {
		linalg.RowMeans(path, f.X)
	}
}

// endGuess whitens the observation for the present members, and records their cost.
func (f *ienks) endGuess(obs observe.Observation) error {
	err := f.obs.InSample(obs, f.States())
	f.window.endGuess((linalg.Dot(f.w, f.w) + linalg.Dot(f.obs.Innovation, f.obs.Innovation)) / 2)
	return err
}

// slide rotates and inflates the fitted members at the window's start, takes them through it, and moves its start on.
func (f *ienks) slide(obs observe.Observation) error {
	d := f.X.Rows
	f.placeCauses(0)
	f.revise(0, f.causes.RowRange(0, d))
	linalg.Centre(f.causes, f.centre)
	if !f.rotation.Apply(f.causes, f.Rng) {
		return method.ErrAnalysis
	}
	linalg.ScaleMatrix(f.causes.RowRange(0, d), f.inflation)
	linalg.ShiftRows(f.causes, 1, f.centre)

	spent := f.window.observe()
	err := f.pass(func(steps int) {
		f.trace(steps)
		if steps > 0 {
			f.revise(steps, f.X)
		}
		if steps == spent {
			f.causes.RowRange(0, d).CopyFrom(f.X)
		}
	})
	if err == nil {
		err = f.endGuess(obs)
	}
	f.window.endDescent()
	f.window.drop(spent)
	f.causes.Rows -= spent * f.Shape.NoiseRank
	f.causes.Data = slices.Delete(f.causes.Data, d*f.X.Cols, (d+spent*f.Shape.NoiseRank)*f.X.Cols)
	return err
}

func (f *ienks) revise(steps int, members linalg.Matrix) {
	for mean, variance := range f.window.keptAfter(steps) {
		linalg.RowMeans(mean, members)
		for i, centre := range mean {
			variance[i] = linalg.SquaredDeviation(members.Row(i), centre) / float64(members.Cols-1)
		}
		f.Shape.Bounds.Clip(linalg.AsColumn(mean))
	}
}
