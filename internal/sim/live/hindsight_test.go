package live

import (
	"math"
	"slices"
	"testing"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/sim"
)

const hindsightNeeds = `{"recent":{},"smoothed":{},"smoothed_overview":{},"pending":{}}`

// checkHindsight compares the first filter's revised past with a plain run of the same experiment.
func (c *client) checkHindsight() {
	c.lab.Helper()
	frame, _ := c.Frame()
	var past sim.Past
	want := map[string]map[float64]float64{"mean.1": {}, "sd.1": {}, "rmse": {}, "spread": {}}
	take := func() {
		for i, kept := range past.Steps {
			step := float64(kept.Step)
			want["mean.1"][step], want["sd.1"][step], want["rmse"][step] = past.Mean.Row(i)[1], math.Sqrt(past.Variance.Row(i)[1]), past.Errors[i]
			want["spread"][step] = math.Sqrt(stat.Mean(past.Variance.Row(i), nil))
		}
	}
	track := c.replayed(frame.Step, func(s *sim.Simulation) { s.Tracks()[0].Settled(&past); take() }).Tracks()[0]
	track.Pending(&past, math.MaxInt, true)
	take()

	settled, pending := c.Hindsight["smoothed.0"], c.Hindsight["pending.0"]
	steps := slices.Concat(settled.Steps, pending.Steps)
	for column, values := range want {
		got := slices.Concat(settled.Column(column), pending.Column(column))
		for step, value := range values {
			at := slices.Index(steps, step)
			if step >= c.Recent.Steps[0] && (at < 0 || !(math.Abs(got[at]-value) < 1e-5)) {
				c.lab.Fatalf("at step %d, %s of step %v is not %v", frame.Step, column, step, value)
			}
		}
		if known := slices.DeleteFunc(got, math.IsNaN); len(known) > len(values) {
			c.lab.Fatalf("at step %d, %s has %d values of %d", frame.Step, column, len(known), len(values))
		}
	}
	overview := c.Hindsight["smoothed_overview.0"]
	for i, got := range overview.Column("rmse") {
		sum, count := 0.0, 0.0
		for step := overview.Steps[i] - overview.Steps[0]; step <= overview.Steps[i]; step++ {
			if value, kept := want["rmse"][step]; kept {
				sum, count = sum+value, count+1
			}
		}
		if math.IsNaN(got) != (count == 0) || math.Abs(got-sum/count) > 1e-5 {
			c.lab.Fatalf("at step %d, the overview has %v for step %v, want %v", frame.Step, got, overview.Steps[i], sum/count)
		}
	}
}

func TestRevisedPastSurvivesSeeksChangesAndLateJoining(t *testing.T) {
	for _, experiment := range []string{
		`{"preset":"lorenz63-classic","filters":[{"method":"etkf","members":8,"inflation":1.05,"lag":3}]}`,
		`{"preset":"lorenz63-classic","filters":[{"method":"4dvar","lag":2}]}`,
		// A model of this size smooths its observation times only.
		`{"preset":"lorenz96-classic","model":{"params":{"size":20}},"observations":{"every":3},"filters":[{"method":"etkf","members":14,"inflation":1.1,"lag":4}]}`,
	} {
		inLab(t, Limits{}, func(l *lab) {
			run := l.startPaused(experiment)
			viewer := l.subscriber(run, hindsightNeeds)
			check := func(c *client) {
				l.Helper()
				c.until(func() bool { return c.step() == run.step() && c.Status.State == "paused" })
				c.watch(2 * time.Second)
				c.checkHindsight()
			}
			for _, step := range []int{2400, 2310, 130, 1500} {
				run.seek(step)
				check(viewer)
			}
			run.do(`"type":"kick"`)
			run.do(`"type":"play"`)
			viewer.watch(2 * time.Second)
			run.do(`"type":"pause"`)
			check(viewer)
			check(l.subscriber(run, hindsightNeeds))
			if frame, _ := run.Frame(); run.Hindsight != nil || frame.Filters[0].Scores.RMSESmoothed == nil {
				l.Errorf("a client of whole frames has the tables %v and the scores %+v", run.Hindsight, frame.Filters[0].Scores)
			}
		})
	}
}

func TestWhatTheNewerMethodsShowOfAnAnalysis(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(`{"preset":"lorenz63-classic","filters":[{"method":"4dvar"},{"method":"rhf","members":500},{"method":"enkf-n"}]}`)
		run.seek(100)
		for _, phase := range []string{forecastPhase, observationPhase, analysisPhase} {
			run.do(`"type":"phase"`)
			run.until(func() bool { frame, _ := run.Frame(); return frame.Phase == phase })
		}
		frame, values := run.Frame()

		variational := frame.Filters[0]
		costs, times, paths := values(variational.Descent.Costs), values(variational.Descent.T), values(variational.Descent.Paths)
		if len(costs) < 2 || slices.Min(costs) != costs[len(costs)-1] || len(paths) != 3*len(costs)*len(times) {
			l.Fatalf("costs %v, and %d values at %d times", costs, len(paths), len(times))
		}
		l.near("window", []float64{times[0], times[len(times)-1]}, []float64{1, 1.25}, 1e-9)
		l.near("first guess", paths[3*len(times)-3:][:3], values(variational.Before.Mean), 1e-4)
		l.near("last guess", paths[len(paths)-3:], values(variational.Mean), 1e-2)

		// Bayes' rule: the posterior is the prior times the likelihood, and each has a mass of 1.
		d, reading := frame.Filters[1].Densities[0], values(frame.Observation.Value)[0]
		prior, posterior := values(d.Prior), values(d.Posterior)
		width, product := (d.High-d.Low)/float64(len(prior)), make([]float64, len(prior))
		for i := range prior {
			product[i] = prior[i] * math.Exp(-math.Pow(d.Low+(float64(i)+0.5)*width-reading, 2)/4)
		}
		linalg.Scale(product, 1/(width*linalg.Sum(product)))
		l.near("masses", []float64{width * linalg.Sum(prior), width * linalg.Sum(posterior)}, []float64{1, 1}, 0.03)
		l.near("posterior", posterior, product, 0.05*slices.Max(posterior))

		chosen := slices.DeleteFunc(run.Recent.Column("2.inflation"), math.IsNaN)
		if len(chosen) != 5 || slices.Contains(run.Recent.Columns, "1.inflation") {
			l.Fatalf("five analyses chose %v, among the columns %v", chosen, run.Recent.Columns)
		}
		l.near("inflation", chosen[4:], []float64{run.replayed(frame.Step, nil).Tracks()[2].Update().Inflation}, 1e-6)
	})
}
