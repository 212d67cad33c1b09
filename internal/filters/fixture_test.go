package filters

import (
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

type settings = map[string]any

// picks is an observation of single variables, as plain data.
type picks struct {
	Index           []int
	Value, Variance []float64
}

var (
	pickedNetwork  = observe.Variables(models.Layout{})
	pickedReadings observe.Readings
)

// seen is the observation as a filter gets it, until the next call. It allocates nothing.
func (p picks) seen() observe.Observation {
	pickedReadings = observe.Readings{Sensor: p.Index, Value: p.Value, Variance: p.Variance}
	return pickedNetwork.Observation(&pickedReadings)
}

// world is a twin experiment small enough to need no other package.
type world struct {
	model      string
	params     settings
	integrator models.Integrator
	dt         float64
	sensors    int
	variance   float64
	prior      models.Prior      // nil for the model's own
	custom     func() models.SDE // in place of model and params
}

var (
	channel   = world{model: "advection", params: settings{"size": 12, "modes": 6}, integrator: models.Euler, dt: 0.02, sensors: 4, variance: 0.5}
	butterfly = world{model: "lorenz63", integrator: models.TamedEuler, dt: 0.01, sensors: 3, variance: 1}
	ring      = world{model: "lorenz96", params: settings{"size": 12, "noise": 0.5, "noise_waves": 3}, integrator: models.TamedEuler, dt: 0.01, sensors: 6, variance: 1}
	ocean     = world{model: "qg", params: settings{"side": "16"}, integrator: models.Euler, dt: 0.015, sensors: 16, variance: 0.5}
)

func merged(a, b settings) settings {
	all := settings{}
	maps.Copy(all, a)
	maps.Copy(all, b)
	return all
}

func (w world) with(params settings) world {
	w.params = merged(w.params, params)
	return w
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (w world) newModel(t testing.TB) models.SDE {
	if w.custom != nil {
		return w.custom()
	}
	model, err := models.Lookup(w.model)
	must(t, err)
	values, err := param.Resolve(model.Params, w.params)
	must(t, err)
	return model.New(values)
}

func (w world) problem(t testing.TB) Problem {
	return Problem{Shape: w.newModel(t).Shape(), Integrator: w.integrator, Observed: w.sensors, Timing: Timing{Steps: 100, Times: 100, Usual: 1, Interval: 1}}
}

func (w world) priorOf(t testing.TB) models.Prior {
	if w.prior != nil {
		return w.prior
	}
	return w.newModel(t).Prior(0, random.New(1, "prior"))
}

// resolve passes on those of the settings that the method has.
func resolve(t testing.TB, name string, given settings) (Description, param.Values) {
	method, err := Lookup(name)
	must(t, err)
	own := merged(given, nil)
	maps.DeleteFunc(own, func(key string, _ any) bool { return !slices.Contains(param.Names(method.Params), key) })
	values, err := param.Resolve(method.Params, own)
	must(t, err)
	return method, values
}

func (w world) refusal(t testing.TB, name string, given settings) error {
	method, values := resolve(t, name, given)
	return method.Check(w.problem(t), values)
}

func (w world) build(t testing.TB, name string, given settings, seed int) Filter {
	t.Helper()
	must(t, w.refusal(t, name, given))
	method, values := resolve(t, name, given)
	return method.New(Setup{
		Context: t.Context(), Model: models.NewStepper(w.newModel(t), w.integrator), Integrator: w.integrator,
		Params: values, Random: random.New(seed, "filter"), Dt: w.dt,
	})
}

func (w world) start(t testing.TB, name string, given settings, seed int) Filter {
	t.Helper()
	f := w.build(t, name, given, seed)
	must(t, f.Start(w.priorOf(t)))
	return f
}

// observations simulates a truth and returns what is measured after each step.
func (w world) observations(t testing.TB, steps int) []picks {
	stepper, rng := models.NewStepper(w.newModel(t), w.integrator), random.New(1, "truth")
	shape := stepper.SDE.Shape()
	truth := linalg.New(shape.Size, 1)
	w.priorOf(t).Sample(truth, rng)
	all := make([]picks, steps)
	for n := range all {
		stepper.Advance(t.Context(), truth, float64(n)*w.dt, w.dt, rng)
		obs := picks{shape.Equidistant(w.sensors), make([]float64, w.sensors), make([]float64, w.sensors)}
		rng.Normals(obs.Value)
		for i, variable := range obs.Index {
			obs.Value[i] = truth.Data[variable] + math.Sqrt(w.variance)*obs.Value[i]
			obs.Variance[i] = w.variance
		}
		all[n] = obs
	}
	return all
}

// drive takes steps from..to and returns their log-likelihood.
func (w world) drive(t testing.TB, f Filter, all []picks, from, to int) float64 {
	t.Helper()
	total := 0.0
	for n := from; n < to; n++ {
		must(t, f.Forecast(float64(n)*w.dt, w.dt))
		update, err := f.Analyse(all[n].seen())
		must(t, err)
		total += update.LogLikelihood
	}
	return total
}

// everyMethod runs test on each method in each of the worlds that it suits.
func everyMethod(t *testing.T, given settings, worlds []world, test func(*testing.T, world, string)) {
	for _, method := range All {
		suited := false
		for _, w := range worlds {
			if w.refusal(t, method.Name, given) == nil {
				suited = true
				t.Run(method.Name+"/"+w.model, func(t *testing.T) { test(t, w, method.Name) })
			}
		}
		if !suited {
			t.Errorf("no world suits %s", method.Name)
		}
	}
}

// fingerprint is the mean and the variances, copied.
func fingerprint(f Filter) []float64 {
	e := f.Estimate()
	variances := make([]float64, len(e.Mean))
	e.Variances(variances)
	return slices.Concat(e.Mean, variances)
}

func dense(m linalg.Matrix) *mat.Dense { return mat.NewDense(m.Rows, m.Cols, m.Clone().Data) }

func vector(v []float64) *mat.VecDense { return mat.NewVecDense(len(v), slices.Clone(v)) }

// times multiplies from left to right, so that a test can keep clear of M×M products.
func times(first mat.Matrix, rest ...mat.Matrix) *mat.Dense {
	var p *mat.Dense
	for _, factor := range rest {
		p = new(mat.Dense)
		p.Mul(first, factor)
		first = p
	}
	return p
}

// plus returns a + alpha·b.
func plus(a mat.Matrix, alpha float64, b mat.Matrix) *mat.Dense {
	var sum mat.Dense
	sum.Scale(alpha, b)
	sum.Add(&sum, a)
	return &sum
}

func scaled(alpha float64, a mat.Matrix) *mat.Dense { return plus(a, alpha-1, a) }

func identity(n int) mat.Matrix { return mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)) }

func inverse(t testing.TB, a mat.Matrix) *mat.Dense {
	var inv mat.Dense
	must(t, inv.Inverse(a))
	return &inv
}

func covarianceOf(e *Estimate) *mat.Dense {
	c := linalg.New(len(e.Mean), len(e.Mean))
	for i := range c.Rows {
		e.CovarianceWith(c.Row(i), i)
	}
	return dense(c)
}

func membersOf(e *Estimate) linalg.Matrix {
	x := linalg.New(len(e.Mean), e.Members())
	for i := range x.Rows {
		e.Values(x.Row(i), i)
	}
	return x
}

// projector is UᵀU, which depends on the subspace and not on its basis.
func projector(u linalg.Matrix) *mat.Dense { return times(dense(u).T(), dense(u)) }

// relative is ‖got − want‖/‖want‖.
func relative(got, want mat.Matrix) float64 {
	return mat.Norm(plus(got, -1, want), 2) / mat.Norm(want, 2)
}

func wantClose(t testing.TB, what string, got, want mat.Matrix, tolerance float64) {
	t.Helper()
	if r := relative(got, want); !(r <= tolerance) {
		t.Errorf("%s is off by %.3g of its size, want at most %.3g", what, r, tolerance)
	}
}

func wantNear(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s = %.12g, want %.12g ± %.3g", what, got, want, tolerance)
	}
}

// operators returns H and R.
func operators(obs picks, d int) (h *mat.Dense, r mat.Matrix) {
	h = mat.NewDense(len(obs.Index), d, nil)
	for i, variable := range obs.Index {
		h.Set(i, variable, 1)
	}
	return h, mat.NewDiagDense(len(obs.Index), slices.Clone(obs.Variance))
}

// textbookUpdate is the Kalman analysis with explicit inverses.
func textbookUpdate(t testing.TB, mean, c mat.Matrix, obs picks) (newMean, newC *mat.Dense, logLikelihood float64) {
	d, _ := c.Dims()
	h, r := operators(obs, d)
	s := plus(times(h, c, h.T()), 1, r)
	gain := times(c, h.T(), inverse(t, s))
	innovation := plus(vector(obs.Value), -1, times(h, mean))
	logDet, _ := mat.LogDet(scaled(2*math.Pi, s))
	misfit := times(innovation.T(), inverse(t, s), innovation).At(0, 0)
	return plus(mean, 1, times(gain, innovation)), plus(c, -1, times(gain, h, c)), -(logDet + misfit) / 2
}

// irregular observes h variables, with repeats and unequal variances, near the given state.
func irregular(near []float64, h int, rng *random.Stream) picks {
	var obs picks
	for range h {
		variable := rng.IntN(len(near))
		obs.Index = append(obs.Index, variable)
		obs.Value = append(obs.Value, near[variable]+rng.Float64()-0.5)
		obs.Variance = append(obs.Variance, 0.2+rng.Float64())
	}
	return obs
}

func flatPrior(d int, mean, variance float64) models.Prior {
	return models.Gaussian(slices.Repeat([]float64{mean}, d), slices.Repeat([]float64{variance}, d))
}

// seasonal is a linear model whose drift depends on time.
type seasonal struct{ models.SDE }

func newSeasonal(t testing.TB) world {
	w := channel
	w.model, w.integrator = "seasonal", models.RK4
	w.custom = func() models.SDE { return seasonal{channel.newModel(t)} }
	return w
}

func (s seasonal) Shape() models.Shape {
	shape := s.SDE.Shape()
	shape.Autonomous = false
	return shape
}

func (s seasonal) Drift(dst, x linalg.Matrix, t float64) {
	s.SDE.Drift(dst, x, t)
	linalg.ScaleMatrix(dst, 1+math.Sin(5*t))
	for i := range dst.Rows {
		linalg.Shift(dst.Row(i), 3*math.Cos(4*t+float64(i)))
	}
}
