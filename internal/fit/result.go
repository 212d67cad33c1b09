package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// Result is the outcome of a fit.
type Result struct {
	LogLikelihood float64 `json:"log_likelihood"`
	// Parameters has an entry for each of Keys, which are as they were asked for.
	Parameters map[string]*Parameter `json:"parameters"`
	Keys       []string              `json:"keys"`
	Converged  bool                  `json:"converged"`
	// Start is the log-likelihood before the fit, or nil if the filter failed there.
	Start *float64 `json:"start_log_likelihood"`
	// SamplingError is the standard deviation of the log-likelihood over the filter's random numbers.
	SamplingError float64 `json:"sampling_error"`
	Filter        string  `json:"filter"`
	Runs          int     `json:"runs"`
	// Warnings say what is wrong with the fit as a whole, and Notes are those of a run with its settings.
	Warnings []string `json:"warnings"`
	Notes    []string `json:"notes"`
	// Check is nil if the fit was cut short before it had an estimate.
	Check *Check `json:"check"`
}

// Parameter is the estimate of one setting.
type Parameter struct {
	Value float64 `json:"value"`
	// Low and High end the 95% interval. Each is nil where the interval is open, or was not found.
	Low     *float64 `json:"low"`
	High    *float64 `json:"high"`
	LowEnd  End      `json:"low_end,omitempty"`
	HighEnd End      `json:"high_end,omitempty"`
	// Determined is false if the readings leave the value open, and if there is no profile to tell.
	Determined bool     `json:"determined"`
	AtBound    bool     `json:"at_bound"`
	Remark     string   `json:"remark,omitempty"`
	Label      string   `json:"label"`
	Start      float64  `json:"start"`
	Truth      *float64 `json:"truth,omitempty"`
	// Rounded is the value without the digits that make no difference. Setting Paths to it applies the fit.
	Rounded float64    `json:"rounded"`
	Paths   [][]string `json:"paths"`
	Profile *Profile   `json:"profile"`
}

// Profile holds pairs of a setting's value and the log-likelihood there less the highest, by ascending value.
type Profile struct {
	Points [][2]float64 `json:"points"`
	// Curve is smoothed from the points, if they are rough.
	Curve [][2]float64 `json:"curve,omitempty"`
	// Cutoff is how far the profile falls at the interval's ends.
	Cutoff float64 `json:"cutoff"`
}

func (p *Problem) result(s *search, first point, checked *checkedRun) *Result {
	r := &Result{
		LogLikelihood: s.top.height, Parameters: map[string]*Parameter{}, Keys: []string{}, Converged: s.converged && !s.walled,
		Filter: p.label, Runs: s.runs, Notes: append([]string{}, p.notes...),
	}
	if s.sampling != exact {
		r.SamplingError = s.noise
	}
	if first.possible() {
		r.Start = &first.height
	}
	if checked != nil {
		r.Check, r.Notes = checked.check, append(r.Notes, checked.notes...)
	}
	for i, c := range p.chosen {
		value := s.top.x[i]
		estimate := &Parameter{Value: value, Rounded: value, Label: c.Label, Start: c.Value, Truth: c.Truth, Paths: c.Paths}
		if s.resting != nil {
			estimate.AtBound, estimate.Rounded = s.resting[i], s.clamp(i, rounded(value, s.widths[i]))
		}
		if i < len(s.profiles) {
			estimate.takeProfile(&s.profiles[i], i, s.top)
		}
		r.Keys, r.Parameters[c.name] = append(r.Keys, c.name), estimate
	}
	for i := range s.profiles {
		r.Parameters[r.Keys[i]].Remark = r.remark(s, i)
	}
	r.Warnings = warnings(s, r.Keys)
	return r
}

// rounded keeps four digits, or as many more as reach a hundredth of the width.
func rounded(value, width float64) float64 {
	digits := min(max(math.Ceil(math.Log10(math.Abs(value)/width))+2, 4), 17)
	value, _ = strconv.ParseFloat(strconv.FormatFloat(value, 'g', int(finiteOr(digits, 17)), 64), 64)
	return value
}

func (e *Parameter) takeProfile(p *profile, i int, estimate point) {
	e.Profile = &Profile{Cutoff: p.cutoff, Points: [][2]float64{}}
	points := p.points()
	if p.curve == nil {
		points = append(points, estimate)
	}
	for _, q := range points {
		if q.possible() {
			e.Profile.Points = append(e.Profile.Points, [2]float64{q.x[i], q.height - p.top})
		}
	}
	slices.SortFunc(e.Profile.Points, func(a, b [2]float64) int { return cmp.Compare(a[0], b[0]) })
	for _, place := range p.curve {
		e.Profile.Curve = append(e.Profile.Curve, [2]float64{place[0], place[1] - p.top})
	}
	e.LowEnd, e.HighEnd = p.sides[0].end, p.sides[1].end
	open := e.LowEnd == EndOpen || e.HighEnd == EndOpen
	e.Determined = !open && (e.LowEnd == EndData || e.HighEnd == EndData)
	// Where a flat profile breaks off says more of the arithmetic than of the readings.
	if e.LowEnd != EndOpen && !(open && e.LowEnd == EndFailure) {
		e.Low = new(min(p.sides[0].limit, e.Value))
	}
	if e.HighEnd != EndOpen && !(open && e.HighEnd == EndFailure) {
		e.High = new(max(p.sides[1].limit, e.Value))
	}
}

// remark says in a sentence what is unusual about one estimate.
func (r *Result) remark(s *search, i int) string {
	name := r.Keys[i]
	e := r.Parameters[name]
	switch partners := r.partners(s, i); {
	case !e.Determined && partners != nil:
		return fmt.Sprintf("The data do not determine %s: a change in it is made up for by %s. Hold one of them fixed.", name, strings.Join(partners, " and "))
	case !e.Determined && !slices.ContainsFunc(e.Profile.Points, func(place [2]float64) bool { return math.Abs(place[1]) > 1e-6 }):
		return fmt.Sprintf("The data do not determine %s: it has no effect on the likelihood.", name)
	case !e.Determined && e.LowEnd == EndData:
		return fmt.Sprintf("The data do not determine %s: they say only that it is above %.4g.", name, *e.Low)
	case !e.Determined && e.HighEnd == EndData:
		return fmt.Sprintf("The data do not determine %s: they say only that it is below %.4g.", name, *e.High)
	case !e.Determined:
		return fmt.Sprintf("The data do not determine %s: every value that was tried fits about as well.", name)
	case e.AtBound:
		bound := s.low[i]
		if s.high[i]-e.Value < e.Value-bound {
			bound = s.high[i]
		}
		return fmt.Sprintf("The estimate of %s is on its bound of %g, so its interval has one side and is approximate.", name, bound)
	case e.LowEnd == EndFailure || e.HighEnd == EndFailure:
		return fmt.Sprintf("The interval of %s ends where the filter fails, and the data may allow more.", name)
	case e.LowEnd == EndBound:
		return fmt.Sprintf("The interval of %s reaches its bound of %g.", name, *e.Low)
	case e.HighEnd == EndBound:
		return fmt.Sprintf("The interval of %s reaches its bound of %g.", name, *e.High)
	}
	return ""
}

// partners names the other undetermined settings that had to move far to keep one's profile up.
func (r *Result) partners(s *search, i int) (names []string) {
	const far = 2 // widths
	p := &s.profiles[i]
	for j := range s.profiles {
		follows := func(q point) bool { return q.height > p.top-p.cutoff && math.Abs(q.x[j]-s.top.x[j]) > far*s.widths[j] }
		if j != i && !r.Parameters[r.Keys[j]].Determined && slices.ContainsFunc(p.points(), follows) {
			names = append(names, r.Keys[j])
		}
	}
	return names
}

// tooNoisy is a sampling error of the log-likelihood at which intervals can no longer be read from it.
const tooNoisy = 3

func warnings(s *search, keys []string) []string {
	list := []string{}
	stop := "it was stopped"
	if errors.Is(s.stopped, errOutOfRuns) {
		stop = fmt.Sprintf("it reached its limit of %d runs", s.mostRuns)
	}
	switch {
	case s.stopped != nil && !s.converged:
		list = append(list, fmt.Sprintf("The fit has not converged: %s. These are the best values so far; start from them to go on.", stop))
	case s.stopped != nil:
		list = append(list, fmt.Sprintf("The fit found its estimate, but %s before it had every interval.", stop))
	case s.vanished() != nil:
		var names []string
		for _, i := range s.vanished() {
			names = append(names, keys[i])
		}
		return append(list, fmt.Sprintf("The fit has not converged: with %s near 0 the model matches some readings exactly, and the likelihood grows without limit. Give a lower bound.",
			strings.Join(names, " and ")))
	case s.walled:
		list = append(list, "The fit has not converged: the likelihood rises up to where the filter fails. Bound the settings, or choose another filter.")
	case !s.converged:
		list = append(list, "The fit has not converged: the likelihood was still rising, or has several peaks. Start again from these values, bound them, or fit fewer.")
	}
	if s.rough && s.sampling != particles {
		list = append(list, fmt.Sprintf("The log-likelihood jumps by about %.2g at the least change of a setting, as it does when a filter loses track. Tune the filter before you trust the fit.", s.noise))
	} else if s.rough && s.noise > tooNoisy {
		list = append(list, fmt.Sprintf("Other random numbers change the log-likelihood by about %.2g, so the estimates and intervals are rough. Give the filter more members.", s.noise))
	} else if slices.ContainsFunc(s.profiles, func(p profile) bool { return p.cutoff > 2*usualCutoff }) {
		list = append(list, "Other random numbers move an estimate more than the readings' own uncertainty does, and its interval is widened for that. Give the filter more members.")
	}
	return list
}
