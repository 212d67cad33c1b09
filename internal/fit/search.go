package fit

import (
	"math"
	"slices"
)

// sampling says how a filter's random numbers enter its likelihood.
type sampling int

const (
	exact     sampling = iota // it has none
	members                   // fixed ones leave it smooth, unless the filter loses track
	particles                 // resampling leaves it rough
)

// search finds the top of a landscape, and then each setting's profile.
type search struct {
	*landscape
	sampling sampling
	// onStage is told of the setting whose profile begins, or of −1 when the top is sought.
	onStage func(setting int)
	// onTop is told of each estimate, before its profiles, and says whether the model fails its check there.
	onTop func(point) (misfits bool)

	widths    []float64
	top       point
	converged bool
	walled    bool   // the filter fails right beside the top
	resting   []bool // on a bound
	rough     bool
	noise     float64 // the sampling error of the log-likelihood
	profiles  []profile
	profile   func(setting int) profile
}

// run starts again whenever a profile comes upon higher ground. It leaves what it has if the landscape stops.
func (s *search) run(start point) {
	const mostStarts = 5
	first, combed := start, false
	for range mostStarts {
		s.onStage(-1)
		s.profiles, s.noise, s.rough, s.walled = nil, 0, false, false
		s.findTop(start)
		if s.stopped != nil {
			s.top, s.converged, s.resting = s.best, false, nil
			return
		}
		if !s.top.possible() {
			return
		}
		if s.vanished() != nil {
			s.top, s.converged, s.resting = s.best, false, nil
			return
		}
		// A model that does not fit may have been left on the wrong peak.
		if s.onTop(s.top) && !combed {
			combed, start = true, s.otherPeak(first)
			if start.height > s.top.height+s.luck() {
				continue
			}
		}
		higher, found := s.followProfiles()
		if !found {
			s.shareRidges()
			return
		}
		start = higher
	}
	s.top, s.converged, s.resting, s.profiles = s.at(start.x), false, nil, nil
}

// luck is how far the highest of many runs may lie above the estimate without being a better one.
func (s *search) luck() float64 {
	if s.sampling == particles {
		return clearDrop(2 * s.noise)
	}
	return clearDrop(0)
}

// otherPeak combs about the estimate and about the start, since a wrong peak may have drawn the other settings far off.
func (s *search) otherPeak(first point) point {
	const tolerance = 1e-3
	best := s.top
	for i, value := range first.x {
		if s.low[i] == 0 && !s.narrow(i) {
			continue // a variance or an amplitude, whose peak is wide
		}
		best = highest(best, s.comb(s.top, i, value))
		if s.sampling != particles {
			fresh := s.comb(first, i, value)
			fresh, _ = s.climb(fresh, s.firstWidths(fresh.x), s.every(), tolerance)
			best = highest(best, fresh)
		}
	}
	return best
}

// vanished lists the settings that have shrunk to next to nothing while the likelihood went on rising.
func (s *search) vanished() (settings []int) {
	const nothing = 1e-20
	for i, value := range s.top.x {
		if value > 0 && value < nothing*s.size[i] && s.widths != nil && s.widths[i] < nothing*s.size[i] {
			settings = append(settings, i)
		}
	}
	return settings
}

func (s *search) roughness(p point) float64 {
	if s.sampling == particles {
		return max(s.samplingNoise(p), 2*smoothBelow)
	}
	return s.jaggedness(p)
}

func (s *search) findTop(p point) {
	const worthMoving = 1
	p = s.scan(p, s.every(), worthMoving+3*max(finiteOr(s.roughness(p), 0), 0))
	s.top = p
	if !p.possible() {
		return
	}
	s.keepSigns(p)
	s.widths = s.firstWidths(p.x)
	noise := s.roughness(p)
	if noise > smoothBelow {
		p = s.approach(p, s.widths, s.roughness)
		noise = s.roughness(p)
	}
	if noise <= smoothBelow {
		p = s.climbSmooth(p)
		noise = s.roughness(p)
	}
	s.rough = noise > smoothBelow
	if s.rough {
		s.settleRough(p, noise)
	} else {
		s.settleSmooth(p)
	}
}

// climbSmooth scans again at each top, since a setting may have been left on a plateau.
func (s *search) climbSmooth(p point) point {
	const mostClimbs, tolerance, worthClimbing = 5, 1e-7, 1e-3
	for range mostClimbs {
		p, s.converged = s.climb(p, s.widths, s.every(), tolerance)
		higher := s.scan(p, s.every(), worthClimbing)
		if higher.height <= p.height {
			return p
		}
		p = higher
	}
	s.converged = false
	return p
}

func (s *search) settleSmooth(p point) {
	s.top, s.resting = s.toBounds(p, s.widths)
	around := s.survey(s.top, s.widths, s.every())
	s.walled = around.walled
	wobble := shape{make([]float64, len(p.x))}
	if s.sampling != exact {
		s.noise, wobble = s.samplingNoise(s.top), s.samplingWobble(around)
	}
	s.profile = func(i int) profile {
		return s.smoothProfile(i, s.top, around, s.widths, cutoffWith(wobble.deviation(i), around.shape.deviation(i)))
	}
}

func (s *search) settleRough(p point, noise float64) {
	const mostCharts = 3
	var d dome
	for range mostCharts {
		d, s.converged = s.settle(p, s.widths, noise)
		next := s.at(d.place(d.top))
		if s.converged || next.height < p.height-clearDrop(noise) {
			break
		}
		p, noise = next, s.roughness(next)
	}
	x := d.place(d.top)
	s.noise, s.walled, s.resting = noise, false, make([]bool, len(x))
	for i := range x {
		const rounding = 1e-9
		for _, bound := range []float64{s.low[i], s.high[i]} {
			if math.Abs(x[i]-bound) <= rounding*s.widths[i] {
				x[i], s.resting[i] = bound, true
			}
		}
	}
	s.top = s.at(x)
	if !s.top.possible() && slices.Contains(s.resting, true) {
		const justShort = 1e-6
		s.top = s.at(d.place(scaled(d.top, 1-justShort)))
	}
	if s.top.height < p.height-5*clearDrop(noise) {
		s.top, s.converged, s.walled, s.resting = p, false, !s.top.possible(), make([]bool, len(x))
	}
	s.profile = func(i int) profile { return s.roughProfile(i, s.top, d) }
}

// followProfiles stops at the first profile that rises clearly above the estimate, and returns its highest point.
func (s *search) followProfiles() (higher point, found bool) {
	for i := range s.top.x {
		s.onStage(i)
		p := s.profile(i)
		if s.stopped != nil {
			return higher, false
		}
		higher = highest(s.top, p.points()...)
		if s.rough {
			found = p.top-p.heightAt(s.top.x[i]) > usualCutoff/2+s.noise
			higher = highest(p.points()[0], p.points()...)
		} else {
			found = higher.height > s.top.height+0.01
		}
		if found {
			return s.at(higher.x), true
		}
		s.profiles = append(s.profiles, p)
	}
	return higher, false
}

// shareRidges opens the intervals of the settings that follow an undetermined one, if its profile has
// carried them beyond their own ends or to many times their size. One walk can lose a ridge that another kept to.
func (s *search) shareRidges() {
	const manyTimes = 5
	for i, p := range slices.Clone(s.profiles) {
		if p.sides[0].end != EndOpen && p.sides[1].end != EndOpen {
			continue
		}
		for _, q := range p.points() {
			for _, j := range s.every(i) {
				own, shift, ratio := &s.profiles[j].sides[0], q.x[j]-s.top.x[j], q.x[j]/s.top.x[j]
				if shift > 0 {
					own = &s.profiles[j].sides[1]
				}
				beyond := shift/(own.limit-s.top.x[j]) > 1.5
				rescaled := math.Abs(shift) > 3*s.widths[j] && own.limit*s.top.x[j] > 0 && (ratio > manyTimes || ratio < 1.0/manyTimes)
				if own.end == EndData && q.height > p.top-p.cutoff/2 && (beyond || rescaled) {
					own.end = EndOpen
				}
			}
		}
	}
}

// heightAt reads a rough profile's curve at the nearest value above.
func (p *profile) heightAt(value float64) float64 {
	for _, place := range p.curve {
		if place[0] >= value {
			return place[1]
		}
	}
	return p.top
}
