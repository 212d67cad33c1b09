package fit

import (
	"cmp"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
)

// roughWalk follows a rough profile: it keeps to the ridge by wide differences, and smooths the heights afterwards.
type roughWalk struct {
	walk
	dome dome
	// across has the standard deviations of the other settings while this one is held.
	across shape
	// narrowing is how many times as narrow each of those is where the walk has come to.
	narrowing []float64
	// variances are those among the fresh runs of each point near the top.
	variances []float64
}

func (l *landscape) roughProfile(i int, estimate point, d dome) profile {
	cutoff := cutoffWith(d.wobble.deviation(i), d.shape.deviation(i))
	w := roughWalk{walk: walk{l, i, estimate, d.axes[i], d.shape.deviation(i) * d.spans[i], cutoff}, dome: d}
	curvature := d.shape.inverse().outer()
	for j := range curvature {
		curvature[i][j], curvature[j][i] = 0, 0
	}
	w.across = shapeOf(curvature, func(bend float64) float64 { return max(bend, 1e-12) })[:len(curvature)-1]
	for _, direction := range w.across {
		direction[i] = 0
	}
	p := profile{cutoff: cutoff}
	w.narrowing = slices.Repeat([]float64{1}, len(w.across))
	middle := w.hold(estimate.x)
	for k, direction := range []int{-1, 1} {
		w.narrowing = slices.Repeat([]float64{1}, len(w.across))
		p.sides[k] = w.side(direction)
	}
	p.sides[1].points = append([]point{middle}, p.sides[1].points...)
	w.smooth(&p)
	return p
}

func (w *roughWalk) side(direction int) side {
	const mostSteps, evenSteps, longest, farthest, mostHalvings = 30, 5, 0.8, 20, 6
	i, floor := w.setting, w.dome.height-w.cutoff-1-w.dome.noise/2
	covariance := w.dome.shape.covariance(i)
	s, last, length, lowInARow := side{end: EndOpen}, w.estimate, min(stride*w.deviation, longest/2), 0
	halvings := 0
	for step := 0; step < mostSteps && lowInARow < 2 && !w.beyond(last.x[i], farthest); step++ {
		if last.x[i] == w.bound(direction) {
			s.end, s.limit = EndBound, last.x[i]
			break
		}
		value := w.next(last.x[i], length, direction)
		from := w.dome.offset(last.x)
		guess := plus(from, (w.dome.offset(moved(last.x, i, value))[i]-from[i])/covariance[i], covariance)
		p := w.hold(moved(w.dome.place(guess), i, value))
		switch {
		case p.height < floor-2*w.cutoff && lowInARow == 0 && halvings < mostHalvings:
			length, halvings = length/2, halvings+1
			continue
		case !p.possible() && value == w.bound(direction):
			s.end, s.limit = EndBound, value
			return s
		case !p.possible():
			s.end, s.limit = EndFailure, last.x[i]
			return s
		case p.height < floor:
			lowInARow++
		case len(s.points) >= evenSteps-1 && halvings < 2:
			lowInARow, length = 0, min(1.5*length, longest)
		default:
			lowInARow = 0
		}
		s.points, last = append(s.points, p), p
	}
	switch {
	case lowInARow == 2:
		s.end, s.limit = EndData, last.x[i] // until the smoothed curve says better
	case s.end == EndOpen && !w.beyond(w.bound(direction), 1):
		s.end, s.limit = EndBound, w.bound(direction)
	}
	return s
}

// freshRuns measure the height of each point of a rough profile.
const freshRuns = 3

// hold moves the other settings to the ridge, and measures its height with fresh runs: those that chose the place would flatter it.
func (w *roughWalk) hold(x []float64) point {
	const mostMoves = 3
	i, offset := w.setting, w.dome.offset(x)
	place := func(offset []float64) []float64 { return moved(w.dome.place(offset), i, x[i]) }
	reach := math.Sqrt(clearDrop(w.dome.noise))
	for move := 0; move < mostMoves && len(w.across) > 0; move++ {
		places := [][]float64{place(offset)}
		for k, direction := range w.across {
			places = append(places, place(plus(offset, -reach/w.narrowing[k], direction)), place(plus(offset, reach/w.narrowing[k], direction)))
		}
		runs, z, gain := w.atAll(places...), make([]float64, len(w.across)), 0.0
		for k := range z {
			down, up := runs[1+2*k].height, runs[2+2*k].height
			bend := finiteOr((2*runs[0].height-down-up)/(reach*reach), 1)
			step := min(max(finiteOr((up-down)/(2*reach*max(bend, 0.7)), 0), -2*reach), 2*reach)
			z[k], gain = step/w.narrowing[k], gain+max(bend, 1)*step*step/2
			w.narrowing[k] *= math.Pow(min(max(bend, 0.4), 16), 0.25) // only half way, since the bend is noisy
		}
		offset = w.dome.offset(place(plus(offset, 1, w.across.along(z))))
		if gain < clearDrop(w.dome.noise)/4 {
			break
		}
	}
	p := point{x: place(offset)}
	places := make([][]float64, freshRuns)
	for k := range places {
		// A shift too small to matter still changes the resampling, and so the noise.
		shake := 0.02 * float64(k-1)
		if len(w.across) == 0 {
			places[k] = w.dome.place(plus(offset, shake, w.dome.shape[0]))
		} else {
			places[k] = place(plus(offset, shake/w.narrowing[0], w.across[0]))
		}
	}
	runs := w.atAll(places...)
	for _, run := range runs {
		p.height += run.height / freshRuns
	}
	if p.height > w.dome.height-3*w.cutoff {
		w.variances = append(w.variances, math.Pow(roughnessOf(runs, func(int) []float64 { return []float64{1} }), 2))
	}
	return p
}

// smooth draws a curve through the points by local parabolas, and reads the interval from it.
func (w *roughWalk) smooth(p *profile) {
	const pieces = 80
	i, points := w.setting, slices.DeleteFunc(p.points(), func(q point) bool { return !q.possible() })
	p.top = w.dome.height
	if len(points) < 3 {
		p.sides[0].end, p.sides[1].end, p.sides[0].limit, p.sides[1].limit = EndFailure, EndFailure, w.estimate.x[i], w.estimate.x[i]
		return
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.x[i], b.x[i]) })
	var places, heights []float64
	for _, q := range points {
		places, heights = append(places, w.axis.coordinate(q.x[i])), append(heights, q.height-w.dome.height)
	}
	noise := finiteOr(math.Sqrt(linalg.Sum(w.variances)/float64(len(w.variances))), w.dome.noise)
	smoothed, peak := newSmoother(places, heights, noise/math.Sqrt(freshRuns)), 0
	for k := range pieces + 1 {
		v := places[0] + (places[len(places)-1]-places[0])*float64(k)/pieces
		p.curve = append(p.curve, [2]float64{w.axis.value(v), w.dome.height + finiteOr(smoothed.at(v), slices.Min(heights))})
		if p.curve[k][1] > p.curve[peak][1] {
			peak = k
		}
	}
	p.top = p.curve[peak][1]
	floor := p.top - w.cutoff
	for k, direction := range []int{-1, 1} {
		at := k * pieces
		if p.curve[at][1] >= floor {
			continue
		}
		for p.curve[at-direction][1] < floor {
			at -= direction
		}
		outside, inside := p.curve[at], p.curve[at-direction]
		p.sides[k].end, p.sides[k].limit = EndData, inside[0]+(outside[0]-inside[0])*(inside[1]-floor)/(inside[1]-outside[1])
	}
}

// smoother fits a parabola about each place through the nearer points. Those far
// below the top count for little, since they are noisier and the curve is steep there.
type smoother struct {
	places, heights, trust []float64
	neighbours             int
}

// newSmoother takes as many neighbours as still let the curve pass within the noise of the points.
func newSmoother(places, heights []float64, noise float64) smoother {
	const fewest, trustedDepth, slack = 4, 3, 1.2
	s, top := smoother{places: places, heights: heights}, slices.Max(heights)
	for _, height := range heights {
		s.trust = append(s.trust, trust(top-height, trustedDepth+2*noise))
	}
	for s.neighbours = len(places); s.neighbours > fewest; s.neighbours-- {
		misses := make([]float64, len(places))
		for k, place := range places {
			misses[k] = s.trust[k] * (s.at(place) - heights[k])
		}
		if linalg.Dot(misses, misses) <= slack*noise*noise*linalg.Dot(s.trust, s.trust) {
			break
		}
	}
	return s
}

func (s smoother) at(v float64) float64 {
	const margin = 1.3
	distances := make([]float64, len(s.places))
	for k, place := range s.places {
		distances[k] = math.Abs(place - v)
	}
	radius := margin * slices.Sorted(slices.Values(distances))[s.neighbours-1]
	var rows [][]float64
	var values []float64
	for k, place := range s.places {
		weight := s.trust[k] * math.Pow(max(1-math.Pow(distances[k]/radius, 3), 0), 1.5) // the root of the tricube
		rows, values = append(rows, scaled(quadraticTerms((place-v)/radius), weight)), append(values, weight*s.heights[k])
	}
	coefficients, _ := regress(rows, values)
	const mostOvershoot = 0.1
	return min(coefficients[0], slices.Max(s.heights)+mostOvershoot)
}
