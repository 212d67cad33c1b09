package method

import (
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

// Smoother is a filter that can revise its earlier estimates. The time loop says
// which to keep, and for how long.
type Smoother interface {
	Filter
	// Keep remembers the present estimate, which every later analysis then revises.
	Keep()
	// Memory holds what was kept.
	Memory() Memory
}

// Memory is a smoother's kept estimates, numbered from the oldest.
type Memory interface {
	// Forget drops the n oldest.
	Forget(n int)
	// Recall stores the revised estimates from number first on, one in each row of
	// mean and, unless it is empty, of variance. It changes nothing. A warning says
	// why they should not be trusted.
	Recall(first int, mean, variance linalg.Matrix) (warning string)

	// Save copies the contents for a Snapshot, and Restore takes such a copy.
	Save() []linalg.Matrix
	Restore([]linalg.Matrix)
}

// WholeRecord is the lag at which every later observation revises an estimate.
const WholeRecord = "all"

// LagParam turns a filter into a smoother.
var LagParam = param.Spec{
	Name: "lag", Label: "Smoothing lag", Kind: param.Int, Advanced: true,
	Help:    "How many later observation times go back and revise an estimate: 0 is none, and all is every one.",
	Default: 0, Min: 0, Max: 1e9, Slider: [2]float64{0, 40}, Choices: []string{WholeRecord},
}

// Timing says how a run's observations are spaced.
type Timing struct {
	Steps    int // of the whole run
	Times    int // at which there is an observation, at most
	Usual    int // steps from one of them to the next
	Interval int // the most such steps, across a gap
	// EveryStep says that a smoother keeps the steps between observations too.
	EveryStep bool
}

// Lag is the number of later observation times that revise an estimate, or 0 for a method that cannot smooth.
func (t Timing) Lag(v param.Values) int {
	switch {
	case !v.Has("lag"):
		return 0
	case v["lag"] == WholeRecord:
		return max(t.Times, 1)
	}
	return min(v.Int("lag"), max(t.Times, 1))
}

// kept bounds the number of estimates that a smoother holds.
func (t Timing) kept(v param.Values) float64 {
	lag := float64(t.Lag(v))
	switch {
	case lag == 0:
		return 0
	case !t.EveryStep:
		return lag + 2
	}
	return min((lag+1)*float64(t.Interval), float64(t.Steps+t.Interval)) + 2
}

// Descent is the record of an iterative analysis, from its first guess to its last.
type Descent struct {
	Costs []float64 // one for each guess
	Times []float64 // across the window
	// Paths has a row of d variables for each guess and time: all of the first guess's, then the next's.
	Paths linalg.Matrix
}
