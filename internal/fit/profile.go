package fit

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
)

// A setting's profile is the highest log-likelihood that the others can reach while it is held at
// each value. Its 95% interval is where the profile lies within usualCutoff of its top.

// usualCutoff is half the 95% point of χ² with one degree of freedom.
const usualCutoff = 1.920729410347062

// End says what ends an interval on one side.
type End string

// The ends of an interval.
const (
	EndData    End = "data"    // the profile falls through the cutoff
	EndBound   End = "bound"   // it reaches the setting's bound first
	EndFailure End = "failure" // the filter fails, or the likelihood breaks off, first
	EndOpen    End = "open"    // it stays above the cutoff as far as it was followed
)

// side is half of a profile.
type side struct {
	points []point // outwards from the estimate
	end    End
	limit  float64
}

// profile is the two sides of one setting, the lower first.
type profile struct {
	sides       [2]side
	top, cutoff float64
	// curve is a smooth line through a rough profile.
	curve [][2]float64
}

func (p *profile) points() []point { return slices.Concat(p.sides[0].points, p.sides[1].points) }

// walk holds what a walk along one setting needs.
type walk struct {
	*landscape
	setting  int
	estimate point
	axis     axis
	// deviation is the estimate's standard deviation on the axis, as the curvature at the top has it.
	deviation float64
	cutoff    float64
}

// stride is the length of a step along a profile, in standard deviations.
const stride = 0.6

// next takes a step of some length in v: down for a direction of −1, and up for 1. It stops at a bound.
func (w *walk) next(from, length float64, direction int) float64 {
	v := w.axis.coordinate(from) + length*float64(direction)*math.Copysign(1, w.axis.size)
	if w.axis.folded {
		v = max(v, 0)
	}
	return w.axis.value(v)
}

func (w *walk) bound(direction int) float64 {
	if direction < 0 {
		return w.low[w.setting]
	}
	return w.high[w.setting]
}

// beyond reports whether a value is so many times the estimate's size away from it.
func (w *walk) beyond(value, times float64) bool {
	estimate := w.estimate.x[w.setting]
	return math.Abs(value-estimate) > times*(math.Abs(estimate)+w.axis.width)
}

// smoothWalk follows a profile by climbing at each value.
type smoothWalk struct {
	walk
	widths []float64
	// drift is how the other settings follow this one at the top.
	drift func(value float64) []float64
}

func (l *landscape) smoothProfile(i int, top point, s survey, widths []float64, cutoff float64) profile {
	covariance := s.shape.covariance(i)
	w := smoothWalk{walk: walk{l, i, top, s.axes[i], s.shape.deviation(i) * s.spans[i], cutoff}}
	w.drift = func(value float64) []float64 {
		x := s.place(scaled(covariance, s.offset(moved(top.x, i, value))[i]/covariance[i]))
		return moved(x, i, value)
	}
	p := profile{top: top.height, cutoff: cutoff}
	for k, direction := range []int{-1, 1} {
		w.widths = slices.Clone(widths)
		p.sides[k] = w.side(direction)
	}
	return p
}

// distance is how many standard deviations a point's fall from the top amounts to.
func (w *smoothWalk) distance(p point) float64 {
	return math.Sqrt(2 * max(w.estimate.height-p.height, 0))
}

func (w *smoothWalk) side(direction int) side {
	const mostSteps, longest, farthest, mostHalvings = 60, 1.0, 1e4, 5
	edge := math.Sqrt(2 * w.cutoff)
	path, length, halvings := []point{w.estimate}, min(stride*w.deviation, longest/2), 0
	s := side{end: EndOpen}
	for range mostSteps {
		last := path[len(path)-1]
		from := last.x[w.setting]
		if from == w.bound(direction) {
			s.end, s.limit = EndBound, from
			break
		}
		if w.beyond(from, farthest) || w.distance(last) > edge+0.4 || last.height > w.estimate.height+1 {
			break
		}
		p := w.hold(w.next(from, length, direction), path)
		rise := w.distance(p) - w.distance(last)
		if rise > 2.5*stride && halvings < mostHalvings {
			length, halvings = length/2, halvings+1
			continue
		}
		path, length = append(path, p), min(length*min(max(stride/max(rise, 0), 0.5), 2), longest)
	}
	s.points = path[1:]
	inside := len(path) - 1
	for inside > 0 && w.distance(path[inside]) > edge {
		inside--
	}
	if inside < len(path)-1 {
		s.end, s.limit = w.crossing(path[inside], path[inside+1], direction)
	}
	return s
}

// hold climbs with the setting at a value, from where the path so far points.
func (w *smoothWalk) hold(value float64, path []point) point {
	const tolerance = 3e-4
	last := path[len(path)-1]
	guesses := [][]float64{w.drift(value)}
	if len(path) > 1 && len(last.x) > 1 {
		guesses = w.extrapolate(path[len(path)-2].x, last.x, value)
	}
	tried := w.atAll(guesses...)
	p := highest(tried[0], tried...)
	if len(last.x) > 1 && !(p.height > last.height-usualCutoff) {
		p = highest(p, w.at(moved(last.x, w.setting, value)))
	}
	others := w.every(w.setting)
	p, _ = w.climb(p, w.widths, others, tolerance)
	if w.distance(p)-w.distance(last) > 2.5*stride {
		// So sudden a fall may only mean that the others have lost the ridge.
		found := w.scan(p, others, 0.1)
		if found.height > p.height {
			p, _ = w.climb(found, w.widths, others, tolerance)
		}
	}
	if !p.possible() && value == w.bound(int(math.Copysign(1, value-last.x[w.setting]))) && math.Abs(value-last.x[w.setting]) > 0 {
		// A filter may refuse the bound itself, and take anything short of it.
		p, _ = w.climb(w.at(moved(last.x, w.setting, value+1e-6*(last.x[w.setting]-value))), w.widths, others, tolerance)
		p.x = moved(p.x, w.setting, value)
	}
	return p
}

// extrapolate carries the others along a straight line and along a power law, which are the usual ridges.
func (w *smoothWalk) extrapolate(before, last []float64, value float64) [][]float64 {
	i := w.setting
	straight, power := moved(last, i, value), moved(last, i, value)
	share, exponent := (value-last[i])/(last[i]-before[i]), math.Log(value/last[i])/math.Log(last[i]/before[i])
	for _, j := range w.every(i) {
		straight[j] = w.clamp(j, finiteOr(last[j]+share*(last[j]-before[j]), last[j]))
		power[j] = w.clamp(j, finiteOr(last[j]*math.Pow(last[j]/before[j], exponent), last[j]))
	}
	return [][]float64{straight, power}
}

// crossing finds where the profile meets the cutoff, between a point above it and one below.
func (w *smoothWalk) crossing(inside, outside point, direction int) (End, float64) {
	const tries, tolerance = 12, 1e-3
	edge, i := math.Sqrt(2*w.cutoff), w.setting
	for try := range tries {
		share := (edge - w.distance(inside)) / (w.distance(outside) - w.distance(inside))
		if try >= 3 && try%2 == 1 || !outside.possible() {
			share = 0.5
		}
		from, to := w.axis.coordinate(inside.x[i]), w.axis.coordinate(outside.x[i])
		value := w.axis.value(from + share*(to-from))
		p := w.hold(value, []point{outside, inside})
		switch miss := w.distance(p) - edge; {
		case math.Abs(miss) < tolerance:
			return EndData, value
		case miss < 0:
			inside = p
		default:
			outside = p
		}
	}
	switch {
	case w.distance(outside)-w.distance(inside) < 0.2:
		return EndData, (inside.x[i] + outside.x[i]) / 2
	case outside.x[i] == w.bound(direction):
		return EndBound, outside.x[i]
	}
	return EndFailure, inside.x[i]
}

// samplingWobble estimates how a smooth fit's top would move under other random numbers, from their slopes at this one.
func (l *landscape) samplingWobble(s survey) (wobble shape) {
	places := s.nudged(make([]float64, len(s.free)))
	tops := shape{make([]float64, len(s.free))}
	for draw := 1; draw <= otherDraws; draw++ {
		slope := slopes(l.withDraws(slices.Repeat([]int{draw}, len(places)), places))
		tops = append(tops, s.shape.along(s.shape.across(plus(slope, -1, s.slope))))
	}
	mean := tops.along(slices.Repeat([]float64{1 / float64(len(tops))}, len(tops)))
	for _, top := range tops {
		top = plus(top, -1, mean)
		linalg.Scale(top, 1/math.Sqrt(otherDraws))
		wobble = append(wobble, top)
	}
	return wobble
}

// cutoffWith widens an interval by the sampling error of its estimate, as Ionides and others (2017) do.
func cutoffWith(wobble, deviation float64) float64 {
	const most = 16
	return usualCutoff * min(1+finiteOr(wobble*wobble/(deviation*deviation), 0), most)
}
