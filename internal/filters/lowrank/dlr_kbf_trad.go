package lowrank

import "github.com/filterscope/filterscope/internal/filters/internal/method"

// KBFTrad is kbf without the term UQ in the basis equation. It shows the
// cost of that omission free of sampling error.
var KBFTrad = method.Description{
	Name:     "dlr-kbf-trad",
	Title:    "DLR-KBF traditional",
	Family:   method.LowRankFamily,
	When:     "You want to see what the low-rank Kalman-Bucy filter improves on.",
	Help:     "The earlier low-rank Kalman-Bucy filter, for linear models: only the flow steers its directions, and the model's noise does not.",
	Params:   KBF.Params,
	LowRank:  true,
	Requires: KBF.Requires,
	Cost:     KBF.Cost,
	New:      func(s method.Setup) method.Filter { return newKBF(s, false) },
}
