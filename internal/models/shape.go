package models

// Degree is the polynomial degree of a drift in the state.
type Degree int

// Low-rank filters use the degree to skip drift evaluations.
const (
	General Degree = iota
	Affine
	Quadratic
)

// Shape is what can be known of a model without building it.
type Shape struct {
	Layout
	Degree     Degree
	NoiseRank  int     // r
	Additive   bool    // c = 1 at every state and time
	Autonomous bool    // the drift depends on neither t nor inputs
	DriftFlops float64 // rough cost of one member's drift
	// PriorRank is the default of prior.rank, or 0 if the prior has no such setting.
	PriorRank int
	Bounds    Bounds
	// Scheme is empty unless the model takes its own steps, whatever the integrator.
	Scheme Integrator
	// TimedNoise says that c changes with time or inputs, but not with the state.
	TimedNoise bool
	// TimedSlopes says as much of the Jacobian of an affine drift.
	TimedSlopes bool
	// Tied lists, ascending, the modes that share the Wiener process of the mode before.
	// With any, the noise's covariance is not B·diag(c²)·Bᵀ: see Runner.NoiseRoot.
	Tied []int
	// SparseNoise says that each mode is one variable. A step adds it without the r×d modes, which are built only on demand.
	SparseNoise bool
	// Opaque says that only the steps can be seen, so that Degree is General for want of knowing better.
	Opaque bool
}

// NoiseValues counts the numbers that a step needs of the noise's modes.
func (s Shape) NoiseValues() float64 {
	if s.SparseNoise {
		return float64(s.NoiseRank)
	}
	return float64(s.NoiseRank) * float64(s.Size)
}

// Geometry is how the variables lie in space.
type Geometry string

// The geometries.
const (
	Point Geometry = "point" // named variables with no distance between them
	Ring  Geometry = "ring"
	Line  Geometry = "line"
	Grid  Geometry = "grid" // layers of rows; index = (layer·Rows + row)·Side + column
)

// Layout says what the variables are, for views, sensors and localisation.
type Layout struct {
	Geometry Geometry `json:"geometry"`
	Size     int      `json:"size"`             // d
	Names    []string `json:"names,omitempty"`  // Point only
	Symbol   string   `json:"symbol,omitempty"` // otherwise variable i is called Symbol followed by i
	Side     int      `json:"side,omitempty"`   // the length of a Grid's rows
	Layers   int      `json:"layers,omitempty"`
	Length   float64  `json:"length,omitempty"` // physical extent of a Line or of a Grid's rows
	// Estimated counts the trailing variables that are unknown parameters.
	Estimated  int      `json:"estimated,omitempty"`
	LayerNames []string `json:"layer_names,omitempty"`
	// Walled says that a Grid's opposite edges do not meet.
	Walled bool  `json:"walled,omitempty"`
	Units  Units `json:"units,omitzero"`
}

// Units are those that a model declares, as UDUNITS spells them.
type Units struct {
	State  string `json:"state,omitempty"`
	Length string `json:"length,omitempty"`
	Time   string `json:"time,omitempty"`
}
