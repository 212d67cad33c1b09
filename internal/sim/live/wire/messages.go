package wire

import "github.com/filterscope/filterscope/internal/observe"

// Frame is the header of a frame message. docs/api.md explains the fields of all these.
type Frame struct {
	Type        string        `json:"type"`
	Epoch       int           `json:"epoch"`
	Step        int           `json:"step"`
	T           float64       `json:"t"`
	Reached     int           `json:"reached"`
	Phase       string        `json:"phase,omitempty"`
	Truth       *Array        `json:"truth,omitempty"`
	Sensors     *Array        `json:"sensors,omitempty"`
	Observation *Observation  `json:"observation,omitempty"`
	Focus       []int         `json:"focus"`
	Filters     []FilterFrame `json:"filters"`
}

// Observation is the latest one, in a frame.
type Observation struct {
	Step  int     `json:"step"`
	T     float64 `json:"t"`
	Index *Array  `json:"index"`
	Value *Array  `json:"value"`
	SD    *Array  `json:"sd"`

	Loci       []observe.Locus `json:"loci,omitempty"`
	Likelihood *Likelihood     `json:"likelihood,omitempty"`
}

// Likelihood is that of an observation, at even steps of the one variable, as shares of its peak.
type Likelihood struct {
	Low    float64 `json:"low"`
	High   float64 `json:"high"`
	Values *Array  `json:"values"`
}

// Distribution is what a frame shows of an estimate, both before an analysis and after.
type Distribution struct {
	Mean    *Array `json:"mean,omitempty"`
	SD      *Array `json:"sd,omitempty"`
	Cloud   *Array `json:"cloud,omitempty"`
	Members *Array `json:"members,omitempty"`
}

// FilterFrame is one filter's part of a frame.
type FilterFrame struct {
	Distribution
	Weights    *Array      `json:"weights,omitempty"`
	Covariance *Array      `json:"covariance,omitempty"`
	Rank       int         `json:"rank,omitempty"`
	Basis      *Array      `json:"basis,omitempty"`
	Before     *Before     `json:"before,omitempty"`
	Descent    *Descent    `json:"descent,omitempty"`
	Densities  []Densities `json:"densities,omitempty"`
	Scores     Scores      `json:"scores"`
	Health     Health      `json:"health"`
}

// Before is the forecast that an analysis started from.
type Before struct {
	Distribution
	Offspring *Array `json:"offspring,omitempty"`
}

// Descent is the latest analysis of a method that iterates, from its first guess to its last.
type Descent struct {
	Costs *Array `json:"costs"`
	T     *Array `json:"t"`
	Paths *Array `json:"paths"`
	Ends  *Array `json:"ends,omitempty"`
}

// Densities are a method's own prior and posterior of one variable, as means over even cells.
type Densities struct {
	Variable  int     `json:"variable"`
	Low       float64 `json:"low"`
	High      float64 `json:"high"`
	Prior     *Array  `json:"prior"`
	Posterior *Array  `json:"posterior"`
}

// Scores are time means so far, nil where they do not apply.
type Scores struct {
	RMSE          *float32 `json:"rmse"`
	RMSEAnalysis  *float32 `json:"rmse_analysis"`
	Spread        *float32 `json:"spread"`
	CRPS          *float32 `json:"crps"`
	MeanError     *float32 `json:"mean_error"`
	CovError      *float32 `json:"cov_error"`
	Innovation    *float32 `json:"innovation"`
	LogLikelihood *float32 `json:"log_likelihood"`
	StepSeconds   *float32 `json:"step_seconds"`
	ModelRuns     *float32 `json:"model_runs"`
	RMSESmoothed  *float32 `json:"rmse_smoothed,omitempty"`
}

// Health says in words how a filter is doing.
type Health struct {
	State   string `json:"state"`
	Message string `json:"message,omitempty"`
	Advice  string `json:"advice,omitempty"`
	Warning string `json:"warning,omitempty"`
}

// Detail is the header of a detail message.
type Detail struct {
	Type     string         `json:"type"`
	Epoch    int            `json:"epoch"`
	Step     int            `json:"step"`
	T        float64        `json:"t"`
	Variable int            `json:"variable"`
	Filters  []FilterDetail `json:"filters"`
}

// FilterDetail is one filter's part of a detail message.
type FilterDetail struct {
	Correlation   *Array `json:"correlation,omitempty"`
	Eigenvalues   *Array `json:"eigenvalues,omitempty"`
	Modes         *Array `json:"modes,omitempty"`
	RankHistogram *Array `json:"rank_histogram,omitempty"`
	Turn          *Turn  `json:"turn,omitempty"`
}

// Turn is how far a localised analysis took the leading modes out of the forecast's subspace.
type Turn struct {
	Step    int    `json:"step"`
	Degrees *Array `json:"degrees"`
	Gained  *Array `json:"gained"`
}

// Rows is the header of a rows message.
type Rows struct {
	Type     string   `json:"type"`
	Epoch    int      `json:"epoch"`
	Table    string   `json:"table"`
	Reset    bool     `json:"reset,omitempty"`
	Columns  []string `json:"columns,omitzero"`
	Capacity int      `json:"capacity,omitempty"`
	Step     *Array   `json:"step"`
	T        *Array   `json:"t"`
	Values   *Array   `json:"values"`
}
