package live

import (
	"slices"
	"strings"
	"testing"
	"time"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
	"pgregory.net/rapid"
)

func TestCurvesHaveNoGapForLateSlowOrReturningViewers(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.connect()
		run.do(`"type":"start","speed":10,"experiment":%s`, small)
		stalled, slow, returning := l.join(run), l.join(run), l.join(run)
		for range 4 {
			run.watch(700 * time.Millisecond)
			slow.read()
		}
		returning.do(`"type":"join","run":%q`, run.Hello.Run)
		run.do(`"type":"pause"`)
		if run.step() < 2*overviewRows || slow.Frames > 5 {
			l.Fatalf("only %d steps, or as many as %d frames for the slow viewer", run.step(), slow.Frames)
		}
		for _, c := range []*client{run, stalled, slow, returning, l.join(run)} {
			c.read()
			c.checkAgainstReplay()
		}
	})
}

func TestSeekGivesTheSameNumbersAndAChangeDropsTheFuture(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(small)
		run.seek(300)
		run.do(`"type":"set","changes":{"observations.variance":0.5}`)
		run.seek(1700)
		run.do(`"type":"kick"`)
		for _, step := range []int{2600, 2590, 100, 2200, 0, 1203} {
			run.seek(step)
			if frame, _ := run.Frame(); frame.Step != step || frame.Reached != 2600 || len(run.Config.Marks) != 2 || run.Status.State != paused {
				l.Fatalf("seeking %d gave step %d of %d, marks %v, status %+v", step, frame.Step, frame.Reached, run.Config.Marks, run.Status)
			}
			if variance := run.Config.Current["observations"].(map[string]any)["variance"]; (variance == 0.5) != (step >= 300) {
				l.Errorf("at step %d the variance in force is %v", step, variance)
			}
			run.checkAgainstReplay()
		}
		run.do(`"type":"set","changes":{"model.params.rho":35}`)
		if frame, _ := run.Frame(); frame.Reached != 1203 || len(run.Config.Marks) != 2 || run.Config.Marks[1].Step != 1203 {
			l.Fatalf("reached %d, marks %v", frame.Reached, run.Config.Marks)
		}
		run.seek(2300)
		run.checkAgainstReplay()
	})
}

// Whatever the controller does, the experiment in the config replays to what is on show.
func TestAnyControlsLeaveARunThatReplays(t *testing.T) {
	controls := rapid.SliceOfN(rapid.SampledFrom([]string{
		`"type":"play"`, `"type":"pause"`, `"type":"step"`, `"type":"phase"`, `"type":"phase"`, `"type":"kick","size":2`,
		`"type":"seek","step":0`, `"type":"seek","step":5`, `"type":"seek","step":33`, `"type":"speed","speed":3`,
		`"type":"set","changes":{"observations.every":3}`, `"type":"set","changes":{"filters.0.inflation":1.1}`,
		`"type":"focus","variables":[1]`, `"type":"start","experiment":` + small, "wait",
	}), 5, 25)
	for seed := range 40 {
		inLab(t, Limits{}, func(l *lab) {
			l.stepsTake(1, time.Duration(seed%3)*25*time.Millisecond)
			run := l.start(small)
			for _, control := range controls.Example(seed) {
				if control == "wait" {
					run.watch(300 * time.Millisecond)
				} else {
					run.do("%s", control)
				}
			}
			run.do(`"type":"step"`)
			run.watch(time.Minute)
			if run.Status.State != paused || run.Answers[0].Type != "" {
				l.Fatalf("seed %d: status %+v, late answer %+v", seed, run.Status, run.Answers[0])
			}
			run.checkAgainstReplay()
		})
	}
}

func TestNewerSeekReplacesALongOne(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		l.stepsTake(1, time.Millisecond)
		run := l.startPaused(small)
		run.do(`"type":"seek","step":1000000000`)
		if run.Status.State != seeking {
			l.Errorf("status %+v", run.Status)
		}
		run.seek(7)
		if run.step() != 7 {
			l.Errorf("at step %d", run.step())
		}
	})
}

func TestCheckpointsStayWithinTheirBudgetAndThinWithAge(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		s := l.startPaused(small).replayed(0, nil)
		kept := checkpoints{budget: 12.5 * float64(s.Save().Bytes())}
		kept.save(s)
		for range 1000 {
			s.Step()
			kept.consider(s, checkpointWork/2)
		}
		var gaps []int
		for i := 1; i < len(kept.saved); i++ {
			gaps = append(gaps, kept.saved[i].Step()-kept.saved[i-1].Step())
		}
		if kept.bytes() > kept.budget || len(gaps) < 10 || kept.saved[0].Step() != 0 || slices.Max(gaps) > 300 || gaps[len(gaps)-1] > 30 {
			l.Errorf("%v of %v bytes, with gaps %v", kept.bytes(), kept.budget, gaps)
		}
	})
}

func (c *client) nextPhase(want string) {
	c.lab.Helper()
	c.do(`"type":"phase"`)
	c.until(func() bool { frame, _ := c.Frame(); return frame.Phase == want })
}

func TestPhasesShowForecastObservationAndAnalysis(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(small)
		run.seek(5)
		run.nextPhase(forecastPhase)
		forecast, ofForecast := run.Frame()
		if forecast.Step != 10 || forecast.Observation != nil || run.Status.State != paused {
			l.Fatalf("forecast at step %d, with observation %v and status %+v", forecast.Step, forecast.Observation, run.Status)
		}
		run.nextPhase(observationPhase)
		observed, values := run.Frame()
		l.near("observation", values(observed.Observation.Value), run.replayed(10, nil).Observation().Value, 1e-5)
		l.near("cloud", values(observed.Filters[0].Cloud), ofForecast(forecast.Filters[0].Cloud), 0)

		run.nextPhase(analysisPhase)
		run.checkAgainstReplay()
		analysis, values := run.Frame()
		for i, filter := range analysis.Filters {
			l.near("cloud before", values(filter.Before.Cloud), ofForecast(forecast.Filters[i].Cloud), 0)
			l.near("mean before", values(filter.Before.Mean), ofForecast(forecast.Filters[i].Mean), 0)
		}
		offspring, weights := values(analysis.Filters[1].Before.Offspring), make([]float64, 30)
		for _, parent := range run.replayed(10, nil).Tracks()[1].Parents() {
			weights[parent]++
		}
		l.near("offspring", offspring, weights, 0)
		if floats.Sum(offspring) != 30 || analysis.Filters[0].Before.Offspring != nil {
			l.Errorf("offspring %v", offspring)
		}

		run.do(`"type":"focus","variables":[2]`)
		turned, values := run.Frame()
		l.near("z before", []float64{stat.Mean(values(turned.Filters[0].Before.Cloud), nil)}, ofForecast(forecast.Filters[0].Mean)[2:], 1e-4)

		run.do(`"type":"step"`)
		if frame, _ := run.Frame(); frame.Step != 11 || frame.Phase != "" || frame.Filters[0].Before != nil {
			l.Errorf("step %d, phase %q", frame.Step, frame.Phase)
		}
	})
}

func TestPhaseWithoutObservationsForecastsAWhile(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(with(small, "observations: {mode: none}"))
		run.nextPhase(forecastPhase)
		if run.step() != 50 {
			l.Errorf("at step %d", run.step())
		}
	})
}

func TestRunFinishesAndCanGoBack(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.start(with(small, "endless: false, duration: 0.5"))
		run.until(func() bool { return run.Status.State == finished })
		run.do(`"type":"step"`)
		if detail, _ := run.Detail(); run.step() != 50 || detail.Step != 50 || *run.Config.EndTime != 0.5 {
			l.Fatalf("finished at step %d, with details of step %d", run.step(), detail.Step)
		}
		run.seek(10)
		if run.step() != 10 || run.Status.State != paused {
			l.Fatalf("step %d, status %+v", run.step(), run.Status)
		}
		run.seek(999)
		if run.step() != 50 || run.Status.State != finished {
			l.Fatalf("step %d, status %+v", run.step(), run.Status)
		}
	})
}

func TestTruthThatBlowsUpFailsTheRunUntilItGoesBack(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(small)
		run.seek(20)
		run.do(`"type":"kick","size":1e9`)
		run.do(`"type":"play"`)
		run.until(func() bool { return run.Status.State == failed })
		if !strings.Contains(run.Status.Message, "blew up") {
			l.Errorf("status %+v", run.Status)
		}
		run.refused(Invalid, "go back", `"type":"kick"`)
		run.seek(19)
		run.do(`"type":"kick","size":0.1`)
		run.seek(60)
		run.checkAgainstReplay()
	})
}

func TestRunOnDataHasNoTruthAndEnds(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(`{"model":{"name":"equations","variables":["x"],"drift":{"x":"0"},"noise":{"x":"1"}},
			"integrator":"euler","dt":1,"prior":{"mean":0,"variance":1},"filters":[{"method":"kalman"}],
			"observations":{"data":"t,x\n0,2\n1,3\n2.5,4\n","time":"t","columns":{"x":"x"},"variance":1}}`)
		frame, values := run.Frame()
		l.near("first analysis", values(frame.Filters[0].Mean), []float64{1}, 1e-6)
		if frame.Truth != nil || frame.Filters[0].Cloud != nil {
			l.Errorf("frame %+v", frame)
		}
		run.refused(Invalid, "no truth", `"type":"kick"`)
		run.nextPhase(forecastPhase)
		run.do(`"type":"play"`)
		run.until(func() bool { return run.Status.State == finished })
		if observed := run.Recent.Column("obs.0"); observed[0] != 2 || observed[1] != 3 || observed[len(observed)-1] != 4 {
			l.Errorf("observations %v", observed)
		}
	})
}

func TestPauseEndsASeekIntoNewGroundButNotAReplay(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		l.stepsTake(1, time.Millisecond)
		run := l.startPaused(with(small, "seed: 1"))
		run.do(`"type":"seek","step":1000000000000`)
		run.watch(time.Second)
		run.do(`"type":"pause"`)
		run.watch(time.Second)
		stopped := run.step()
		if run.Status.State != paused || stopped < 1000 || stopped > 1100 {
			l.Fatalf("at step %d, with status %+v", stopped, run.Status)
		}
		run.checkAgainstReplay()

		run.viewer.Handle([]byte(`{"type":"seek","step":777}`))
		run.do(`"type":"pause"`)
		run.watch(time.Second)
		if run.step() != 777 {
			l.Errorf("a seek back ended at step %d", run.step())
		}
	})
}

func TestChangesAtOneStepMakeOneEvent(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(small)
		run.seek(500) // which has a checkpoint
		for i := range 20 {
			run.do(`"type":"set","changes":{%q:%g}`, []string{"filters.0.inflation", "observations.variance"}[i%2], 1+float64(i)/100)
		}
		if marks := run.Config.Marks; len(marks) != 1 || !strings.Contains(marks[0].Text, "1.18") || !strings.Contains(marks[0].Text, "1.19") {
			l.Fatalf("%d marks, the last %v", len(marks), marks[len(marks)-1])
		}
		// The order of these matters, and a kick stands alone.
		for _, change := range []string{`{"observations.indices":[0,2]}`, `{"observations.network":"all"}`, `{"observations.indices":[1]}`} {
			run.do(`"type":"set","changes":%s`, change)
		}
		run.do(`"type":"kick","size":2`)
		run.do(`"type":"set","changes":{"filters.0.inflation":1.01}`)
		for _, step := range []int{600, 500, 100, 500} {
			run.seek(step)
			run.checkAgainstReplay()
			if step == 500 {
				run.do(`"type":"set","changes":{"filters.0.inflation":1.0%d}`, len(run.Config.Marks))
				run.seek(620)
				run.checkAgainstReplay()
			}
		}
	})
}
