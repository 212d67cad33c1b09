package experiment

import (
	"fmt"
	"slices"

	"github.com/filterscope/filterscope/internal/models"
)

// unitNotes warns where a method weighs the variables by their bare numbers, and the prior shows that their units do not suit that.
func (e *Experiment) unitNotes() (notes []string) {
	const farApart = 1e4 // in variance
	layout := e.Layout()
	if layout.Geometry != models.Point || e.Prior.Mean == nil {
		return nil
	}
	_, variances := e.priorMoments()
	positive := slices.DeleteFunc(slices.Clone(variances), func(variance float64) bool { return variance == 0 })
	if len(positive) == 0 {
		return nil
	}
	least, most := slices.Min(positive), slices.Max(positive)
	narrow, wide := layout.Name(slices.Index(variances, least)), layout.Name(slices.Index(variances, most))
	for _, filter := range e.AllFilters() {
		title, v := filter.Description().Title, filter.Params
		switch {
		case v.Has("background") && v.Choice("background") == "identity":
			scale, name, variance := v.Float("scale"), wide, most
			if scale/least > most/scale {
				name, variance = narrow, least
			}
			if max(scale/variance, variance/scale) > farApart/10 {
				notes = append(notes, fmt.Sprintf("%s does not use the prior's variances. It gives every variable a variance of %g, its scale, where the prior gives %s %g. "+
					"Choose a scale and units that suit every variable, or use ienks.", title, scale, name, variance))
			}
		case most < farApart*least:
		// An adaptive rank keeps one direction more than matters, so it loses neither of two variables.
		case v.Has("rank") && v.Int("rank") < layout.Size, v.Has("tolerance") && layout.Size > 2:
			notes = append(notes, fmt.Sprintf("%s keeps the directions with the most variance, whatever their units, so it may lose the uncertainty in %s (%g) beside that in %s (%g). "+
				"Rescale the variables, or use a filter of full rank.", title, narrow, least, wide, most))
		}
	}
	return notes
}
