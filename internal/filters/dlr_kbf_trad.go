package filters

// kbfTradMethod is kbf without the term UQ in the basis equation. It shows the
// cost of that omission free of sampling error.
var kbfTradMethod = Description{
	Name:    "dlr-kbf-trad",
	Title:   "DLR-KBF traditional",
	Help:    "The earlier low-rank Kalman-Bucy filter, for linear models: only the flow steers its directions, and the model's noise does not.",
	Params:  kbfMethod.Params,
	LowRank: true,
	Check:   kbfMethod.Check,
	Cost:    kbfMethod.Cost,
	New:     func(s Setup) Filter { return newKBF(s, false) },
}
