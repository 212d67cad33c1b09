// Package variational holds the methods that find the state by minimising a cost
// over a window of time. The window spans lag intervals between observations and
// slides by one. Each observation is used once, when it is the newest.
package variational

import (
	"iter"
	"slices"
	"sort"

	"github.com/filterscope/filterscope/internal/filters/internal/estimate"
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/filters/internal/smooth"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

// window is the steps that a method can take again, and its estimates along them.
type window struct {
	smooth.Queue // the kept estimates: each has its place, its mean and its variances
	lag          int
	// steps has a time, a length and a mark for each step. The mark is 1 if it ends in an observation.
	steps []float64
	// passed has the number of steps that have left the window, and 1 if an interval had to be cut short.
	passed []float64

	descent method.Descent
	stride  int // between the steps that the descent shows
}

const (
	stepNumbers = 3
	// longestWindow bounds the memory and the work after a long gap, in steps.
	longestWindow = 2000
	cutShort      = "a stretch without observations was longer than its window can be (2,000 steps), so the next observation revised only the end of it"
)

// The matrices of a kept estimate.
const (
	placeOf = iota // 1×1: steps since the start of the run
	meanOf
	varianceOf
	keptWidth
)

var lagParam = param.Spec{
	Name: "lag", Label: "Window length", Kind: param.Int,
	Help:    "How many observation times back the method goes to fit its trajectory: longer windows learn more, until chaos makes the fit too hard.",
	Default: 1, Min: 0, Max: 1000, Slider: [2]float64{0, 12},
}

var iterationsParam = param.Spec{
	Name: "iterations", Label: "Iterations", Kind: param.Int, Live: true, Advanced: true,
	Help:    "The most times that an analysis runs the model through the window; it stops sooner once the fit stands still.",
	Default: 10, Min: 1, Max: 200, Slider: [2]float64{1, 20},
}

// settled is the length of a Gauss-Newton step, in prior deviations, at which iterating stops.
const settled = 1e-3

func checkWindow(p method.Problem, v param.Values) error {
	steps := v.Int("lag") * p.Timing.Usual
	if steps > longestWindow {
		return param.Errorf("lag", "the window would span %d steps, and the most is %d; use a shorter lag or a longer time step", steps, longestWindow)
	}
	return nil
}

// windowCost is the cost of so many states, each of so many numbers for each step besides its variables.
func windowCost(p method.Problem, v param.Values, states, perStep float64) method.Cost {
	n := method.SizesOf(p, v)
	lag, iterations := float64(v.Int("lag")), float64(v.Int("iterations"))
	steps := min(lag*float64(p.Timing.Interval), longestWindow)
	shown := min((steps+1)*n.D, mostShown+2*n.D) * (iterations + 1)
	return method.Cost{}.Plus(2*steps*perStep*states+n.Kept*(4*n.D+50)+shown, (1+lag*iterations)*states*n.MemberStep())
}

func (w *window) init(filter *method.Base, lag int) {
	w.Width, w.lag, w.passed, filter.Past = keptWidth, lag, make([]float64, 2), w
	filter.HoldVectors(&w.steps, &w.passed)
}

func (w *window) length() int { return len(w.steps) / stepNumbers }

func (w *window) step(i int) (t, dt float64) { return w.steps[stepNumbers*i], w.steps[stepNumbers*i+1] }

// extend adds a step. It reports that the window has to start afresh after it.
func (w *window) extend(t, dt float64) (full bool) {
	w.steps = append(w.steps, t, dt, 0)
	if w.length() > longestWindow {
		w.passed[1] = 1
	}
	return w.lag == 0 || w.length() > longestWindow
}

// drop moves the window's start on by n steps.
func (w *window) drop(n int) {
	w.steps = slices.Delete(w.steps, 0, stepNumbers*n)
	w.passed[0] += float64(n)
}

// observe marks the newest step, and returns how many steps the window has to drop before it grows again.
func (w *window) observe() (spent int) {
	if w.length() == 0 {
		return 0
	}
	w.steps[len(w.steps)-1] = 1
	intervals := 0
	for i := w.length(); i > 0; i-- {
		if w.steps[stepNumbers*i-1] == 1 {
			intervals, spent = intervals+1, i
		}
	}
	if intervals < w.lag {
		return 0
	}
	return spent
}

// report completes an analysis's update.
func (w *window) report(update method.Update) method.Update {
	update.Descent = &w.descent
	if w.passed[1] == 1 {
		update.Warning, w.passed[1] = cutShort, 0
	}
	return update
}

// keep remembers the present estimate.
func (w *window) keep(present *estimate.Estimate) {
	kept := w.Push()
	kept[placeOf].Resize(1, 1)
	kept[placeOf].Data[0] = w.passed[0] + float64(w.length())
	kept[meanOf].SetCopy(linalg.AsRow(present.Mean))
	kept[varianceOf].Resize(1, len(present.Mean))
	present.Variances(kept[varianceOf].Data)
}

// keptAfter yields the mean and variances of each estimate that was kept so many steps into the window.
func (w *window) keptAfter(steps int) iter.Seq2[[]float64, []float64] {
	return func(yield func(mean, variance []float64) bool) {
		place := w.passed[0] + float64(steps)
		first := sort.Search(len(w.Records), func(i int) bool { return w.Records[i][placeOf].Data[0] >= place })
		for _, kept := range w.Records[first:] {
			if kept[placeOf].Data[0] > place || !yield(kept[meanOf].Data, kept[varianceOf].Data) {
				return
			}
		}
	}
}

// Recall implements method.Memory.
func (w *window) Recall(first int, mean, variance linalg.Matrix) string {
	for row := range mean.Rows {
		copy(mean.Row(row), w.Records[first+row][meanOf].Data)
		if !variance.Empty() {
			copy(variance.Row(row), w.Records[first+row][varianceOf].Data)
		}
	}
	return ""
}

// mostShown bounds the numbers in one of a descent's paths, beyond its two ends.
const mostShown = 1 << 13

// beginDescent makes room for so many guesses.
func (w *window) beginDescent(d, guesses int) {
	w.stride = 1 + w.length()*d/mostShown
	w.descent.Costs, w.descent.Times = w.descent.Costs[:0], w.descent.Times[:0]
	for steps := range w.length() + 1 {
		if !w.shows(steps) || w.length() == 0 {
			continue
		}
		t, dt := w.step(max(steps-1, 0))
		w.descent.Times = append(w.descent.Times, t+dt*float64(min(steps, 1)))
	}
	w.descent.Paths.Resize(guesses*len(w.descent.Times), d)
}

func (w *window) shows(steps int) bool { return steps%w.stride == 0 || steps == w.length() }

// pathAfter is where the present guess's state after so many steps belongs, or nil if it is not shown.
func (w *window) pathAfter(steps int) []float64 {
	if !w.shows(steps) || w.length() == 0 {
		return nil
	}
	return w.descent.Paths.Row(len(w.descent.Costs)*len(w.descent.Times) + (steps+w.stride-1)/w.stride)
}

// endGuess records the present guess's cost.
func (w *window) endGuess(cost float64) { w.descent.Costs = append(w.descent.Costs, cost) }

// endDescent drops the room that was not used.
func (w *window) endDescent() { w.descent.Paths.Rows = len(w.descent.Costs) * len(w.descent.Times) }
