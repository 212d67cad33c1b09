package experiment

import (
	"fmt"
	"slices"
)

// A note is a whole sentence about something that was guessed, skipped or
// approximated, or that will not do what its author is likely to expect. Every
// note reaches stderr, the JSON of a run and the page.

// note records what Resolve finds on its way.
func (e *Experiment) note(format string, args ...any) {
	e.notes = append(e.notes, fmt.Sprintf(format, args...))
}

// reviews look over a resolved experiment, and only when its notes are wanted.
// The page wants them at every live change, so each takes milliseconds at most.
var reviews = []func(*Experiment) []string{
	(*Experiment).tableNotes,
	(*Experiment).unknownNotes,
	(*Experiment).modelNotes,
	(*Experiment).stepNotes,
	(*Experiment).sensorNotes,
	(*Experiment).hiddenColumnNotes,
	(*Experiment).methodNotes,
	(*Experiment).unitNotes,
}

// SettingNotes lists the notes that hold however long the run goes on.
func (e *Experiment) SettingNotes() []string {
	all := slices.Clone(e.notes)
	for _, review := range reviews {
		all = append(all, review(e)...)
	}
	notes := []string{}
	for _, note := range all {
		if !slices.Contains(notes, note) {
			notes = append(notes, note)
		}
	}
	return notes
}

// Notes lists the notes of a run that stops at its duration.
func (e *Experiment) Notes() []string {
	notes := e.SettingNotes()
	if e.BurnIn > 0 && e.BurnIn >= e.Duration {
		notes = append(notes, fmt.Sprintf("The burn-in (%g) covers the whole run (%g), so there are no time means. Lower it with --set burn_in=0.", e.BurnIn, e.Duration))
	}
	last := len(e.Events) - 1
	if last >= 0 && e.data == nil && e.Events[last].Step > e.Steps() {
		notes = append(notes, fmt.Sprintf("The last event is at t = %.6g, after the run ends at %g. Reach it with a longer --set duration.",
			e.At(e.Events[last].Step).Time, e.Duration))
	}
	return notes
}

func (e *Experiment) tableNotes() []string {
	if e.data == nil {
		return nil
	}
	notes := slices.Concat(e.data.series.Notes, e.stepsNote())
	if e.Observations.Mode == ModeContinuous {
		notes = append(notes, fmt.Sprintf("Observations are continuous, so each row's variance is divided by dt (%g). "+
			"For single measurements, set observations.mode to discrete.", e.Dt))
	}
	if e.dropoutIgnored {
		notes = append(notes, "observations.dropout does not apply to a table, so every row is used.")
	}
	if slices.ContainsFunc(e.Events, func(event Event) bool { return event.Kick > 0 }) {
		notes = append(notes, "A run on a table has no truth, so its kicks do nothing.")
	}
	return notes
}

func (e *Experiment) methodNotes() (notes []string) {
	for _, filter := range e.AllFilters() {
		method := filter.Description()
		if method.Perfect && e.Believed.Shape.NoiseRank > 0 {
			notes = append(notes, method.Title+" takes the model to be perfect, so it leaves the model's noise out, and its spread rests on its background scale.")
		}
		if filter.Members() > 0 && filter.Method != "free" && e.priorOverError() > widestSampled {
			notes = append(notes, fmt.Sprintf("The prior's variance is %.0g times the readings'. Filters with members lose digits beyond %.0g, "+
				"so their spreads may be wrong. Narrow the prior, or use kalman, ekf or ukf.", e.priorOverError(), widestSampled))
		}
	}
	return notes
}

const widestSampled = 1e14

// priorOverError compares the widest variance of a Gaussian prior with that of plain readings. It is 0 in any other case.
func (e *Experiment) priorOverError() float64 {
	if len(e.Prior.Variance) == 0 || e.Observations.Sensors != nil || e.Observations.Mode == ModeNone || e.Observations.Variance == 0 {
		return 0
	}
	return slices.Max(e.Prior.Variance) / e.Observations.Variance
}
