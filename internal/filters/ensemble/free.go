package ensemble

import (
	"github.com/filterscope/filterscope/internal/filters/internal/method"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// Free describes the method.
var Free = method.Description{
	Name:   "free",
	Title:  "No assimilation",
	Family: method.EnsembleFamily,
	When:   "You want the score without assimilation.",
	Help:   "Runs the model from many starting points and ignores the observations: the score that every filter has to beat.",
	Params: []param.Spec{method.MembersParam(100)},
	Cost:   func(p method.Problem, v param.Values) method.Cost { return method.SizesOf(p, v).EnsembleKalman() },
	New: func(s method.Setup) method.Filter {
		f := new(freeRun)
		f.init(s, 1)
		return f
	},
}

// freeRun is a Monte Carlo forecast that never assimilates.
//
// Cost: M drift evaluations a step. Default: M = 100.
type freeRun struct{ kalmanEnsemble }

// Analyse scores the observation and leaves the members alone.
func (f *freeRun) Analyse(obs observe.Observation) (method.Update, error) {
	if len(obs.Values()) == 0 {
		return method.Update{}, nil
	}
	return f.likelihood(obs)
}
