package filters

// tradMethod is jmco with the basis equation of the classical dynamically
// orthogonal approximation, Ũ = U + C⁺cov(Ỹ, Å)P⊥Δt, which lacks the term UQ.
// It differs in nothing else, and not at all for a model without noise.
var tradMethod = Description{
	Name:    "dlr-trad",
	Title:   "DLR traditional",
	Help:    "The earlier low-rank filter: only the flow steers its directions, so it misses uncertainty that the model's noise adds outside them.",
	Params:  jmcoMethod.Params,
	LowRank: true,
	Check:   checkRank,
	Cost:    jmcoCost,
	New:     func(s Setup) Filter { return newJMCO(s, false) },
}
