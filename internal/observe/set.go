package observe

import (
	"slices"
	"strconv"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/models"
)

// Sensor is one kind of reading: its mean and variance as formulas, and its law.
type Sensor struct {
	Name string
	Mean *equations.Formula
	// Variance is nil if each reading brings its own, or if the law is Poisson's.
	Variance *equations.Formula
	Noise
	// At is the site, or nil for the middle of what the formulas read.
	At *int
}

// Plan describes an experiment's sensors, in one of three forms.
//
// Named sensors are listed in Sensors, and their formulas read the whole state.
// In a network, sensor i stands at variable i and applies Shared to the variables
// at the scope's Offsets. With a Matrix, sensor i applies Shared to row i of H·x.
type Plan struct {
	Layout  models.Layout
	Scope   *equations.Scope // which has parsed the formulas
	Sensors []Sensor
	Shared  *Sensor
	Matrix  [][]float64

	Correlations Correlations
	// VarianceScale multiplies what the Variance formulas give.
	VarianceScale float64
	// Inputs holds each of the scope's inputs by the row of the table. One that no sensor uses is nil.
	Inputs [][]float64
}

// Set is a compiled Plan. It is safe for concurrent use.
type Set struct {
	plan    Plan
	lattice lattice
	kinds   []kind // one for each named sensor, or the shared one
	offsets []int
	matrix  *Operator
	sites   []int // nil in a network
}

// kind is a Sensor with its programs.
type kind struct {
	Sensor
	mean, variance equations.Program
	coefficients   equations.Program // of an affine mean
}

// Compile makes the programs of a plan, and finds its sites.
func Compile(plan Plan) *Set {
	s := &Set{plan: plan, lattice: latticeOf(plan.Layout), offsets: plan.Scope.Offsets()}
	if plan.Shared != nil {
		s.kinds = []kind{compileKind(plan.Scope, *plan.Shared)}
	}
	for _, sensor := range plan.Sensors {
		s.kinds = append(s.kinds, compileKind(plan.Scope, sensor))
		s.sites = append(s.sites, s.siteOf(sensor))
	}
	if plan.Matrix != nil {
		s.matrix = sparse(plan.Matrix)
		for i := range plan.Matrix {
			s.sites = append(s.sites, s.lattice.centre(s.matrix.row(i)))
		}
	}
	s.plan.Scope = nil // it serves one goroutine
	return s
}

func compileKind(scope *equations.Scope, sensor Sensor) kind {
	k := kind{Sensor: sensor, mean: scope.Compile(sensor.Mean)}
	if sensor.Variance != nil {
		k.variance = scope.Compile(sensor.Variance)
	}
	if sensor.Mean.Affine {
		k.coefficients = scope.Compile(scope.Coefficients(sensor.Mean)...)
	}
	return k
}

func (s *Set) siteOf(sensor Sensor) int {
	switch {
	case sensor.At != nil:
		return *sensor.At
	case len(sensor.Mean.Reads) == 0 && sensor.Variance != nil:
		return s.lattice.centre(sensor.Variance.Reads, nil)
	}
	return s.lattice.centre(sensor.Mean.Reads, nil)
}

func sparse(rows [][]float64) *Operator {
	o := &Operator{Start: []int{0}, Weight: []float64{}}
	for _, row := range rows {
		for variable, weight := range row {
			if weight != 0 {
				o.Index, o.Weight = append(o.Index, variable), append(o.Weight, weight)
			}
		}
		o.Start = append(o.Start, len(o.Index))
	}
	return o
}

func (o *Operator) row(i int) (variables []int, weights []float64) {
	return o.Index[o.Start[i]:o.Start[i+1]], o.Weight[o.Start[i]:o.Start[i+1]]
}

func (s *Set) kindIndex(sensor int) int {
	if s.plan.Shared != nil {
		return 0
	}
	return sensor
}

// Sensor describes one of the sensors. In a network they are all the same.
func (s *Set) Sensor(sensor int) Sensor { return s.kinds[s.kindIndex(sensor)].Sensor }

// RowName is what the sensor of a row of H is called.
func RowName(row int) string { return "y" + strconv.Itoa(row) }

// Name implements Network.
func (s *Set) Name(sensor int) string {
	switch {
	case s.matrix != nil:
		return RowName(sensor)
	case s.plan.Shared != nil:
		return s.plan.Layout.Name(sensor)
	}
	return s.kinds[sensor].Name
}

// Site implements Network.
func (s *Set) Site(sensor int) int {
	if s.sites == nil {
		return sensor
	}
	return s.sites[sensor]
}

// Variable implements Network.
func (s *Set) Variable(sensor int) int {
	k := &s.kinds[s.kindIndex(sensor)]
	row, direct := k.Mean.Variable()
	switch {
	case !direct || k.Period > 0:
		return Nowhere
	case s.plan.Shared == nil:
		return row
	case s.matrix == nil:
		return s.lattice.neighbour(sensor, s.offsets[row])
	}
	variables, weights := s.matrix.row(sensor)
	if len(weights) == 1 && weights[0] == 1 {
		return variables[0]
	}
	return Nowhere
}

// varies reports whether the variance depends on the state.
func (s Sensor) varies() bool {
	return s.Variance != nil && len(s.Variance.Reads) > 0 || s.Law.Counts() && len(s.Mean.Reads) > 0
}

// plain sensors have the likelihood that the Kalman filter gives them.
func (s Sensor) plain() bool { return s.Law == Gaussian && s.Period == 0 && !s.varies() }

// Traits says what the sensors ask of a method. It leaves out Noiseless, which the readings decide too.
func (s *Set) Traits() Traits {
	traits := Traits{Correlated: !s.plan.Correlations.independent(), Unplaced: slices.Contains(s.sites, Nowhere)}
	for _, k := range s.kinds {
		traits.Nonlinear = traits.Nonlinear || !k.Mean.Affine
		traits.NonGaussian = traits.NonGaussian || !k.plain()
	}
	return traits
}

// Cost estimates the storage of one Network and the work of one observation of h readings, for n states.
func (s *Set) Cost(h, n float64) (bytes, flops float64) {
	const evaluatorBytes = 32 << 10
	for _, k := range s.kinds {
		bytes += evaluatorBytes
		flops += k.mean.Flops() * n * h / float64(len(s.kinds))
	}
	if s.matrix != nil {
		flops += 2 * n * float64(len(s.matrix.Index))
	}
	if !s.plan.Correlations.independent() && !(s.markov() && s.sites == nil) {
		bytes, flops = bytes+3*8*h*h, flops+h*h*n
	}
	return bytes + 8*n*float64(len(s.offsets)+2), flops
}
