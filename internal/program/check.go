package program

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// Trial is the setting in which Check tries a program.
type Trial struct {
	Params      param.Values
	Prior       models.Prior
	Bounds      models.Bounds
	T, Dt       float64
	Steps, Seed int
}

// Verdict says how a check went.
type Verdict string

// A program with a Note can be used, but may not do what its author meant.
const (
	OK    Verdict = "ok"
	Note  Verdict = "note"
	Fails Verdict = "FAILS"
)

// Finding is one line of a check's report.
type Finding struct {
	Verdict Verdict
	Text    string
}

const (
	trialStates = 5
	// rounding is the share of a value that sums in another order could change.
	rounding = 1e-11
)

// errReported ends a check whose later parts would only repeat a finding.
var errReported = errors.New("reported")

type checker struct {
	*Program
	trial  Trial
	ctx    context.Context
	report func(Finding)
	copy   *worker

	step          step
	before, after linalg.Matrix // a batch, and the first answer to it
}

// Check tries the program, and reports each finding as it is made.
func (p *Program) Check(ctx context.Context, trial Trial, report func(Finding)) {
	c := &checker{Program: p, trial: trial, ctx: ctx, report: report, step: step{trial.T, trial.Dt, p.inOrder(trial.Params)}}
	c.say(OK, "It describes itself: %s, %s.", describeLayout(p.Layout), c.describeNoise())
	for _, part := range []func() error{c.advances, c.repeats, c.keepsStatesApart, c.agreesWithAnotherCopy, c.heedsTheStep, c.heedsItsParams, c.staysFinite, c.ends} {
		err := part()
		if err != nil && err != errReported && ctx.Err() == nil {
			c.say(Fails, "%v", err)
		}
		if err != nil {
			return
		}
	}
}

func (c *checker) say(verdict Verdict, format string, args ...any) {
	c.report(Finding{verdict, fmt.Sprintf(format, args...)})
}

func describeLayout(l models.Layout) string {
	switch {
	case l.Geometry == models.Point:
		return fmt.Sprintf("%d named variables", l.Size)
	case l.Geometry == models.Grid:
		return fmt.Sprintf("%d variables on a grid of %d×%d×%d", l.Size, l.Layers, l.Rows(), l.Side)
	}
	return fmt.Sprintf("%d variables on a %s", l.Size, l.Geometry)
}

func (c *checker) describeNoise() string {
	switch rank := len(c.noise.active(c.trial.Params)); {
	case rank == 0:
		return "without noise"
	case c.noise.independent():
		return fmt.Sprintf("with noise in %d of them", rank)
	default:
		return fmt.Sprintf("with noise of rank %d", rank)
	}
}

// answer leaves x as it is.
func (c *checker) answer(x linalg.Matrix, s step) (linalg.Matrix, error) {
	x = x.Clone()
	return x, c.copy.advance(c.ctx, x, s)
}

func (c *checker) advances() (err error) {
	c.copy, err = c.borrow(c.ctx)
	if err != nil {
		return err
	}
	if c.copy.preamble != "" {
		c.say(Note, "It prints %s before its description. That is passed over, but %s.", c.copy.preamble, strayAdvice)
	}
	c.before = linalg.New(c.Layout.Size, trialStates)
	c.trial.Prior.Sample(c.before, random.New(c.trial.Seed, "check"))
	c.trial.Bounds.Clip(c.before)
	c.after, err = c.answer(c.before, c.step)
	if err != nil {
		return err
	}
	c.say(OK, "It answers a batch of %d states with as many.", trialStates)
	if where := c.notFinite(c.after, c.before); where != "" {
		c.say(Fails, "One step from the prior gives %s. Check the model, dt and the prior's range.", where)
		return errReported
	}
	if c.difference(c.after, c.before).size == 0 {
		c.say(Note, "The states come back unchanged.")
	}
	return nil
}

// notFinite names the first value that no run could go on from.
func (c *checker) notFinite(x, from linalg.Matrix) string {
	at := slices.IndexFunc(x.Data, func(value float64) bool { return !(math.Abs(value) < hugeValue) })
	if at < 0 {
		return ""
	}
	return fmt.Sprintf("%s = %.3g, where it was %.3g", c.Layout.Name(at/x.Cols), x.Data[at], from.Data[at])
}

// gap is the largest difference of two batches, as a share of their largest value.
type gap struct {
	size float64
	text string
}

func (c *checker) difference(a, b linalg.Matrix) gap {
	var largest, scale float64
	at := 0
	for i, value := range a.Data {
		scale = max(scale, math.Abs(b.Data[i]))
		apart := math.Abs(value - b.Data[i])
		if math.IsNaN(apart) {
			apart = math.Inf(1)
		}
		if apart > largest {
			largest, at = apart, i
		}
	}
	if largest == 0 {
		return gap{}
	}
	return gap{largest / scale, fmt.Sprintf("%s differs by %.2g", c.Layout.Name(at/a.Cols), largest)}
}

func (c *checker) repeats() error {
	// Another batch in between shows up a program that remembers.
	if _, err := c.answer(c.after.ColRange(0, 2), step{c.step.t + c.step.dt, c.step.dt, c.step.params}); err != nil {
		return err
	}
	again, err := c.answer(c.before, c.step)
	if err != nil {
		return err
	}
	if gap := c.difference(again, c.after); gap.size > 0 {
		c.say(Fails, "Two calls with the same batch give different results: %s. The program must keep nothing between calls and draw no random numbers; "+
			"declare the noise, and Filterscope adds it.", gap.text)
		return errReported
	}
	c.say(OK, "Two calls with the same batch give the same results.")
	return nil
}

func (c *checker) keepsStatesApart() error {
	var worst gap
	for _, width := range []int{1, 3} {
		pieces := c.before.Clone()
		for from := 0; from < trialStates; from += width {
			if err := c.copy.advance(c.ctx, pieces.ColRange(from, min(from+width, trialStates)), c.step); err != nil {
				return err
			}
		}
		if gap := c.difference(pieces, c.after); gap.size > worst.size {
			worst = gap
		}
	}
	switch {
	case worst.size > rounding:
		c.say(Fails, "A state's result depends on the rest of its batch: %s. Each state is one row; look for a roll, sum or mean along the wrong axis.", worst.text)
	case worst.size > 0:
		c.say(Note, "A state's result depends on the size of its batch by rounding, as matrix products do: %s. A run repeats exactly only with the same number of workers.", worst.text)
	default:
		c.say(OK, "A state's result does not depend on the rest of its batch.")
	}
	return nil
}

func (c *checker) agreesWithAnotherCopy() error {
	other := c.before.Clone()
	if err := c.advance(c.ctx, other, c.step); err != nil { // c.copy is not idle, so another starts
		return err
	}
	if gap := c.difference(other, c.after); gap.size > 0 {
		c.say(Fails, "A second copy of the program gives other results: %s. Seed any random numbers that it draws at its start.", gap.text)
	} else {
		c.say(OK, "A second copy of the program gives the same results.")
	}
	return nil
}

func (c *checker) heedsTheStep() error {
	if c.Map {
		return nil
	}
	half, err := c.answer(c.before, step{c.step.t, c.step.dt / 2, c.step.params})
	if err != nil {
		return err
	}
	if c.difference(half, c.after).size == 0 && c.difference(c.after, c.before).size > 0 {
		c.say(Note, "It ignores dt. Declare it a map, so that it is never asked for part of a step.")
	}
	return nil
}

func (c *checker) heedsItsParams() error {
	for i, spec := range c.Params {
		changed := slices.Clone(c.step.params)
		nudge := cmp.Or(math.Abs(changed[i])/10, 0.1)
		if changed[i] == spec.Max {
			nudge = -nudge
		}
		changed[i] = min(max(changed[i]+nudge, spec.Min), spec.Max)
		other, err := c.answer(c.before, step{c.step.t, c.step.dt, changed})
		if err != nil {
			return err
		}
		if c.difference(other, c.after).size == 0 && spec.Name != c.noise.parameter {
			c.say(Note, "Changing %s from %g to %g changes nothing in the first step.", spec.Name, c.step.params[i], changed[i])
		}
	}
	return nil
}

func (c *checker) staysFinite() error {
	const mostSteps, mostTime = 1000, 2 * time.Second
	x, start, steps := c.before, time.Now(), 0
	for ; steps == 0 || steps < min(c.trial.Steps, mostSteps) && time.Since(start) < mostTime; steps++ {
		next, err := c.answer(x, step{c.step.t + float64(steps)*c.step.dt, c.step.dt, c.step.params})
		if err != nil {
			return err
		}
		if where := c.notFinite(next, x); where != "" {
			c.say(Fails, "Step %d gives %s. Try a shorter dt than %g, or a narrower prior.", steps+1, where, c.step.dt)
			return nil
		}
		c.trial.Bounds.Clip(next)
		x = next
	}
	c.say(OK, "It stays finite for %d steps, at %.3g ms for a batch of %d.", steps, 1000*time.Since(start).Seconds()/float64(steps), trialStates)
	return nil
}

func (c *checker) ends() error {
	if c.copy.Stop(timeToExit) == "" {
		c.say(Note, "It does not end when its input does, so it has to be killed. On another machine it might be left running.")
	}
	if said := c.copy.Stderr(); said != "" {
		c.say(Note, "It prints, which a run shows only after a failure. The last lines:\n%s", Indented(said))
	}
	return nil
}
