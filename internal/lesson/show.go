package lesson

import (
	"maps"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/score"
)

// Show says how the page presents a step's run. Empty fields mean the page's defaults.
type Show struct {
	View    string   `json:"view,omitempty"`
	Options []string `json:"options,omitempty"` // buttons of the view's toolbar
	Plot    string   `json:"plot,omitempty"`
	Scale   string   `json:"scale,omitempty"`
	Span    string   `json:"span,omitempty"`
	Shade   string   `json:"shade,omitempty"` // the label of the filter whose spread lies under the errors
	Panel   string   `json:"panel,omitempty"` // the tab of settings to open beside the picture
	Speed   float64  `json:"speed"`
	// Pause is "start", or the phase of the first cycle at which to stop.
	Pause string `json:"pause,omitempty"`
}

// View is one of the page's pictures.
type View struct {
	Geometries []models.Geometry // of the models that have it; nil for all
	Options    []string
}

// Views mirrors static/js/views. A browser test keeps the two in step.
var Views = map[string]View{
	"attractor":   {[]models.Geometry{models.Point}, []string{"together", "apart", "whole", "follow"}},
	"ring":        {[]models.Geometry{models.Ring}, []string{"together", "apart", "state", "error", "round", "flat"}},
	"profile":     {[]models.Geometry{models.Line}, []string{"together", "apart", "state", "error"}},
	"spacetime":   {[]models.Geometry{models.Ring, models.Line}, []string{"estimate", "error", "both"}},
	"maps":        {[]models.Geometry{models.Grid}, []string{"estimate", "error", "spread", "both", "upper", "lower"}},
	"variables":   {},
	"sensors":     {},
	"position":    {[]models.Geometry{models.Point}, []string{"together", "apart", "whole", "follow"}},
	"scatter":     {nil, []string{"together", "apart", "whole", "follow"}},
	"correlation": {},
	"iterations":  {nil, []string{"state", "error"}},
	"density":     {nil, []string{"together", "apart"}},
	"histogram":   {},
	"lowrank":     {nil, []string{"modes", "eigenvalues", "history"}},
}

var (
	plots  = append(score.InstantNames[:], "inflation")
	pauses = []string{"start", "forecast", "observation", "analysis"}
)

func readShow(g group, e *experiment.Experiment) Show {
	g.allow("view", "options", "plot", "scale", "span", "shade", "panel", "speed", "pause")
	show := Show{
		View:  g.choice("view", slices.Sorted(maps.Keys(Views))),
		Plot:  g.choice("plot", plots),
		Scale: g.choice("scale", []string{"linear", "log"}),
		Span:  g.choice("span", []string{"recent", "whole"}),
		Shade: g.choice("shade", e.Labels()),
		Panel: g.choice("panel", []string{"filters", "model", "observations", "run"}),
		Speed: g.bounded("speed", param.Float, 1, 0.02, 100),
		Pause: g.choice("pause", pauses),
	}
	view := Views[show.View]
	if view.Geometries != nil && !slices.Contains(view.Geometries, e.Layout().Geometry) {
		g.fail("view", param.Errorf("", "the model %s has no %s view", e.Model.Name, show.View))
	}
	for _, choice := range [][2]string{{"view", show.View}, {"plot", show.Plot}} {
		if need := lacking(choice[1], e); need != "" {
			g.fail(choice[0], param.Errorf("", "%s needs %s, which this step does not have", choice[1], need))
		}
	}
	if g.has("options") {
		g.require("view")
	}
	options, positions := g.list("options")
	for _, position := range positions {
		show.Options = append(show.Options, options.choice(position, view.Options))
	}
	if show.Pause != "" && show.Pause != "start" && e.Observations.Mode == "none" {
		g.fail("pause", param.Errorf("", "a run without observations has no %s phase; use start", show.Pause))
	}
	return show
}

// lacking names what an experiment needs for a view or a plot, which the page would otherwise pass over in silence.
func lacking(picture string, e *experiment.Experiment) string {
	var lowRank, particles, inflates, iterates, densities bool
	specs := slices.Clone(e.Filters)
	if e.Reference != nil {
		specs = append(specs, *e.Reference)
	}
	for _, spec := range specs {
		method, _ := filters.Lookup(spec.Method) // the experiment is resolved
		lowRank, particles = lowRank || method.LowRank, particles || method.Particles
		inflates, iterates, densities = inflates || method.Inflates, iterates || method.Iterates, densities || method.Densities != nil
	}
	among := func(pictures ...string) bool { return slices.Contains(pictures, picture) }
	switch {
	case among("lowrank", "rank", "outside") && !lowRank:
		return "a low-rank filter"
	case among("inflation") && !inflates:
		return "a filter that chooses its inflation"
	case among("iterations") && !iterates:
		return "a method that iterates"
	case among("density") && (!densities || e.Layout().Size-e.Layout().Estimated < 2):
		return "a rank histogram filter and two or more variables"
	case among("ess") && !particles:
		return "a particle filter"
	case among("mean_error", "cov_error") && e.Reference == nil:
		return "a reference filter"
	case (among("rmse", "outside") || among("histogram") && !particles) && !e.HasTruth():
		return "a simulated truth"
	case among("innovation") && e.Observations.Mode == "none":
		return "observations"
	case among("sensors") && len(e.DescribeSensors().Plotted) == 0:
		return "a table, or sensors that are formulas"
	case among("position") && e.DescribeSensors().Plane == nil:
		return "a sensor of range or bearing"
	case among("scatter", "correlation") && e.Layout().Size < 2:
		return "two or more variables"
	}
	return ""
}
