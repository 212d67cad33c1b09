package live

import (
	"math"
	"testing"
	"time"
)

func TestRunKeepsItsPaceWithEvenFrames(t *testing.T) {
	for _, c := range []struct {
		speed float64
		gap   time.Duration // between frames
	}{
		{0.02, 500 * time.Millisecond}, {0.25, 40 * time.Millisecond}, // a frame for each step
		{0.8, 37500 * time.Microsecond}, {1, 40 * time.Millisecond}, // whole numbers of steps
		{0.4, shortestFrame}, {5, 34 * time.Millisecond},
	} {
		inLab(t, Limits{}, func(l *lab) {
			run := l.connect()
			run.do(`"type":"start","speed":%v,"experiment":%s`, c.speed, small)
			run.watch(time.Second)
			from, frames := run.step(), run.watch(2*time.Second)
			if steps, want := float64(run.step()-from), 200*c.speed; math.Abs(steps-want) > 1+0.02*want || run.Status.Slowed {
				l.Errorf("speed %v: %v steps in two seconds, want %v; status %+v", c.speed, steps, want, run.Status)
			}
			for i := 1; i < len(frames); i++ {
				if gap := frames[i].Sub(frames[i-1]); (gap - c.gap).Abs() > c.gap/8 {
					l.Fatalf("speed %v: frames %v apart, want %v", c.speed, gap, c.gap)
				}
			}
		})
	}
}

func TestChangeOfSpeedDoesNotWaitForASlowStep(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.connect()
		run.do(`"type":"start","speed":0.001,"experiment":%s`, small)
		run.watch(time.Second)
		run.do(`"type":"speed","speed":1`)
		if wait := run.until(func() bool { return run.step() > 3 }); wait > 100*time.Millisecond {
			l.Errorf("the new speed showed after %v", wait)
		}
	})
}

func TestSlowedRunSaysSoAndWastesNoTime(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		l.stepsTake(1, 18*time.Millisecond)
		run := l.start(small)
		run.watch(2 * time.Second)
		from, frames := run.step(), run.watch(1800*time.Millisecond)
		if steps := run.step() - from; steps < 97 || !run.Status.Slowed || len(frames) < 36 || len(frames) > 55 {
			l.Errorf("%d steps of a possible 100, in %d frames, with status %+v", steps, len(frames), run.Status)
		}
		run.do(`"type":"speed","speed":0.25`)
		run.watch(time.Second)
		if run.Status.Slowed {
			l.Error("still slowed at a speed that it can keep")
		}
	})
}

func TestControlsDoNotWaitForALongStep(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		l.stepsTake(1, time.Minute)
		run := l.start(small)
		viewer := l.join(run)
		run.watch(time.Second)
		variance := func() any { return viewer.Config.Current["observations"].(map[string]any)["variance"] }
		for _, control := range []struct {
			message string
			shown   func() bool
		}{
			{`"type":"pause"`, func() bool { return viewer.Status.State == paused }},
			{`"type":"speed","speed":2`, func() bool { return viewer.Status.Speed == 2 }},
			{`"type":"set","changes":{"observations.variance":7}`, func() bool { return variance() == 7.0 }},
			{`"type":"focus","variables":[2]`, func() bool { return len(viewer.Config.Focus) == 1 }},
			{`"type":"seek","step":0`, func() bool { return viewer.Status.State == seeking }},
			{`"type":"start","experiment":` + with(small, "seed: 2"), func() bool { return viewer.Config.Epoch == 2 && viewer.step() >= 0 }},
		} {
			sent := time.Now()
			run.do("%s", control.message)
			viewer.until(control.shown)
			if time.Since(sent) > 100*time.Millisecond {
				l.Errorf("%.40s took %v", control.message, time.Since(sent))
			}
		}
	})
}

func TestChangeMadeDuringALongStepIsRecordedAfterIt(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		l.stepsTake(1, time.Minute)
		run := l.start(small)
		run.watch(time.Second)
		run.do(`"type":"set","changes":{"filters.0.inflation":1.2}`)
		run.do(`"type":"pause"`)
		run.until(func() bool { return len(run.Config.Marks) > 0 })
		if mark := run.Config.Marks[0]; mark.Step != 1 || run.step() != 1 {
			l.Errorf("mark %+v, at step %d", mark, run.step())
		}
	})
}

func TestPastCapacityRunsSlowFairlyAndTheServerIsFull(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		l.stepsTake(1, time.Millisecond)
		var greedy []*client
		for range 5 {
			greedy = append(greedy, l.start(small))
			greedy[len(greedy)-1].do(`"type":"speed","speed":100`)
		}
		modest := l.start(with(small, "seed: 2"))
		var before []int
		for _, run := range greedy {
			run.read()
			before = append(before, run.step())
		}
		frames := modest.watch(2 * time.Second)
		for i, run := range greedy {
			run.read()
			if steps := run.step() - before[i]; steps < 370 || steps > 430 || !run.Status.Slowed {
				l.Errorf("run %d made %d of 2000 steps, with status %+v", i, steps, run.Status)
			}
		}
		if len(frames) < 48 || modest.Status.Slowed {
			l.Errorf("the modest run had %d frames, and status %+v", len(frames), modest.Status)
		}
		l.connect().refused(Full, "server is full", `"type":"start","speed":100,"experiment":%s`, small)
		l.start(small) // a light run still gets its turns
		l.join(modest)
	})
}

func TestLargeFramesAreSpacedToStayUnderAMegabyteASecond(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.start(`{"preset":"qg-turbulent","observations":{"mode":"none"},"filters":
			[{"method":"free","members":2},{"method":"free","members":2},{"method":"free","members":2},{"method":"free","members":2}]}`)
		run.watch(time.Second / 2)
		bytes := run.Bytes
		frames := run.watch(2 * time.Second)
		if rate := (run.Bytes - bytes) / 2; rate > 1e6 || len(frames) < 40 {
			l.Errorf("%d bytes a second, in %d frames over two seconds", rate, len(frames))
		}
	})
}
