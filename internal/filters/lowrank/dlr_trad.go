package lowrank

import "github.com/filterscope/filterscope/internal/filters/internal/method"

// Trad is jmco with the basis equation of the classical dynamically
// orthogonal approximation, Ũ = U + C⁺cov(Ỹ, Å)P⊥Δt, which lacks the term UQ.
// It differs in nothing else, and not at all for a model without noise.
var Trad = method.Description{
	Name:     "dlr-trad",
	Title:    "DLR traditional",
	Family:   method.LowRankFamily,
	When:     "You want to see what DLR-JMCO improves on.",
	Help:     "The earlier low-rank filter: only the flow steers its directions, so it misses uncertainty that the model's noise adds outside them.",
	Params:   JMCO.Params,
	LowRank:  true,
	Requires: JMCO.Requires,
	Cost:     jmcoCost,
	New:      func(s method.Setup) method.Filter { return newJMCO(s, false) },
}
