package variational

import (
	"cmp"
	"errors"
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/analysis"
	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/gaussian"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

const climateBackground = "climate"

// FourDVar describes the method.
var FourDVar = method.Description{
	Name:   "4dvar",
	Title:  "4D-Var",
	Family: method.VariationalFamily,
	When:   "The model is nearly perfect, and observations are some way apart.",
	Help:   "Goes back to the start of a window and adjusts the state there until the model's own trajectory passes close to the newest observations. It takes the model to be perfect.",
	Params: []param.Spec{{
		Name: "scale", Label: "Background scale", Kind: param.Float, Live: true, Log: true,
		Help:    "The covariance assumed at the window's start, as a multiple of the background: larger values trust the observations more.",
		Default: 0.2, Min: 1e-12, Max: 1e12, Slider: [2]float64{0.001, 10},
	}, lagParam, {
		Name: "background", Label: "Background", Kind: param.Choice, Choices: []string{"identity", climateBackground},
		Help:    "The shape of that covariance: independent variables of variance 1, or the covariance of a long free run.",
		Default: "identity",
	}, iterationsParam},
	Perfect:  true,
	Iterates: true,
	Requires: func(p method.Problem, v param.Values) error {
		return cmp.Or(method.CheckDense(p, v), checkWindow(p, v))
	},
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := method.SizesOf(p, v)
		cost := fittingCost(n).Add(windowCost(p, v, n.D+1, 0)).Plus((1+n.Stages)*n.D*n.D, float64(v.Int("iterations"))*fittingCost(n).Flops)
		if v.Choice("background") == climateBackground {
			return cost.Add(climateCost(n))
		}
		return cost
	},
	New: func(s method.Setup) method.Filter {
		f := &fourDVar{climate: s.Params.Choice("background") == climateBackground, iterations: s.Params.Int("iterations")}
		f.init(s, s.Params.Int("lag"))
		return f
	},
}

// fittingCost is the cost of one Gauss-Newton step in d coordinates.
func fittingCost(n method.Sizes) method.Cost {
	return method.Cost{}.Plus(n.D*(4*n.D+2*n.H), n.Drift+10*n.H*n.D*(n.D+n.H))
}

// fourDVar is strong-constraint variational assimilation. With Φ the model across
// the window, without noise, and x = background + B^½w at its start, it minimises
//
//	J(w) = ½‖w‖² + ½‖y − h(Φ(x))‖² in R⁻¹
//
// by Gauss-Newton steps, halved until J falls. In place of an adjoint it runs the
// model from d states close to x. Those also carry the covariance that it reports:
// B, or after an analysis the inverse of J's curvature, taken along the trajectory.
//
// Cost: d+1 model steps for each step of the window and iteration. Defaults:
// B = 0.2·I, lag 1, 10 iterations. Sources: Le Dimet and Talagrand (1986);
// Courtier, Thépaut and Hollingsworth (1994).
type fourDVar struct {
	method.Base
	window     window
	background []float64     // at the window's start
	root       linalg.Matrix // of the present covariance
	bundle     bundle        // at the present time; it carries B
	scale, dt  float64
	climate    bool
	iterations int

	prior                   linalg.Matrix // B^½
	w, step, start, weights []float64
	variances               []float64 // of the readings, at the forecast. Costs under different ones could not be compared
	obs                     analysis.Whitened
	conditioner             gaussian.Conditioner
	readings                linalg.Matrix
}

func (f *fourDVar) init(s method.Setup, lag int) {
	f.Init(s, &f.root, &f.bundle.states)
	f.HoldVectors(&f.background, &f.bundle.reach)
	f.window.init(&f.Base, lag)
	f.scale, f.dt = s.Params.Float("scale"), s.Dt
}

// Start takes the prior's mean, and learns the climate if that is the background.
func (f *fourDVar) Start(prior models.Prior) (err error) {
	mean, _ := prior.Moments()
	copy(f.Mean, mean)
	f.Shape.Bounds.Clip(linalg.AsColumn(f.Mean))
	if f.climate {
		if f.Fixed, err = learnClimate(&f.Base, prior, f.dt); err != nil {
			return err
		}
	}
	return f.restart(method.ErrPrior)
}

// priorRoot returns B^½.
func (f *fourDVar) priorRoot() linalg.Matrix {
	if f.prior.Empty() {
		if f.climate {
			f.prior.SetCopy(f.Fixed)
		} else {
			f.prior.SetIdentity(len(f.Mean))
		}
		linalg.ScaleMatrix(f.prior, math.Sqrt(f.scale))
	}
	return f.prior
}

// restart empties the window, so that it starts at the present mean.
func (f *fourDVar) restart(failure error) error {
	f.window.drop(f.window.length())
	f.background = append(f.background[:0], f.Mean...)
	f.root.SetCopy(f.priorRoot())
	if f.window.lag > 0 {
		f.bundle.place(f.Mean, f.root, f.Shape.Bounds)
	}
	return f.SettleWith(linalg.SquaredNorm(f.root), failure)
}

// Forecast moves the mean without noise, and forgets the last analysis's covariance.
func (f *fourDVar) Forecast(t, dt float64) error {
	if f.window.extend(t, dt) {
		if err := f.Model.Advance(linalg.AsColumn(f.Mean), t, dt, nil); err != nil {
			return err
		}
		return f.restart(method.ErrForecast)
	}
	if err := f.Model.Advance(f.bundle.states, t, dt, nil); err != nil {
		return err
	}
	f.bundle.read(f.Mean, &f.root, f.bundle.states)
	return f.SettleWith(linalg.SquaredNorm(f.root), method.ErrForecast)
}

// Estimate implements method.Filter.
func (f *fourDVar) Estimate() *estimate.Estimate {
	return f.View.OfRoot(f.Mean, linalg.Matrix{}, f.root)
}

// Keep implements method.Smoother.
func (f *fourDVar) Keep() { f.window.keep(f.Estimate()) }

// Analyse implements method.Filter.
func (f *fourDVar) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	update, err := f.minimise(obs)
	if err == nil {
		err = f.slide()
	}
	if err != nil {
		return method.Update{}, err
	}
	return f.window.report(update), f.SettleWith(linalg.SquaredNorm(f.root), method.ErrAnalysis)
}

// minimise leaves the best w, and the conditioner of J's curvature there. The
// log-likelihood is that of the straight line through the background.
func (f *fourDVar) minimise(obs observe.Observation) (first method.Update, err error) {
	const halvings = 8
	d := len(f.Mean)
	f.w, f.step = linalg.Resized(f.w, d), linalg.Resized(f.step, d)
	clear(f.w)
	f.variances = linalg.Resized(f.variances, len(obs.Values()))
	obs.Variances(f.variances, linalg.AsColumn(f.Mean))
	f.window.beginDescent(d, f.iterations+1)
	defer f.window.endDescent()
	cost, err := f.evaluate(obs)
	for iteration := 0; err == nil; iteration++ {
		f.window.endGuess(cost)
		var update method.Update
		update, err = f.solve()
		if iteration == 0 {
			first = update
		}
		if err != nil || iteration == f.iterations {
			break
		}
		if f.window.length() == 0 && obs.Linear() != nil || linalg.Dot(f.step, f.step) < settled*settled {
			linalg.Add(f.w, f.w, f.step) // J is a parabola as far as this step goes
			break
		}
		before := cost
		linalg.Add(f.w, f.w, f.step)
		cost, err = f.evaluate(obs)
		for n := 0; n < halvings && worse(cost, before, err); n++ {
			linalg.Scale(f.step, 0.5)
			linalg.Sub(f.w, f.w, f.step)
			cost, err = f.evaluate(obs)
		}
		if worse(cost, before, err) { // the conditioner's readings are overwritten, so go back and solve again
			linalg.Sub(f.w, f.w, f.step)
			if _, err = f.evaluate(obs); err == nil {
				_, err = f.solve()
			}
			break
		}
	}
	return first, err
}

// worse says that a step has raised the cost, or gone where it has no value.
func worse(cost, before float64, err error) bool {
	return err == nil && !(cost <= before) || errors.Is(err, method.ErrSensor)
}

// startAt sets start to the state that w stands for.
func (f *fourDVar) startAt() {
	linalg.DotRows(&f.start, f.priorRoot(), f.w)
	linalg.Add(f.start, f.start, f.background)
	f.Shape.Bounds.Clip(linalg.AsColumn(f.start))
}

// evaluate returns J(w), and leaves its straight line in f.obs.
func (f *fourDVar) evaluate(obs observe.Observation) (float64, error) {
	f.startAt()
	h, exact := len(obs.Values()), f.window.length() == 0 && obs.Linear() != nil
	if exact {
		err := f.obs.OnRoot(obs, f.start, f.priorRoot(), nil)
		return linalg.Dot(f.obs.Innovation, f.obs.Innovation) / 2, err
	}
	f.bundle.place(f.start, f.priorRoot(), f.Shape.Bounds)
	err := f.pass(func(steps int) { f.bundle.centre(f.window.pathAfter(steps)) })
	if err != nil {
		return 0, err
	}
	f.readings.Resize(h, f.bundle.states.Cols)
	obs.Predict(f.readings, f.bundle.states)
	f.obs.Innovation = linalg.Resized(f.obs.Innovation, h)
	f.bundle.read(f.obs.Innovation, &f.obs.Operator, f.readings)
	if err := f.obs.Whiten(obs, f.variances); err != nil {
		return 0, err
	}
	f.obs.Noise.Rows(f.obs.Operator, 1)
	return (linalg.Dot(f.w, f.w) + linalg.Dot(f.obs.Innovation, f.obs.Innovation)) / 2, nil
}

// solve sets step to the way from w to the minimum of the straight line's cost.
func (f *fourDVar) solve() (method.Update, error) {
	linalg.DotRows(&f.weights, f.obs.Operator, f.w)
	linalg.Add(f.obs.Innovation, f.obs.Innovation, f.weights)
	update, err := f.conditioner.Factor(&f.obs)
	f.conditioner.Solve(f.step)
	linalg.Sub(f.step, f.step, f.w)
	return update, err
}

// pass takes the bundle through the window, and visits it at the start and after each step.
func (f *fourDVar) pass(visit func(steps int)) error {
	visit(0)
	for i := range f.window.length() {
		t, dt := f.window.step(i)
		if err := f.Model.Advance(f.bundle.states, t, dt, nil); err != nil {
			return err
		}
		visit(i + 1)
	}
	return nil
}

// slide takes the fitted state and its covariance through the window, and then moves the window's start on.
func (f *fourDVar) slide() error {
	f.startAt()
	f.root.SetCopy(f.priorRoot())
	f.conditioner.Apply(f.Mean, f.root) // the mean is replaced below
	copy(f.Mean, f.start)
	spent, length := f.window.observe(), f.window.length()
	copy(f.background, f.start)
	if length > 0 {
		f.bundle.place(f.start, f.root, f.Shape.Bounds)
		if err := f.pass(func(steps int) { f.revise(steps, spent) }); err != nil {
			return err
		}
		f.bundle.read(f.Mean, &f.root, f.bundle.states)
	}
	f.window.drop(spent)
	if f.window.lag == 0 {
		return nil
	}
	f.bundle.place(f.background, f.priorRoot(), f.Shape.Bounds)
	return f.pass(func(int) {})
}

func (f *fourDVar) revise(steps, spent int) {
	if steps == spent {
		f.bundle.centre(f.background)
	}
	for mean, variance := range f.window.keptAfter(steps) {
		f.bundle.read(mean, &f.root, f.bundle.states)
		for i := range variance {
			variance[i] = linalg.Dot(f.root.Row(i), f.root.Row(i))
		}
	}
}
