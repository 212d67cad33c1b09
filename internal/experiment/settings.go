package experiment

import (
	"slices"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// Values of observations.mode and observations.network.
const (
	ModeDiscrete   = "discrete"
	ModeContinuous = "continuous"
	ModeNone       = "none"

	NetworkAll         = "all"
	NetworkEquidistant = "equidistant"
	NetworkList        = "list"
	NetworkMoving      = "moving"
)

const (
	equationsModel = "equations"
	noReference    = "none"
	// hugeValue bounds the numbers that have no natural limit, so that their squares stay finite.
	hugeValue = 1e30
	mostSteps = 1e12
)

var runSettings = []param.Spec{
	{Name: "seed", Label: "Seed", Kind: param.Int, Default: 1, Min: 0, Max: 1e15, Slider: [2]float64{1, 100},
		Help: "Fixes every random draw: the same seed and settings give the same run."},
	{Name: "integrator", Label: "Integrator", Kind: param.Choice, Default: string(models.RK4), Choices: models.Integrators,
		Help: "How the equations are stepped forward, for the truth and the filters alike. Linear ones can be exact, and stiff ones need implicit."},
	{Name: "dt", Label: "Time step", Symbol: "Δt", Kind: param.Float, Default: 0.01, Min: 1e-12, Max: 1e12, Slider: [2]float64{0.001, 0.1}, Log: true,
		Help: "The model time that one step covers; too long a step makes the model blow up."},
	{Name: "duration", Label: "Duration", Symbol: "T", Kind: param.Float, Default: 20.0, Min: 0, Max: hugeValue, Slider: [2]float64{1, 1000}, Log: true,
		Help: "The model time that the run covers. A table of observations sets its own."},
	{Name: "endless", Label: "Run without end", Kind: param.Bool, Default: true,
		Help: "Lets a run on the page go on past its duration."},
	{Name: "forecast", Label: "Forecast", Kind: param.Float, Default: 0.0, Min: 0, Max: hugeValue, Slider: [2]float64{0, 100},
		Help: "How far a run on a table of observations goes past the last row, in model time."},
	{Name: "burn_in", Label: "Burn-in", Kind: param.Float, Default: 0.0, Min: 0, Max: hugeValue, Slider: [2]float64{0, 50}, Advanced: true,
		Help: "The model time at the start that the scores leave out, while the filters settle."},
	{Name: "compare_every", Label: "Steps between costly scores", Kind: param.Int, Default: 10, Min: 1, Max: 1e9, Slider: [2]float64{1, 50}, Advanced: true,
		Help: "CRPS, the rank histogram and the errors against the reference are computed once in this many steps. A multiple of the observation interval compares just after analyses only."},
	{Name: "pace", Label: "Pace", Kind: param.Float, Default: 1.0, Min: 1e-15, Max: hugeValue, Slider: [2]float64{0.1, 20}, Log: true, Advanced: true,
		Derived: "100 steps; a twelfth of a table",
		Help:    "The model time that passes per second on the page, at normal speed. It changes no result."},
}

var priorRankSetting = param.Spec{
	Name: "rank", Label: "Rank of the first guess", Kind: param.Int, Default: 1, Min: 1, Max: 2e9, Slider: [2]float64{1, 64},
	Derived: "2 for Lorenz-63, 13 for Lorenz-96",
	Help:    "The number of directions in which the Lorenz models' own first guess is uncertain.",
}

var observationSettings = []param.Spec{
	{Name: "mode", Label: "Observing", Kind: param.Choice, Default: ModeDiscrete, Choices: []string{ModeDiscrete, ModeContinuous, ModeNone}, Live: true,
		Help: "Discrete observations come every few steps. Continuous ones come at each step, with variance R/Δt."},
	{Name: "every", Label: "Steps between observations", Kind: param.Int, Default: 10, Min: 1, Max: 1e9, Slider: [2]float64{1, 100}, Live: true,
		Help: "The longer the wait, the further the forecast drifts before it is corrected."},
	{Name: "variance", Label: "Observation noise", Symbol: "R", Kind: param.Float, Default: 1.0, Min: 0, Max: hugeValue, Slider: [2]float64{0.001, 100}, Log: true, Live: true,
		Help: "The variance of each measurement's error."},
	{Name: "network", Label: "Sensors", Kind: param.Choice, Default: NetworkAll, Choices: []string{NetworkAll, NetworkEquidistant, NetworkList, NetworkMoving}, Live: true,
		Help: "Which variables are measured: all, some evenly spaced, those on a list, or evenly spaced ones that travel."},
	{Name: "count", Label: "Number of sensors", Symbol: "h", Kind: param.Int, Default: 1, Min: 1, Max: 2e9, Slider: [2]float64{1, 100}, Live: true,
		Derived: "half the variables",
		Help:    "How many evenly spaced variables are measured."},
	{Name: "speed", Label: "Sensor speed", Kind: param.Float, Default: 1.0, Min: -1e6, Max: 1e6, Slider: [2]float64{-20, 20}, Live: true,
		Help: "The number of sites that moving sensors pass per unit of model time."},
	{Name: "dropout", Label: "Dropout", Kind: param.Float, Default: 0.0, Min: 0, Max: 1, Live: true, Advanced: true,
		Help: "The chance that any one measurement goes missing."},
}

// completeKeys are the keys that a resolved experiment always has. Saved files
// are told from partial ones by having them all, so a new key must not join them.
var completeKeys = []string{
	"model", "integrator", "dt", "duration", "burn_in", "seed", "forecast", "compare_every", "endless", "pace",
	"prior", "observations", "filters", "reference",
}

// Settings describes the experiment's own single-valued keys, by dotted path.
func Settings() []param.Spec {
	return slices.Concat(runSettings, prefixed("prior.", priorRankSetting), prefixed("observations.", observationSettings...))
}

func prefixed(prefix string, specs ...param.Spec) []param.Spec {
	specs = slices.Clone(specs)
	for i := range specs {
		specs[i].Name = prefix + specs[i].Name
	}
	return specs
}
