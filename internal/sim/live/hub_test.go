package live

import (
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
)

func TestOnlyTheTokenControlsARunAndViewersNeverSeeIt(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.start(small)
		viewer := l.join(run)
		for _, control := range []string{"play", "pause", "step", "phase", "speed", "set", "kick", "seek", "focus"} {
			viewer.refused(Forbidden, "fork", `"type":%q`, control)
		}
		viewer.refused(Forbidden, "token", `"type":"join","run":%q,"token":"guess"`, run.Hello.Run)
		viewer.refused(Gone, "ended", `"type":"join","run":"none"`)
		run.do(`"type":"start","experiment":%s`, small)
		viewer.watch(time.Second)
		if token := run.Hello.Token; len(token) < 26 || bytes.Contains(viewer.heard, []byte(token)) || viewer.Hello.Control {
			l.Errorf("token %q; the viewer was greeted with %+v", token, viewer.Hello)
		}
		if viewer.Status.State != running || viewer.Status.Viewers != 2 || viewer.Config.Epoch != 2 {
			l.Errorf("status %+v in epoch %d", viewer.Status, viewer.Config.Epoch)
		}
		viewer.do(`"type":"join","run":%q,"token":%q`, run.Hello.Run, run.Hello.Token)
		viewer.do(`"type":"pause"`)
	})
}

func TestForkLeavesTheSharedRunAlone(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.start(small)
		fork := l.join(run)
		fork.do(`"type":"start","paused":true,"experiment":%s`, textMessage(fork.Config.Experiment).Data)
		fork.do(`"type":"kick"`)
		run.watch(time.Second)
		if fork.Hello.Run == run.Hello.Run || fork.Hello.Token == run.Hello.Token || !fork.Hello.Control || fork.step() != 0 {
			l.Errorf("the fork has %+v, at step %d", fork.Hello, fork.step())
		}
		if run.Status.Viewers != 1 || run.Config.Epoch != 1 || len(run.Config.Marks) != 0 || run.step() < 90 {
			l.Errorf("the shared run has %+v, at step %d", run.Status, run.step())
		}
	})
}

func TestUnwatchedRunWaitsAndIsLaterFreed(t *testing.T) {
	inLab(t, Limits{Linger: time.Minute}, func(l *lab) {
		run := l.start(small)
		run.watch(time.Second)
		run.viewer.Close()
		time.Sleep(59 * time.Second)
		back := l.join(run)
		if back.step() > run.step()+4 {
			l.Errorf("it went on from step %d to %d unwatched", run.step(), back.step())
		}
		back.watch(2 * time.Second)
		if back.step() < 290 || back.step() > 310 || back.Status.Slowed {
			l.Errorf("after three watched seconds it is at step %d, with status %+v", back.step(), back.Status)
		}
		back.viewer.Close()
		time.Sleep(61 * time.Second)
		l.connect().refused(Gone, "ended", `"type":"join","run":%q`, run.Hello.Run)
		if l.hub.bytes != 0 || l.hub.viewers != 0 {
			l.Errorf("%v bytes and %d viewers are left", l.hub.bytes, l.hub.viewers)
		}
	})
}

func TestFullServerNamesItsLimitAndMakesRoomFromUnwatchedRuns(t *testing.T) {
	for flag, limits := range map[string]Limits{"--max-runs": {Runs: 2}, "--max-total-memory": {TotalBytes: 15e6}, "--max-viewers": {Viewers: 2}} {
		inLab(t, limits, func(l *lab) {
			first, second, third := l.startPaused(small), l.startPaused(small), l.connect()
			third.refused(Full, flag, `"type":"start","experiment":%s`, small)
			second.do(`"type":"start","experiment":%s`, small) // a restart needs no more room
			first.viewer.Close()
			time.Sleep(time.Second)
			second.viewer.Close()
			third.do(`"type":"start","experiment":%s`, small)
			if flag != "--max-viewers" && l.hub.Has(first.Hello.Run) || !l.hub.Has(second.Hello.Run) {
				l.Errorf("%s: the run that was left first should go, and no other", flag)
			}
		})
	}
}

func TestPanicEndsOneRunOnly(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		l.hub.beforeStep = func(s *sim.Simulation) {
			if s.Current().Seed == 13 && s.Steps() == 10 {
				panic("a planted fault")
			}
		}
		sound, faulty := l.start(small), l.start(with(small, "seed: 13"))
		faulty.until(func() bool { return faulty.Status.State == failed })
		if logged := l.log.String(); !strings.Contains(faulty.Status.Message, "a planted fault") ||
			!strings.Contains(logged, "hub_test.go") || strings.Contains(logged, faulty.Hello.Token) {
			l.Errorf("status %+v, log %s", faulty.Status, logged)
		}
		faulty.refused(Invalid, "start it again", `"type":"play"`)
		faulty.do(`"type":"start","experiment":%s`, small)
		sound.until(func() bool { return sound.step() > 50 })
		faulty.until(func() bool { return faulty.step() > 50 })
	})
}

func TestRefusalsNameTheirCauseAndLeaveTheRunGoing(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		l.connect().refused(Invalid, "start or join", `"type":"play"`)
		run := l.start(small)
		start := func(settings string) string { return `"type":"start","experiment":` + with(small, settings) }
		for _, c := range []struct {
			code           Code
			words, message string
		}{
			{Invalid, `nearest: "pause"`, `"type":"paus"`},
			{Invalid, `nearest: "speed"`, `"type":"speed","sped":2`},
			{Invalid, "speed: must be a number", `"type":"speed","speed":"fast"`},
			{Invalid, "speed: must be a number from", `"type":"speed","speed":0`},
			{Invalid, "step: must be a whole number", `"type":"seek","step":1.5`},
			{Invalid, "step: must be a whole number", `"type":"seek","step":-1`},
			{Invalid, "variables: must be", `"type":"focus","variables":[3]`},
			{Invalid, "variables: must be", `"type":"focus","variables":[1,1]`},
			{Invalid, "variables: must be", `"type":"focus"`},
			{Invalid, "size: must be", `"type":"kick","size":0`},
			{Invalid, "changes: must", `"type":"set"`},
			{Invalid, "filters.0.members: ", `"type":"set","changes":{"filters.0.members":20}`},
			{Invalid, "observations.variance: ", `"type":"set","changes":{"observations.variance":-1}`},
			{Invalid, "experiment: is missing", `"type":"start"`},
			{Invalid, "dt: ", start("dt: 0")},
			{Invalid, "dt: ", `"type":"start","experiment":"preset: lorenz63\ndt: .nan"`},
			{Invalid, "observations.file: ", start("observations: {file: data.csv}")},
			{OverLimit, "--max-memory", start("filters: [{method: enkf, members: 1000000000}]")},
			{OverLimit, "--max-filters", start("filters: [" + strings.Repeat("{method: free}, ", 9) + "]")},
		} {
			run.refused(c.code, c.words, "%s", c.message)
		}
		run.watch(time.Second)
		if run.Config.Epoch != 1 || len(run.Config.Marks) != 0 || run.step() < 90 {
			l.Errorf("epoch %d, marks %v, step %d", run.Config.Epoch, run.Config.Marks, run.step())
		}
	})
}

func TestMessagesThatComeTooFastAreRefusedAndThenCutOff(t *testing.T) {
	inLab(t, Limits{MessageRate: 10}, func(l *lab) {
		run := l.startPaused(small)
		for range 9 {
			run.do(`"type":"step"`)
		}
		run.refused(OverLimit, "--max-message-rate", `"type":"step"`)
		time.Sleep(time.Second)
		run.do(`"type":"step"`)
		var err error
		for range 20 {
			err = run.viewer.Handle([]byte(`{"type":"pause"}`))
		}
		if err == nil || run.step() != 10 {
			l.Errorf("a flood gave %v, at step %d", err, run.step())
		}
	})
}

// Each line of the input is a message. All must be answered, and none may cause a panic.
func FuzzMessages(f *testing.F) {
	for _, seed := range []string{
		"", "null", "[]", `{"type":`, `{"type":"play"} x`, `{"id":"a"}`, `{"id":1e999}`, strings.Repeat("[", 20000),
		`{"type":"phase"}` + "\n" + `{"type":"seek","step":0}` + "\n" + `{"type":"kick","size":1e30}` + "\n" + `{"type":"step"}`,
		`{"type":"speed","speed":10000}` + "\n" + `{"type":"focus","variables":[2,0]}` + "\n" + `{"type":"seek","step":9223372036854775807}`,
		`{"type":"set","changes":{"observations.indices":[0],"model.params.rho":99,"filters.1.jitter":0,"observations.mode":"continuous"}}`,
		`{"type":"start","paused":true,"experiment":{"preset":"lorenz96","dt":1e-9,"pace":1e9,"filters":[{"method":"letkf"}]}}` + "\n" + `{"type":"phase"}`,
		`{"type":"start","experiment":"preset: advection\nfilters: []\nreference: none"}`,
		`{"type":"join","run":"a","token":"b"}`,
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input string) {
		inLab(t, Limits{Run: experiment.Limits{Bytes: 4e6, StepFlops: 4e6}}, func(l *lab) {
			l.hub.beforeStep = func(*sim.Simulation) { time.Sleep(10 * time.Millisecond) }
			run, messages := l.start(small), strings.SplitN(input, "\n", 20)
			answers := func() int {
				return bytes.Count(run.heard, []byte(`{"type":"ok"`)) + bytes.Count(run.heard, []byte(`{"type":"error"`))
			}
			for _, message := range messages {
				before := answers()
				if err := run.viewer.Handle([]byte(message)); err != nil {
					l.Fatal(err)
				}
				for range 5 {
					time.Sleep(patience / 2)
					run.read()
				}
				if answers() == before || l.log.Len() > 0 {
					l.Fatalf("%q had %d answers; log: %s", message, answers()-before, &l.log)
				}
			}
		})
	})
}
