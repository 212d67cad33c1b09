package filters

import (
	"math"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

var dlrPFComplMethod = Description{
	Name:      "dlr-pf-compl",
	Title:     "DLR-PF complemented",
	Help:      "DLR-PF that first scatters its particles outside their directions, by as much as the low rank may have missed, so observations can turn the directions too.",
	Params:    dlrPFMethod.Params,
	LowRank:   true,
	Particles: true,
	Check:     checkRank,
	Cost: func(p Problem, v param.Values) Cost {
		n := sizesOf(p, v)
		return n.lowRank(false).add(n.resampling(n.d, n.h)).add(n.truncation()).
			plus((3+n.stages)*n.d*n.m, (drawFlops+16*n.k)*n.d*n.m)
	},
	New: func(s Setup) Filter {
		f := &dlrPFCompl{scatter: make([]float64, 1)}
		f.init(s)
		f.route = wholeOnly
		f.matrices = append(f.matrices, &f.before)
		f.vectors = append(f.vectors, &f.scatter)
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
	cloud      sampleCloud
	fit        principal
}

// Start implements Filter.
func (f *dlrPFCompl) Start(prior models.Prior) error {
	f.scatter[0] = 0
	return f.dlrPF.Start(prior)
}

// Forecast advances the particles, and measures what the low rank misses.
func (f *dlrPFCompl) Forecast(t, dt float64) error {
	f.advanceCoefficients(t, dt)
	if !f.full() {
		drifts, k, d := f.sweep.features, float64(f.u.Rows), float64(f.u.Cols)
		if !f.offTangent.keep(drifts, f.u, f.y) {
			return errForecast
		}
		missed := max(linalg.SquaredNorm(drifts)/float64(drifts.Cols), f.noiseOutside())
		f.scatter[0] = math.Sqrt(3 * missed * (2 + k) * dt / (d - k))
		assign(&f.before, f.u)
	}
	return f.advanceBasis(dt)
}

// noiseOutside is the mean of ‖P⊥G‖².
func (f *dlrPFCompl) noiseOutside() float64 {
	modes, sum := f.stepper.SDE.NoiseModes(), 0.0
	for j, power := range f.sweep.power {
		outside := linalg.Dot(modes.Row(j), modes.Row(j))
		for i := range f.noise.Rows {
			outside -= f.noise.At(i, j) * f.noise.At(i, j)
		}
		sum += power * outside
	}
	return sum
}

// Analyse implements Filter.
func (f *dlrPFCompl) Analyse(obs Observation) (Update, error) {
	if len(obs.Index) == 0 || f.scatter[0] == 0 {
		return f.dlrPF.Analyse(obs)
	}
	if err := f.obs.whiten(obs, f.mean); err != nil {
		return Update{}, err
	}
	anomalies := f.complemented()
	for i, variable := range obs.Index {
		f.particles.addMisfit(anomalies.Row(variable), obs.Value[i]-f.mean[variable], f.obs.precision[i])
	}
	update, err := f.particles.assimilate(anomalies, &f.weights, f.obs.logScale, f.rng)
	if err != nil {
		return update, err
	}
	return update, f.truncate(anomalies)
}

// complemented returns the scattered particles, less m.
func (f *dlrPFCompl) complemented() linalg.Matrix {
	x := &f.sweep.states
	drawNormals(x, f.u.Cols, f.y.Cols, f.rng)
	projectColumnsOut(*x, f.before, &f.departures)
	linalg.MulTN(*x, 1, f.u, f.y, f.scatter[0])
	f.scatter[0] = 0
	return *x
}

// truncate takes the best fit of rank k to the weighted particles.
func (f *dlrPFCompl) truncate(anomalies linalg.Matrix) error {
	f.moved = linalg.Resized(f.moved, anomalies.Rows)
	weightedMeans(f.moved, anomalies, f.weights)
	f.cloud.view(anomalies, f.moved, f.weights)
	if !f.fit.find(&f.cloud, f.u.Rows, f.rng) {
		return errAnalysis
	}
	f.u.CopyFrom(f.fit.directions)
	linalg.ShiftRows(anomalies, -1, f.moved)
	linalg.Add(f.mean, f.mean, f.moved)
	linalg.Mul(f.y, 1, f.u, anomalies, 0)
	return f.recentre(errAnalysis)
}
