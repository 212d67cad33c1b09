package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/optimize"

	"github.com/filterscope/filterscope/internal/linalg"
)

// This file finds the top of a smooth log-likelihood.

// survey is the slope and the curvature about a point, in the spans of a chart.
type survey struct {
	chart
	slope []float64
	// shape has one standard deviation in each column, along the curvature's principal directions.
	shape shape
	// walled says that the filter fails right beside the point.
	walled bool
}

// nudge is the step of finite differences, in spans.
const nudge = 2e-3

// nudged lists the places on either side of an offset, along each axis in turn.
func (c chart) nudged(offset []float64) (places [][]float64) {
	for k, value := range offset {
		places = append(places, c.place(moved(offset, k, value-nudge)), c.place(moved(offset, k, value+nudge)))
	}
	return places
}

// slopes takes the heights at nudged places. It sees no slope towards a failure.
func slopes(sides []point) []float64 {
	slope := make([]float64, len(sides)/2)
	for k := range slope {
		if sides[2*k].possible() && sides[2*k+1].possible() {
			slope[k] = (sides[2*k+1].height - sides[2*k].height) / (2 * nudge)
		}
	}
	return slope
}

func (l *landscape) survey(p point, widths []float64, free []int) survey {
	s, n := survey{chart: l.chartAt(p.x, widths, free, true)}, len(free)
	zero := make([]float64, n)
	places := s.nudged(zero)
	for j := range n {
		for k := range j {
			places = append(places, s.place(moved(moved(zero, j, -nudge), k, -nudge)), s.place(moved(moved(zero, j, nudge), k, nudge)))
		}
	}
	around := l.atAll(places...)
	s.slope, s.walled = slopes(around[:2*n]), slices.ContainsFunc(around, func(q point) bool { return !q.possible() })
	bend := func(pair int) float64 {
		return (2*p.height - around[2*pair].height - around[2*pair+1].height) / (nudge * nudge)
	}
	curvature, pair := newSquare(n), n
	for j := range n {
		curvature[j][j] = finiteOr(bend(j), 1)
		for k := range j {
			curvature[j][k] = finiteOr((bend(pair)-bend(j)-bend(k))/2, 0)
			curvature[k][j] = curvature[j][k]
			pair++
		}
	}
	const flattest = 1e-5
	s.shape = shapeOf(curvature, func(bend float64) float64 { return max(math.Abs(bend), flattest) })
	return s
}

func finiteOr(x, otherwise float64) float64 {
	if math.IsNaN(x) || math.IsInf(x, 0) {
		return otherwise
	}
	return x
}

// gain is how much higher the top is, if the survey holds that far.
func (s survey) gain() float64 {
	slope := s.shape.across(s.slope)
	return linalg.Dot(slope, slope) / 2
}

// newtonStep leads to that top.
func (s survey) newtonStep() []float64 { return s.shape.along(s.shape.across(s.slope)) }

// climb maximises over the free settings until less than the tolerance is left to gain, and reports whether it got there.
// It surveys afresh after each ascent, since a chart suits only the place where it was made.
func (l *landscape) climb(p point, widths []float64, free []int, tolerance float64) (top point, converged bool) {
	const mostRounds = 30
	if len(free) == 0 || !p.possible() {
		return p, true
	}
	for range mostRounds {
		before := p
		higher := l.measureWidths(p, widths, free, max(0.5, 1e-5*math.Abs(p.height)))
		if higher.height > p.height+tolerance {
			p = higher
		}
		s := l.survey(p, widths, free)
		if s.gain() < 10*tolerance && !s.walled {
			return highest(p, l.at(s.place(s.newtonStep()))), l.stopped == nil
		}
		p = highest(p, l.ascend(p, s, tolerance))
		if p.height < before.height+tolerance {
			p = highest(p, l.crawl(p, s.chart, tolerance))
		}
		if p.height < before.height+tolerance {
			return p, l.stopped == nil
		}
	}
	return p, false
}

// ascend runs BFGS in coordinates that the survey has made round, scaled so that its first step is Newton's.
func (l *landscape) ascend(p point, s survey, tolerance float64) point {
	const longestStep = 2 // in v: a factor of 7, or of 55 on a folded axis
	scale, reach := math.Sqrt(2*s.gain()), 1.0
	for k, step := range s.newtonStep() {
		reach = max(reach, math.Abs(step)*s.spans[k]/longestStep)
	}
	scale /= reach
	if !(scale > 0) {
		return p
	}
	offset := func(z []float64) []float64 { return scaled(s.shape.along(z), scale) }
	downhill := func(slope []float64) []float64 { return scaled(s.shape.across(slope), -scale) }
	return l.minimise(p, func(z []float64) []float64 { return s.place(offset(z)) }, optimize.Problem{
		Grad: func(gradient, z []float64) { copy(gradient, downhill(slopes(l.atAll(s.nudged(offset(z))...)))) },
	}, &optimize.Settings{
		InitValues:        &optimize.Location{F: -p.height, Gradient: downhill(s.slope)},
		GradientThreshold: scale * math.Sqrt(tolerance),
		Converger:         &optimize.FunctionConverge{Absolute: tolerance, Iterations: 2},
		MajorIterations:   25,
		FuncEvaluations:   80,
	}, &optimize.BFGS{Linesearcher: &optimize.Backtracking{}}, len(s.free))
}

// crawl runs Nelder and Mead's simplex, which needs no slopes: for kinks, walls and rough ground.
func (l *landscape) crawl(p point, c chart, tolerance float64) point {
	n := len(c.free)
	return l.minimise(p, c.place, optimize.Problem{}, &optimize.Settings{
		Converger:       &optimize.FunctionConverge{Absolute: tolerance, Iterations: 4 + 5*n},
		FuncEvaluations: 100 * n,
	}, &optimize.NelderMead{SimplexSize: 1}, n)
}

// minimise runs one of gonum's methods from z = 0 on the negated log-likelihood, and returns the highest point that it tried.
func (l *landscape) minimise(p point, place func(z []float64) []float64, problem optimize.Problem, settings *optimize.Settings, method optimize.Method, n int) point {
	problem.Func = func(z []float64) float64 {
		tried := l.at(place(z))
		p = highest(p, tried)
		return -tried.height
	}
	problem.Status = func() (optimize.Status, error) {
		if l.stopped != nil {
			return optimize.Failure, l.stopped
		}
		return optimize.NotTerminated, nil
	}
	// A method that gives up is no error: the caller judges by the gain.
	_, _ = optimize.Minimize(problem, make([]float64, n), settings, method)
	return p
}

// toBounds moves each setting onto a bound where it is as likely, and reports which settings rest on one.
// A filter may refuse the bound itself, as most do a variance of 0. The setting then stays just short of it.
func (l *landscape) toBounds(p point, widths []float64) (point, []bool) {
	const near, noLoss = 0.01, 1e-5
	resting := make([]bool, len(p.x))
	for i := range p.x {
		for _, bound := range []float64{l.low[i], l.high[i]} {
			if math.Abs(p.x[i]-bound) > near*widths[i] {
				continue
			}
			there := l.at(moved(p.x, i, bound))
			if !there.possible() {
				there = l.at(moved(p.x, i, bound+(p.x[i]-bound)/10))
			}
			if there.height > p.height-noLoss {
				p, resting[i] = there, true
			}
		}
	}
	return p, resting
}
