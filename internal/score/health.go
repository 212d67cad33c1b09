package score

import (
	"fmt"
	"strings"

	"github.com/filterscope/filterscope/internal/filters"
)

// Health says in plain words how a filter is doing.
type Health struct {
	State   string `json:"state"`
	Message string `json:"message,omitempty"`
	Advice  string `json:"advice,omitempty"`
}

// The states of health. A finished run's status is the first or the last.
const (
	StateOK        = "ok"
	StateDiverged  = "diverged"
	StateCollapsed = "collapsed"
	StateFailed    = "failed"
)

func (c *Card) followHealth(step *Step, estimate *filters.Estimate) {
	w := &c.watch
	if step.Observed && c.method.Name != "free" {
		w.update(step, c.Now, estimate.Members())
		if w.lost || w.collapsed {
			c.ailing = *w
		}
	}
	w.previous = c.Now
	sums := c.tally(step)
	sums.lost.add(indicator(w.lost && !w.settling))
	sums.collapsed.add(indicator(w.collapsed))
}

// Health judges the filter by its latest dozen or so analyses.
func (c *Card) Health(subject Subject) Health {
	if c.Failure != nil {
		what, why, _ := strings.Cut(c.Failure.Cause.Error(), ": ")
		return Health{StateFailed, fmt.Sprintf("It failed at t = %.6g: %s.", c.Failure.Time, what), sentence(why)}
	}
	return diagnosis{subject, c.method, &c.watch}.health()
}

// diagnosis puts what a watch has seen into words.
type diagnosis struct {
	Subject
	method *filters.Description
	*watch
}

func (d diagnosis) health() Health {
	switch {
	// Readings that no particle is near starve them all, but the cause is then the prior.
	case d.collapsed && !d.missedAtOnce:
		return Health{StateCollapsed, fmt.Sprintf("Only about %.0f of its %.0f particles %s the weight, so the cloud has stopped describing the uncertainty.",
			max(d.survivors, 1), d.setting("members"), carry(d.survivors)), d.starvedAdvice()}
	case !d.lost:
		return Health{State: StateOK}
	case !d.Settings.HasTruth():
		return Health{StateDiverged, fmt.Sprintf("Its forecasts miss the observations by %s what it expects.", timesOver(d.actual)), d.misfitAdvice()}
	case d.method.Particles && d.expected < d.actual/20:
		return Health{StateCollapsed, "The particles have shrunk to copies of a few, in the wrong place, and cannot spread out again.", d.lostAdvice()}
	}
	return Health{StateDiverged, fmt.Sprintf("It has lost the truth: its error is %s its spread, so it trusts itself and ignores the observations.",
		timesOver(d.actual/d.expected)), d.lostAdvice()}
}

func carry(survivors float64) string {
	if survivors < 1.5 {
		return "carries"
	}
	return "carry"
}

func timesOver(ratio float64) string {
	if !(ratio < 100) {
		return "over 100 times"
	}
	return fmt.Sprintf("%.0f times", ratio)
}

func sentence(text string) string {
	if text == "" {
		return ""
	}
	return strings.ToUpper(text[:1]) + text[1:] + "."
}

// Verdict is the health of a whole run.
type Verdict struct {
	// Diverged and Collapsed say that the filter was so for over a fifth of the scored
	// steps or, on a table, whose last estimate is the answer, at the end.
	Diverged  bool `json:"diverged"`
	Collapsed bool `json:"collapsed"`
	// Health is ok unless one of those holds, the filter ended in trouble, or it failed.
	Health Health `json:"health"`
}

// Verdict judges the steps so far.
func (c *Card) Verdict(subject Subject) Verdict {
	v := Verdict{Health: c.Health(subject)}
	if c.Failure != nil {
		return v
	}
	sums, onTable := c.shown(), !subject.Settings.HasTruth()
	const ailingShare = 0.2
	v.Diverged = sums.lost.sum > ailingShare*sums.lost.count || onTable && c.watch.lost
	v.Collapsed = sums.collapsed.sum > ailingShare*sums.collapsed.count || onTable && c.watch.collapsed
	if v.Health.State == StateOK && (v.Diverged || v.Collapsed) {
		past := c.ailing
		past.lost, past.collapsed = v.Diverged, v.Collapsed
		v.Health = diagnosis{subject, c.method, &past}.health()
		v.Health.Message = fmt.Sprintf("It was in trouble for %.0f%% of the scored steps, though not at the end.", 100*max(sums.lost.sum, sums.collapsed.sum)/sums.lost.count)
	}
	// Particles can also collapse with even weights, by becoming copies of one another.
	v.Collapsed = v.Collapsed || v.Diverged && v.Health.State == StateCollapsed
	return v
}

// Note gives the warning for a filter that has diverged or collapsed, and otherwise "".
func (h Health) Note(label string) string {
	if h.State == StateOK || h.State == StateFailed {
		return ""
	}
	return fmt.Sprintf("The filter \"%s\" has %s. %s %s", label, h.State, h.Message, h.Advice)
}
