package filters

import "github.com/filterscope/filterscope/internal/param"

var freeMethod = Description{
	Name:   "free",
	Title:  "No assimilation",
	Help:   "Runs the model from many starting points and ignores the observations: the score that every filter has to beat.",
	Params: []param.Spec{membersParam(100)},
	Check:  suitsAll,
	Cost:   func(p Problem, v param.Values) Cost { return sizesOf(p, v).ensembleKalman() },
	New: func(s Setup) Filter {
		f := new(freeRun)
		f.init(s)
		return f
	},
}

// freeRun is a Monte Carlo forecast that never assimilates.
//
// Cost: M drift evaluations a step. Default: M = 100.
type freeRun struct{ ensemble }

// Analyse scores the observation and leaves the members alone.
func (f *freeRun) Analyse(obs Observation) (Update, error) {
	if len(obs.Index) == 0 {
		return Update{}, nil
	}
	return f.likelihood(obs)
}
