package wireclient

// What the page subscribes to when it opens. A browser test keeps these in step with it.
const (
	// AttractorNeeds is for the default run.
	AttractorNeeds = `{"frame.t":{"rate":9},"frame.sensors":{},"frame.filters.scores":{"rate":2},
		"frame.truth":{},"frame.observation":{},"frame.filters.mean":{},"frame.filters.sd":{},"frame.filters.basis":{},
		"frame.filters.cloud":{"bits":7,"columns":3,"rate":9},"frame.filters.weights":{"bits":7},
		"recent.truth":{"bits":14},"recent.obs":{"bits":14},"recent.*.mean":{"bits":14},` + errorCurves + `}`
	// MapNeeds is for qg-turbulent.
	MapNeeds = `{"frame.t":{"rate":30},"frame.sensors":{},"frame.filters.scores":{"rate":2},
		"frame.truth":{"bits":8,"rate":30},"frame.filters.mean":{"bits":8,"rate":30},` + errorCurves + `}`

	errorCurves = `"recent.*.rmse":{"bits":10},"recent.*.spread":{"bits":10},
		"overview.*.rmse":{"bits":10,"rate":0.5},"overview.*.spread":{"bits":10,"rate":0.5}`
)
