package lowrank

import (
	"math"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/internal/smooth"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// PFCompl describes the method.
var PFCompl = method.Description{
	Name:      "dlr-pf-compl",
	Title:     "DLR-PF complemented",
	Family:    method.LowRankFamily,
	When:      "Low-rank particles miss errors outside their subspace.",
	Help:      "DLR-PF that first scatters its particles outside their directions, by as much as the low rank may have missed, so observations can turn the directions too.",
	Params:    PF.Params,
	LowRank:   true,
	Particles: true,
	Requires:  method.CheckRank,
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := sizesOf(p, v)
		return n.lowRank(false).Add(n.Resampling(n.D, n.H)).Add(n.truncation()).Add(smooth.AncestryCost(n.Sizes, n.K)).
			Plus(((3+n.Stages)*n.D+n.H)*n.M, (method.DrawFlops+16*n.K)*n.D*n.M)
	},
	New: func(s method.Setup) method.Filter {
		f := &dlrPFCompl{scatter: make([]float64, 1)}
		f.init(s)
		f.keepsDrifts = true
		f.HoldMatrices(&f.before)
		f.HoldVectors(&f.scatter)
		return f
	},
}

// dlrPFCompl is the complemented low-rank particle filter. Each forecast measures
//
//	ε² = max(mean ‖Å off the tangent space‖², mean ‖P⊥G‖²),  Λ = 3ε²(2+k)Δt.
//
// The analysis adds P⊥·N(0, Λ/(d−k)·I) to each particle, with the basis from
// before the step, weighs and branches these particles, and truncates them to rank k.
//
// Cost: M drift evaluations and O(Md·min(M,d)), with arrays of d×M. Defaults as
// dlrPF. Source: Kazashi, Marzouk, Nobile and Zoccolan, Algorithm 2.
type dlrPFCompl struct {
	dlrPF
	before  linalg.Matrix // the basis before the last forecast
	scatter []float64     // one number: √(Λ/(d−k)), or 0 once it is spent

	offTangent offTangent
	cloud      estimate.SampleCloud
	fit        estimate.Principal
	scattered  estimate.States
}

// Start implements method.Filter.
func (f *dlrPFCompl) Start(prior models.Prior) error {
	f.scatter[0] = 0
	return f.dlrPF.Start(prior)
}

// Forecast advances the particles, and measures what the low rank misses.
func (f *dlrPFCompl) Forecast(t, dt float64) error {
	if err := f.advanceCoefficients(t, dt); err != nil {
		return err
	}
	if !f.full() {
		drifts, k, d := f.pass.features, float64(f.u.Rows), float64(f.u.Cols)
		if !f.offTangent.keep(drifts, f.u, f.y) {
			return method.ErrForecast
		}
		missed := max(linalg.SquaredNorm(drifts)/float64(drifts.Cols), f.noiseOutside())
		f.scatter[0] = math.Sqrt(3 * missed * (2 + k) * dt / (d - k))
		f.before.SetCopy(f.u)
	}
	return f.advanceBasis(dt)
}

// noiseOutside is the mean of ‖P⊥G‖².
func (f *dlrPFCompl) noiseOutside() float64 {
	modes, sum := f.pass.modes, 0.0
	for j, power := range f.pass.power {
		outside := modes.SquaredNorm(j)
		for i := range f.noise.Rows {
			outside -= f.noise.At(i, j) * f.noise.At(i, j)
		}
		sum += power * outside
	}
	return sum
}

// Analyse implements method.Filter.
func (f *dlrPFCompl) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 || f.scatter[0] == 0 {
		return f.dlrPF.Analyse(obs)
	}
	anomalies := f.complemented()
	logScale, err := f.weighScattered(obs, anomalies)
	if err != nil {
		return method.Update{}, err
	}
	update, err := f.particles.Assimilate(anomalies, &f.weights, logScale, f.Rng)
	if err != nil {
		return update, err
	}
	f.past.Branch(update.Parents)
	return update, f.truncate(anomalies)
}

func (f *dlrPFCompl) weighScattered(obs observe.Observation, anomalies linalg.Matrix) (logScale float64, err error) {
	if obs.Linear() != nil && obs.Likelihood() == nil {
		return f.particles.WeighAnomalies(obs, f.Mean, anomalies)
	}
	whole := &f.pass.features // spent, and of just this size
	whole.SetCopy(anomalies)
	linalg.ShiftRows(*whole, 1, f.Mean)
	f.Shape.Bounds.Clip(*whole)
	f.scattered.Origin, f.scattered.Points = f.Mean, *whole
	return f.particles.Weigh(obs, &f.scattered)
}

// complemented returns the scattered particles, less m.
func (f *dlrPFCompl) complemented() linalg.Matrix {
	x := &f.pass.states
	estimate.DrawNormals(x, f.u.Cols, f.y.Cols, f.Rng)
	projectColumnsOut(*x, f.before, &f.departures)
	linalg.MulTN(*x, 1, f.u, f.y, f.scatter[0])
	f.scatter[0] = 0
	return *x
}

// truncate takes the best fit of rank k to the weighted particles.
func (f *dlrPFCompl) truncate(anomalies linalg.Matrix) error {
	f.moved = linalg.Resized(f.moved, anomalies.Rows)
	estimate.WeightedMeans(f.moved, anomalies, f.weights)
	f.cloud.View(anomalies, f.moved, f.weights)
	if !f.fit.Find(&f.cloud, f.u.Rows, f.Rng) {
		return method.ErrAnalysis
	}
	f.u.CopyFrom(f.fit.Directions)
	linalg.ShiftRows(anomalies, -1, f.moved)
	linalg.Add(f.Mean, f.Mean, f.moved)
	linalg.Mul(f.y, 1, f.u, anomalies, 0)
	return f.recentre(method.ErrAnalysis)
}
