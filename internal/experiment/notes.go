package experiment

import (
	"fmt"
	"slices"
)

// Notes says what the table's reader skipped, reordered or worked out, and which
// settings will not do what their author is likely to expect.
func (e *Experiment) Notes() (notes []string) {
	note := func(when bool, format string, args ...any) {
		if when {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	if e.data != nil {
		notes = slices.Clone(e.data.series.Notes)
		note(e.Observations.Mode == ModeContinuous,
			"Observations are continuous, so each row's variance is divided by dt (%g). For single measurements, set observations.mode to discrete.", e.Dt)
		note(e.dropoutIgnored, "observations.dropout does not apply to a table, so every row is used.")
		note(slices.ContainsFunc(e.Events, func(event Event) bool { return event.Kick > 0 }), "A run on a table has no truth, so its kicks do nothing.")
	}
	note(e.BurnIn > 0 && e.BurnIn >= e.Duration,
		"The burn-in (%g) covers the whole run (%g), so there are no time means. Lower it with --set burn_in=0.", e.BurnIn, e.Duration)
	if last := len(e.Events) - 1; last >= 0 && e.data == nil {
		note(e.Events[last].Step > e.Steps(), "The last event is at t = %.6g, after the run ends at %g. Reach it with a longer --set duration.",
			e.At(e.Events[last].Step).Time, e.Duration)
	}
	return notes
}
