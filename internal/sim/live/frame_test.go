package live

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/experiment"
)

const ring = `{"preset":"lorenz96-classic","reference":{"method":"enkf","members":500},
	"filters":[{"method":"etkf","members":12},{"method":"dlr-jmco","members":12,"rank":6}]}`

// With twelve members a frame holds them all, so every other figure can be worked out from them.
func TestFrameAndDetailAgreeWithTheMembers(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(ring)
		run.seek(8)
		focus := []int{7, 30}
		run.do(`"type":"focus","variables":[7,30]`)
		frame, values := run.Frame()
		detail, ofDetail := run.Detail()
		for i, filter := range frame.Filters[:2] {
			members := mat.NewDense(12, 40, values(filter.Members))
			var covariance, correlation mat.SymDense
			stat.CovarianceMatrix(&covariance, members, nil)
			stat.CorrelationMatrix(&correlation, members, nil)
			spread := math.Sqrt(covariance.Trace() / 40)
			for v := range 40 {
				mean, sd := stat.MeanStdDev(mat.Col(nil, v, members), nil)
				l.near("mean and sd", []float64{values(filter.Mean)[v], values(filter.SD)[v]}, []float64{mean, sd}, 0.02*spread)
			}
			cloud := mat.NewDense(12, 2, values(filter.Cloud))
			for a, v := range focus {
				l.near("cloud", mat.Col(nil, a, cloud), mat.Col(nil, v, members), 0.02*spread)
				l.near("covariance", values(filter.Covariance)[2*a:][:2], []float64{covariance.At(v, 7), covariance.At(v, 30)}, 0.02*spread*spread)
			}
			l.near("correlation", ofDetail(detail.Filters[i].Correlation), mat.Row(nil, 7, &correlation), 0.02)

			var eigen mat.EigenSym
			eigen.Factorize(&covariance, true)
			largest := eigen.Values(nil)
			slices.Reverse(largest)
			l.near("eigenvalues", ofDetail(detail.Filters[i].Eigenvalues)[:6], largest[:6], 0.01*largest[0])
			modes := ofDetail(detail.Filters[i].Modes)
			if i == 1 {
				var vectors mat.Dense
				eigen.VectorsTo(&vectors)
				l.near("leading mode", []float64{math.Abs(floats.Dot(modes[:40], mat.Col(nil, 39, &vectors))), float64(len(modes))}, []float64{1, 160}, 0.01)
			}
		}
		if points := len(values(frame.Filters[2].Cloud)) / 2; points != mostPoints || !run.Config.Filters[2].Reference || frame.Filters[1].Rank != 6 {
			l.Errorf("the reference shows %d points; filters %+v", points, run.Config.Filters)
		}
	})
}

func TestModesKeepTheirSigns(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(small)
		var previous []float64
		for range 150 {
			run.do(`"type":"step"`)
			detail, values := run.Detail()
			mode := values(detail.Filters[2].Modes)[:3]
			if previous != nil && floats.Dot(mode, previous) < 0 {
				l.Fatalf("at step %d the mode turned from %v to %v", detail.Step, previous, mode)
			}
			previous = mode
		}
	})
}

func TestTinyCloudKeepsItsShape(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(with(small, `prior: {mean: [1, 2, 25], variance: 1.0e-8}, filters: [{method: free, members: 50}]`))
		frame, values := run.Frame()
		want := make([]float64, 50)
		run.replayed(0, nil).Tracks()[0].Estimate().Values(want, 0)
		l.near("x", mat.Col(nil, 0, mat.NewDense(50, 3, values(frame.Filters[0].Cloud))), want, 1e-6)
	})
}

func TestFocusKeepsThePastOfVariablesThatStay(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(with(ring, "reference: null"))
		run.seek(4)
		before := run.Recent.Column("truth.1")
		run.do(`"type":"focus","variables":[20,1]`)
		run.do(`"type":"step"`)
		l.near("past", run.Recent.Column("truth.1")[:5], before, 0)
		if fresh := run.Recent.Column("truth.20"); !math.IsNaN(fresh[4]) || math.IsNaN(fresh[5]) || !slices.Equal(run.Config.Tracked, []int{1, 20}) {
			l.Errorf("tracked %v, with the new variable at %v", run.Config.Tracked, fresh)
		}
	})
}

func TestFailedFilterShowsOnlyItsHealth(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(with(small, `observations: {every: 1, variance: 1.0e+12},
			filters: [{method: enkf, members: 10, inflation: 2}, {method: free, members: 10}]`))
		run.seek(100)
		frame, _ := run.Frame()
		if lost := frame.Filters[0]; lost.Health.State != "failed" || lost.Health.Message == "" || lost.Mean != nil || frame.Filters[1].Mean == nil {
			l.Errorf("filters %+v", frame.Filters)
		}
	})
}

func TestEveryPresetPlays(t *testing.T) {
	for _, name := range experiment.PresetNames() {
		inLab(t, Limits{}, func(l *lab) {
			if testing.Short() && strings.HasPrefix(name, "qg") {
				return
			}
			run := l.start(`{"preset":"` + name + `"}`)
			run.until(func() bool { return run.step() > 0 })
			frame, values := run.Frame()
			for i, filter := range frame.Filters {
				if mean := values(filter.Mean); len(mean) == 0 || floats.HasNaN(mean) || floats.HasNaN(values(filter.SD)) {
					l.Errorf("%s: %s has mean %v", name, run.Config.Filters[i].Label, mean)
				}
			}
		})
	}
}
