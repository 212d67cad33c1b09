package filters

import (
	"testing"

	"github.com/filterscope/filterscope/internal/models"
)

// The paper's experiments, with the continuous observations' variance R/Δt.
var (
	paperLorenz63  = world{model: "lorenz63", integrator: models.TamedEuler, dt: 0.01, sensors: 3, variance: 1}
	paperLorenz96  = world{model: "lorenz96", integrator: models.TamedEuler, dt: 0.008, sensors: 20, variance: 0.01 / 0.008}
	paperAdvection = world{model: "advection", integrator: models.Euler, dt: 0.005, sensors: 10, variance: 1.414 / 0.005}
	paperQG        = world{model: "qg", integrator: models.Euler, dt: 0.015, sensors: 16, variance: 0.01 / 0.015}
)

func longRing(d int) world {
	w := paperLorenz96.with(settings{"size": d})
	w.sensors, w.prior = d/2, flatPrior(d, 1.5, 1.0/12)
	return w
}

var benchmarks = []struct {
	name, method  string
	world         world
	members, rank int
	steps         int // after which the run starts again
}{
	{"lorenz63-dlr", "dlr-jmco", paperLorenz63, 100, 2, 2000},
	{"lorenz63-pf", "pf", paperLorenz63, 10_000, 0, 1000},
	{"lorenz96-dlr", "dlr-jmco", paperLorenz96, 100, 13, 2500},
	{"lorenz96-enkf", "enkf", paperLorenz96, 100, 0, 2500},
	{"lorenz96-etkf", "etkf", paperLorenz96, 16, 0, 2500},
	{"lorenz96-letkf", "letkf", paperLorenz96, 10, 0, 2500},
	{"lorenz96-adaptive", "dlr-adaptive", paperLorenz96, 100, 0, 2500},
	{"advection-dlr", "dlr-jmco", paperAdvection, 400, 12, 2000},
	{"qg-dlr", "dlr-jmco", paperQG, 100, 32, 200},
	{"qg-enkf", "enkf", paperQG, 100, 0, 200},
	{"qg-10000-dlr", "dlr-jmco", paperQG, 10_000, 32, 200},
	{"qg-10000-enkf", "enkf", paperQG, 10_000, 0, 200},
	{"ring-4000-dlr", "dlr-jmco", longRing(4000), 50, 20, 50},
	{"ring-40000-dlr", "dlr-jmco", longRing(40_000), 50, 20, 50},
}

// eachBenchmark hands over a warm filter, and a function that takes its next step.
func eachBenchmark(b *testing.B, run func(b *testing.B, f Filter, step func())) {
	for _, c := range benchmarks {
		b.Run(c.name, func(b *testing.B) {
			w := c.world
			all := w.observations(b, c.steps)
			f := w.start(b, c.method, settings{"members": c.members, "rank": max(c.rank, 1)}, 1)
			w.drive(b, f, all, 0, 1)
			first, n := f.Save(), 1
			b.ReportAllocs()
			run(b, f, func() {
				if n == len(all) {
					f.Restore(first)
					n = 1
				}
				err := f.Forecast(float64(n)*w.dt, w.dt)
				if err == nil {
					_, err = f.Analyse(all[n].seen())
				}
				if n++; err != nil {
					b.Fatal(err)
				}
			})
		})
	}
}

// BenchmarkStep times a forecast and an analysis.
func BenchmarkStep(b *testing.B) {
	eachBenchmark(b, func(b *testing.B, _ Filter, step func()) {
		for b.Loop() {
			step()
		}
	})
}

// BenchmarkScores times what is asked of an estimate: at every step, for a
// frame, and for a comparison.
func BenchmarkScores(b *testing.B) {
	eachBenchmark(b, func(b *testing.B, f Filter, _ func()) {
		variances, own, other := make([]float64, len(f.Estimate().Mean)), new(Covariance), new(Covariance)
		other.Set(f.Estimate())
		for _, c := range []struct {
			name string
			ask  func(*Estimate)
		}{
			{"spread", func(e *Estimate) { e.TotalVariance() }},
			{"variances", func(e *Estimate) { e.Variances(variances) }},
			{"crps", func(e *Estimate) { e.CRPS(0, 1) }},
			{"position", func(e *Estimate) { e.Position(0, 1) }},
			{"distance", func(e *Estimate) { own.Set(e); own.Distance(other) }},
		} {
			b.Run(c.name, func(b *testing.B) {
				for b.Loop() {
					f.Estimate().Expire()
					c.ask(f.Estimate())
				}
			})
		}
	})
}
