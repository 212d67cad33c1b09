package live

import (
	"bytes"
	"fmt"
	"log"
	"maps"
	"math"
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"gonum.org/v1/gonum/stat"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

// These tests run on a simulated clock, on which computing takes no time
// unless a test says so. So they can be exact about pace and delay.
func TestMain(m *testing.M) {
	runtime.GOMAXPROCS(1) // linalg's helpers poll the clock, which would stand still for them
	os.Exit(m.Run())
}

// small takes 100 steps a second, and is observed every 5.
const small = `{"preset":"lorenz63-classic","pace":1,"burn_in":0,"endless":true,"observations":{"every":5},
	"filters":[{"method":"enkf","members":10,"inflation":1.05},{"method":"pf","members":30,"threshold":1},{"method":"dlr-jmco","members":10,"rank":2}]}`

// lab is a hub under test.
type lab struct {
	*testing.T
	hub *Hub
	log bytes.Buffer
}

func inLab(t *testing.T, limits Limits, test func(*lab)) {
	synctest.Test(t, func(t *testing.T) {
		l := &lab{T: t}
		l.hub = NewHub(limits, log.New(&l.log, "", 0))
		defer l.hub.Close()
		test(l)
	})
}

// stepsTake makes the steps of runs with this seed last so long.
func (l *lab) stepsTake(seed int, duration time.Duration) {
	l.hub.beforeStep = func(s *sim.Simulation) {
		if s.Current().Seed == seed {
			time.Sleep(duration)
		}
	}
}

// client reads only when told to.
type client struct {
	wireclient.State
	lab    *lab
	viewer *Viewer
	lastID int
	heard  []byte // all text
}

func (l *lab) connect() *client { return &client{lab: l, viewer: l.hub.Connect()} }

// with adds settings to an experiment.
func with(text, settings string) string {
	document, err := experiment.Parse([]byte(text))
	more, moreErr := experiment.Parse([]byte("{" + settings + "}"))
	if err != nil || moreErr != nil {
		panic(fmt.Sprint(err, moreErr))
	}
	maps.Copy(document, more)
	return string(textMessage(document).Data)
}

func (l *lab) start(text string) *client {
	l.Helper()
	c := l.connect()
	c.do(`"type":"start","experiment":%s`, text)
	return c
}

func (l *lab) startPaused(text string) *client {
	l.Helper()
	c := l.connect()
	c.do(`"type":"start","paused":true,"experiment":%s`, text)
	return c
}

func (l *lab) join(run *client) *client {
	l.Helper()
	c := l.connect()
	c.do(`"type":"join","run":%q`, run.Hello.Run)
	return c
}

func (c *client) read() {
	c.lab.Helper()
	synctest.Wait()
	for _, message := range c.viewer.Collect(nil) {
		if err := c.Receive(message.Binary, message.Data); err != nil {
			c.lab.Fatal(err)
		}
		if !message.Binary {
			c.heard = append(c.heard, message.Data...)
		}
	}
}

// until reads each bulletin until a condition holds, and returns how long that took.
func (c *client) until(condition func() bool) time.Duration {
	c.lab.Helper()
	began, tooLate := time.Now(), time.After(10*time.Minute)
	for c.read(); !condition(); c.read() {
		select {
		case <-c.viewer.Ready():
		case <-tooLate:
			c.lab.Fatalf("still waiting at step %d, with status %+v", c.step(), c.Status)
		}
	}
	return time.Since(began)
}

// watch reads each bulletin for a while, and returns when the frames came.
func (c *client) watch(duration time.Duration) (frames []time.Time) {
	c.lab.Helper()
	for end := time.After(duration); ; {
		select {
		case <-end:
			return frames
		case <-c.viewer.Ready():
			seen := c.Frames
			c.read()
			if c.Frames > seen {
				frames = append(frames, time.Now())
			}
		}
	}
}

// ask sends the JSON between a message's braces, and waits for the answer.
func (c *client) ask(format string, args ...any) wireclient.Answer {
	c.lab.Helper()
	c.lastID++
	if err := c.viewer.Handle(fmt.Appendf(nil, `{%s,"id":%d}`, fmt.Sprintf(format, args...), c.lastID)); err != nil {
		c.lab.Fatal(err)
	}
	c.until(func() bool { return c.Answers[c.lastID].Type != "" })
	return c.Answers[c.lastID]
}

func (c *client) do(format string, args ...any) {
	c.lab.Helper()
	if answer := c.ask(format, args...); answer.Type != "ok" {
		c.lab.Fatalf("%s: %+v", fmt.Sprintf(format, args...), answer)
	}
}

// refused checks the code of a refusal, and that its path and message hold some words.
func (c *client) refused(code Code, words, format string, args ...any) {
	c.lab.Helper()
	answer := c.ask(format, args...)
	if answer.Code != string(code) || !strings.Contains(answer.Path+": "+answer.Message, words) {
		c.lab.Errorf("%.100s: got %+v, want %s with %q", fmt.Sprintf(format, args...), answer, code, words)
	}
}

func (c *client) seek(step int) {
	c.lab.Helper()
	c.do(`"type":"seek","step":%d`, step)
	c.until(func() bool { return c.Status.State != seeking })
}

func (c *client) step() int {
	frame, _ := c.Frame()
	return frame.Step
}

// replayed steps the run's experiment, with its events, on a simulation of its own.
func (c *client) replayed(steps int, each func(*sim.Simulation)) *sim.Simulation {
	c.lab.Helper()
	e, err := experiment.Resolve(c.Config.Experiment, experiment.Options{})
	if err != nil {
		c.lab.Fatal(err)
	}
	s, err := sim.New(c.lab.Context(), e)
	if err != nil {
		c.lab.Fatal(err)
	}
	c.lab.Cleanup(s.Close)
	for ; err == nil; err = s.Step() {
		if each != nil {
			each(s)
		}
		if s.Steps() == steps {
			return s
		}
	}
	c.lab.Fatal(err)
	return nil
}

// checkAgainstReplay compares the frame and both tables with a plain run of the same experiment.
func (c *client) checkAgainstReplay() {
	c.lab.Helper()
	frame, values := c.Frame()
	var spreads []float64
	s := c.replayed(frame.Step, func(s *sim.Simulation) { spreads = append(spreads, s.Tracks()[0].Now().Spread) })
	c.lab.near("truth", values(frame.Truth), s.Truth(), 1e-5)
	for i, track := range s.Tracks() {
		c.lab.near("mean", values(frame.Filters[i].Mean), track.Estimate().Mean, 1e-5)
	}
	recent := c.Recent.Steps
	if len(recent) < min(frame.Step+1, c.Recent.Capacity) || int(recent[len(recent)-1]) != frame.Step {
		c.lab.Fatalf("at step %d, recent has %d rows, to step %v", frame.Step, len(recent), recent[len(recent)-1])
	}
	c.lab.near("recent", c.Recent.Column("0.spread"), spreads[int(recent[0]):], 1e-5)
	if len(c.Overview.Steps) == 0 && frame.Step < 2*frame.Reached/overviewRows {
		return // the first bucket is not full yet
	}
	var means []float64
	for bucket := range slices.Chunk(spreads, int(c.Overview.Steps[0])+1) {
		if len(bucket) > int(c.Overview.Steps[0]) {
			means = append(means, stat.Mean(bucket, nil))
		}
	}
	c.lab.near("overview", c.Overview.Column("0.spread"), means, 1e-5)
}

func (l *lab) near(what string, got, want []float64, tolerance float64) {
	l.Helper()
	if len(got) != len(want) {
		l.Fatalf("%s: %d values, want %d", what, len(got), len(want))
	}
	for i := range got {
		if !(math.Abs(got[i]-want[i]) <= tolerance) {
			l.Fatalf("%s[%d] = %v, want %v", what, i, got[i], want[i])
		}
	}
}
