package score

import (
	"fmt"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// Advice names only settings that the method declares and that can help on this
// model, so a new method gets its advice from its description.

// Subject is the filter that a card is about.
type Subject struct {
	Settings *experiment.Experiment
	Params   param.Values
}

// setting is the value of a numeric parameter, or 0 if the method has none such.
func (s Subject) setting(name string) float64 {
	switch value := s.Params[name].(type) {
	case int:
		return float64(value)
	case float64:
		return value
	}
	return 0
}

func (s Subject) spatial() bool { return s.Settings.Layout().Geometry != models.Point }

func (s Subject) localised() bool { return s.spatial() && s.setting("radius") > 0 }

// remedies gathers what may be tried, the likeliest first.
type remedies []string

func (r *remedies) add(applies bool, remedy string) {
	if applies {
		*r = append(*r, remedy)
	}
}

func (r remedies) sentence() string {
	const most = 3
	r = r[:min(len(r), most)]
	if len(r) == 1 {
		return sentence(r[0])
	}
	return sentence(strings.Join(r[:len(r)-1], ", ") + ", or " + r[len(r)-1])
}

// canRaise reports whether the method has a setting, and it is below the top of its usual range.
func (d diagnosis) canRaise(name string) bool {
	spec, declared := param.Find(d.method.Params, name)
	return declared && (spec.Slider[1] == 0 || d.setting(name) < spec.Slider[1])
}

// blindness names what keeps the filter from correcting its error at all, whatever its spread. It is "" if nothing does.
func (d diagnosis) blindness() string {
	var r remedies
	size, members := float64(d.Settings.Layout().Size), d.setting("members")
	canLocalise := d.spatial() && d.Params.Has("radius")
	// On the chaotic models here, errors grow along a third or more of all directions.
	const growingShare = 0.4
	switch {
	case d.localised():
		return ""
	case d.outside > 0.5:
		adaptive := d.Params.Has("tolerance")
		r.add(adaptive, "lower the tolerance")
		r.add(d.Params.Has("max_rank") && d.setting("max_rank") < size, "allow a higher rank")
		r.add(!adaptive, "raise the rank")
		r.add(canLocalise, "localise with a radius of a few sites")
		return "Most of the error lies outside its subspace. " + r.sentence()
	case members > 0 && members-1 < growingShare*size && !d.method.Particles && !d.method.LowRank:
		r.add(canLocalise, "localise with a radius of a few sites")
		r.add(true, "use more members")
		r.add(!canLocalise && d.spatial(), "choose a filter that localises")
		return fmt.Sprintf("Its %.0f members can correct only %.0f of the %.0f directions. %s", members, members-1, size, r.sentence())
	}
	return ""
}

// tuning lists the changes that make the filter doubt itself more, or see better.
func (d diagnosis) tuning() (r remedies) {
	if d.method.Particles {
		r.add(d.Params.Has("jitter") && d.setting("jitter") == 0, "add jitter")
		r.add(d.setting("jitter") > 0 && d.setting("jitter") < 1, "raise the jitter")
		r.add(true, "use more particles")
		r.add(d.setting("threshold") == 1, "resample less often")
		return r
	}
	// A radius is too wide if it takes in far more sites than the filter has directions to correct.
	reach, directions := 2*d.setting("radius"), d.setting("members")
	if d.Settings.Layout().Geometry == models.Grid {
		reach *= reach
	}
	if d.Params.Has("rank") {
		directions = d.setting("rank")
	}
	r.add(d.localised() && reach > 2*directions, "shorten the radius")
	r.add(d.Params.Has("iterations") && d.setting("lag") > 4, "shorten the window")
	r.add(d.canRaise("inflation"), "raise the inflation")
	r.add(d.canRaise("scale"), "raise the background scale")
	r.add(d.Params.Has("rank") && d.setting("rank") < float64(d.Settings.Layout().Size), "raise the rank")
	r.add(d.Params.Has("members"), "use more members")
	return r
}

func (d diagnosis) lostAdvice() string {
	blindness := d.blindness()
	if blindness != "" {
		return blindness
	}
	r := d.tuning()
	if len(d.Settings.Model.FilterParams) > 0 {
		return "Its model differs from the true one. " + append(remedies{"correct the filters' parameters"}, r...).sentence()
	}
	r.add(len(r) < 2, "observe more often")
	return r.sentence()
}

// misfitAdvice is for a table, where the model may be at fault as well as the filter.
func (d diagnosis) misfitAdvice() string {
	if d.Params.Has("scale") { // such a filter uses neither the prior's variance nor the model's noise as the others do
		return "Its background may be too narrow, or the model may not fit the data. Raise the background scale or the observation variance, and check the prior's mean."
	}
	if d.missedAtOnce {
		return "The very first readings lie far outside the prior. Move its mean or widen its variance, and check the units."
	}
	blindness := d.blindness()
	if blindness != "" {
		return blindness
	}
	r := remedies{"try more model noise", "a larger observation variance"}
	r.add(d.method.Particles && d.Params.Has("jitter") && d.setting("jitter") == 0, "some jitter")
	return "The model may not fit the data. " + r.sentence()
}

func (d diagnosis) starvedAdvice() string {
	const manyVariables = 20
	switch {
	case d.Params.Has("threshold") && d.setting("threshold")*d.setting("members") < fewestSurvivors:
		return "It never resamples in time. Raise the resampling threshold."
	case d.Settings.Layout().Size >= manyVariables:
		return "The particles needed grow exponentially with what is observed. Use an ensemble Kalman filter, or fewer or noisier observations."
	case d.lost && !d.Settings.HasTruth():
		return "No particle comes near the readings. " + d.misfitAdvice()
	case d.lost:
		return d.lostAdvice()
	}
	return "The readings are far sharper than its forecast. Use many more particles, a larger observation variance, or an ensemble Kalman filter."
}
