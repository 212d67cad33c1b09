package kalman

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// UKF describes the method.
var UKF = method.Description{
	Name:   "ukf",
	Title:  "UKF",
	Family: method.KalmanFamily,
	When:   "The model or a sensor curves within the uncertainty.",
	Help:   "The unscented Kalman filter: sends a few well-placed states through the model and the sensors, and fits a bell curve to what comes out, so it feels their curvature.",
	Params: []param.Spec{growthParam, {
		Name: "alpha", Label: "Reach of the points", Symbol: "α", Kind: param.Float, Live: true, Log: true, Advanced: true,
		Help:    "The points lie α√(d+κ) standard deviations from the mean; smaller values feel only the curvature close by.",
		Default: 1.0, Min: 1e-3, Max: 10, Slider: [2]float64{0.01, 2},
	}, {
		Name: "beta", Label: "Weight of the centre", Symbol: "β", Kind: param.Float, Live: true, Advanced: true,
		Help:    "How much variance the curvature adds; 2 is right for a bell curve.",
		Default: 2.0, Min: 0, Max: 100, Slider: [2]float64{0, 4},
	}, {
		Name: "kappa", Label: "Extra reach", Symbol: "κ", Kind: param.Float, Live: true, Advanced: true,
		Help:    "Moves the points farther out, as if the model had this many more variables.",
		Default: 0.0, Min: 0, Max: 100, Slider: [2]float64{0, 4},
	}, method.LagParam},
	Noiseless: true,
	Requires:  method.CheckDense,
	Cost:      func(p method.Problem, v param.Values) method.Cost { return wholeCost(p, v, 4) }, // its root is twice as wide
	New: func(s method.Setup) method.Filter {
		alpha := s.Params.Float("alpha")
		f := &ukf{inflation: s.Params.Float("inflation"), shift: s.Params.Float("beta") - alpha*alpha}
		f.init(s)
		f.reach = alpha * math.Sqrt(float64(f.Shape.Size)+s.Params.Float("kappa"))
		return f
	},
}

// ukf is the unscented Kalman filter with scaled sigma points m ± α√(d+κ)·Lᵢ and m,
// in square-root form. It places them afresh for the forecast and for the analysis.
//
// Cost: 2d+1 model steps and O(d³). Defaults: α = 1, β = 2, κ = 0, no inflation.
// Sources: Julier and Uhlmann (1997); Wan and van der Merwe (2000).
type ukf struct {
	whole
	inflation, reach, shift float64

	sigma      estimate.SigmaPoints
	values     linalg.Matrix
	amplitudes []float64
}

// Forecast implements method.Filter.
func (f *ukf) Forecast(t, dt float64) error {
	points := f.sigma.Place(f.Mean, f.root.L, f.reach, f.Shape.Bounds)
	if err := f.averageNoise(points, t, dt); err != nil {
		return err
	}
	if err := f.Model.Advance(points, t, dt, nil); err != nil {
		return err
	}
	f.sigma.Fit(points, f.shift)
	copy(f.Mean, f.sigma.Mean)
	f.root.L.CopyFrom(f.sigma.Slopes)
	f.root.Widen(f.sigma.Bends.Cols).CopyFrom(f.sigma.Bends)
	linalg.ScaleMatrix(f.root.L, math.Pow(f.inflation, dt/2))
	return f.addNoise(dt)
}

// averageNoise takes the root mean square of the noise's amplitudes, with their signs at the mean.
func (f *ukf) averageNoise(points linalg.Matrix, t, dt float64) error {
	if f.Shape.Additive || f.Shape.NoiseRank == 0 {
		return f.Model.NoiseRoot(&f.noise, f.Mean, t, dt)
	}
	f.values.Resize(f.Shape.NoiseRank, points.Cols)
	f.Model.NoiseAmplitudes(f.values, points, t)
	f.amplitudes = linalg.Resized(f.amplitudes, f.values.Rows)
	linalg.AsColumn(f.amplitudes).CopyFrom(f.values.ColRange(points.Cols-1, points.Cols))
	linalg.Times(f.values.Data, f.values.Data, f.values.Data)
	f.sigma.Fit(f.values, f.shift)
	for i, power := range f.sigma.Mean {
		f.amplitudes[i] = math.Copysign(math.Sqrt(max(power, 0)), f.amplitudes[i])
	}
	f.Model.ScaledModes(&f.noise, f.amplitudes, dt)
	return f.Model.TakeFault()
}

// Analyse implements method.Filter.
func (f *ukf) Analyse(obs observe.Observation) (method.Update, error) {
	h, d := len(obs.Values()), len(f.Mean)
	if h == 0 || obs.Linear() != nil {
		return f.analyseLinear(obs)
	}
	points := f.sigma.Place(f.Mean, f.root.L, f.reach, f.Shape.Bounds)
	f.values.Resize(h, points.Cols)
	obs.Predict(f.values, points)
	f.sigma.Fit(f.values, f.shift)
	f.obs.Innovation = append(f.obs.Innovation[:0], f.sigma.Mean...)
	f.root.Widen(d) // the bends move the readings and not the state
	f.obs.Operator.Resize(h, 2*d)
	f.obs.Operator.ColRange(0, d).CopyFrom(f.sigma.Slopes)
	f.obs.Operator.ColRange(d, 2*d).CopyFrom(f.sigma.Bends)
	return f.condition(obs, points.ColRange(0, 2*d))
}
