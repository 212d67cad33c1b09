package variational

import (
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// ThreeDVar describes three-dimensional variational assimilation, which is
// fourDVar with a window of no length and the climate for its background. For
// linear sensors its cost has the Kalman analysis as its minimum.
//
// Cost: one model step and O(dh(d+h)). Default: scale 0.02. Source: Lorenc (1986).
var ThreeDVar = method.Description{
	Name:   "3dvar",
	Title:  "3D-Var",
	Family: method.VariationalFamily,
	When:   "You want a cheap baseline.",
	Help:   "Follows one best guess and corrects it with a fixed covariance, taken from the model's climate, so it cannot tell a calm day from a stormy one.",
	Params: []param.Spec{{
		Name: "scale", Label: "Background scale", Kind: param.Float, Live: true, Log: true,
		Help:    "The forecast's assumed covariance, as a share of the climate's: larger values trust the observations more.",
		Default: 0.02, Min: 1e-9, Max: 1000, Slider: [2]float64{0.001, 1},
	}},
	Requires: method.CheckDense,
	Cost: func(p method.Problem, v param.Values) method.Cost {
		n := method.SizesOf(p, v)
		return fittingCost(n).Add(climateCost(n))
	},
	New: func(s method.Setup) method.Filter {
		f := &fourDVar{climate: true, iterations: iterationsParam.Default.(int)}
		f.init(s, 0)
		return threeDVar{f}
	},
}

// threeDVar leaves out the descent, which has no window to show.
type threeDVar struct{ method.Filter }

// Analyse implements method.Filter.
func (f threeDVar) Analyse(obs observe.Observation) (method.Update, error) {
	update, err := f.Filter.Analyse(obs)
	update.Descent = nil
	return update, err
}
