package lesson

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

// Claim ties a phrase of a step's text to a range for a quantity, or for the ratio of two.
type Claim struct {
	Says         string
	Above, Below float64 // infinite where the range is open
	of           quantity
	per          *quantity
}

// Holds reports whether a measured value bears the claim out. NaN never does.
func (c Claim) Holds(value float64) bool { return value > c.Above && value < c.Below }

// Range says in words what the claim needs.
func (c Claim) Range() string {
	switch {
	case math.IsInf(c.Below, 0):
		return fmt.Sprintf("above %g", c.Above)
	case math.IsInf(c.Above, 0):
		return fmt.Sprintf("below %g", c.Below)
	}
	return fmt.Sprintf("%g to %g", c.Above, c.Below)
}

// quantity is the mean of a measure over a stretch of one run.
type quantity struct {
	experiment *experiment.Experiment
	measure    string
	filter     int
	variables  []int // nil for all
	with       int   // the other variable of a correlation
	count      int
	from, to   float64
	when       string // "forecast" or "analysis" to sample only just before or after analyses
}

var quantityKeys = []string{"measure", "button", "filter", "variables", "with", "count", "at", "during", "when"}

func readClaim(g group, step *Step) Claim {
	g.allow(append([]string{"says", "above", "below", "per"}, quantityKeys...)...)
	g.require("says", "measure")
	claim := Claim{Says: g.markup("says").String(), Above: g.number("above", math.Inf(-1)), Below: g.number("below", math.Inf(1))}
	if !strings.Contains(step.Text.String()+"\n"+step.Try.String(), claim.Says) {
		g.fail("says", param.Errorf("", "%s is not in this step's text; quote it word for word", param.Describe(claim.Says)))
	}
	if !g.has("above") && !g.has("below") || claim.Above >= claim.Below {
		g.fail("", param.Errorf("", "give a range with above, below or both, the lower bound as above"))
	}
	claim.of = readQuantity(g, step)
	if g.has("per") {
		per := g.group("per")
		per.allow(quantityKeys...)
		changes := per.values
		per.values = maps.Clone(g.values)
		if changes["at"] != nil || changes["during"] != nil {
			per.values["at"], per.values["during"] = nil, nil
		}
		maps.Copy(per.values, changes)
		divisor := readQuantity(per, step)
		claim.per = &divisor
	}
	return claim
}

func readQuantity(g group, step *Step) quantity {
	q := quantity{experiment: step.Experiment, measure: g.choice("measure", slices.Sorted(maps.Keys(measures)))}
	if label := g.choice("button", step.buttonLabels()); label != "" {
		q.experiment = step.Buttons[slices.Index(step.buttonLabels(), label)].Experiment
	}
	e := q.experiment
	g.require("measure")
	g.require(measures[q.measure].needs...)
	labels := e.Labels()
	if g.has("filter") {
		q.filter = slices.Index(labels, g.choice("filter", labels))
	} else if len(labels) != 1 && measures[q.measure].ofTruth == nil && q.measure != exponent && q.measure != "" {
		g.fail("filter", param.Errorf("", "say which filter to measure: %s", strings.Join(labels, ", ")))
	}
	variables, positions := g.list("variables")
	for _, position := range positions {
		q.variables = append(q.variables, readVariable(variables, position, e))
	}
	if g.has("with") {
		q.with = readVariable(g, "with", e)
	}
	q.count = int(g.bounded("count", param.Int, 1, 1, float64(e.Layout().Size-e.Layout().Estimated)))
	q.when = g.choice("when", []string{"forecast", "analysis"})
	q.from, q.to = readStretch(g, e)
	return q
}

func readVariable(g group, key string, e *experiment.Experiment) int {
	layout := e.Layout()
	index, ok := layout.Index(g.text(key))
	if !ok {
		g.fail(key, param.Errorf("", "there is no variable %s; they run from %s to %s",
			param.Describe(g.values[key]), layout.Name(0), layout.Name(layout.Size-1)))
	}
	return index
}

// readStretch defaults to the stretch that the scoreboard averages over.
func readStretch(g group, e *experiment.Experiment) (from, to float64) {
	start, end := e.StartTime(), e.EndTime()
	if g.has("at") && !g.has("during") {
		at := g.bounded("at", param.Float, 0, start, end)
		return at, at
	}
	during, positions := g.list("during")
	from = during.bounded("0", param.Float, start+e.BurnIn, start, end)
	if g.has("during") && (len(positions) != 2 || g.has("at")) {
		g.fail("during", param.Errorf("", "give two times, as in [2, 10], or one under at"))
	}
	return from, during.bounded("1", param.Float, end, from, end)
}
