// Package equations compiles a user's typed equations into a model.
//
// A formula goes from text to tokens (scan.go), through expr's parser to a
// graph of arithmetic (parse.go, graph.go), and on to a short list of fused
// operations (lower.go), each of which runs along the whole ensemble (program.go).
// The page's editor sends a whole system as one text (listing.go), and shows it
// typeset (typeset.go).
package equations

import (
	"maps"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// Limits on a system.
const (
	MaxVariables  = 100
	MaxParams     = 100
	MaxNameLength = 40   // characters
	MaxLength     = 2000 // characters in one formula
	MaxNesting    = 32   // brackets within brackets
)

// Definition is the system dxᵢ = driftᵢ dt + noiseᵢ dWᵢ, with a Wiener process for each variable.
type Definition struct {
	Variables []string
	Params    map[string]float64
	// Drift needs a formula for every variable. Noise may leave any out.
	Drift, Noise map[string]string
	// Unknown parameters join the state after the variables, in this order.
	Unknown []Unknown
}

// Unknown is a parameter that the filters estimate.
type Unknown struct {
	Name  string
	Noise float64 // the amplitude of its random walk
}

// System is a compiled Definition. It is safe for concurrent use.
type System struct {
	shape             models.Shape
	drift, amplitudes *program
	modes             linalg.Matrix
}

// Compile checks and compiles a definition. Its errors are *param.Error, with
// paths such as "drift.x". A fault within a formula starts "line L, column C: ".
func Compile(definition Definition) (*System, error) {
	scope, err := definition.scope()
	if err != nil {
		return nil, err
	}
	drifts, err := scope.formulas("drift", definition.Drift, definition.Variables)
	if err != nil {
		return nil, err
	}
	for i, name := range definition.Variables {
		if drifts[i].node == nil {
			return nil, param.Errorf("drift."+name, "%s needs a drift; write 0 if it has none", name)
		}
	}
	noises, err := scope.formulas("noise", definition.Noise, definition.Variables)
	if err != nil {
		return nil, err
	}
	for _, unknown := range definition.Unknown {
		if !(unknown.Noise >= 0) || math.IsInf(unknown.Noise, 0) {
			return nil, param.Errorf("unknown."+unknown.Name+".noise", "%g is not allowed; use a number from 0 up", unknown.Noise)
		}
		drifts = append(drifts, term{node: scope.constant(0)})
		noises = append(noises, term{node: scope.constant(unknown.Noise)})
	}
	s := &System{}
	s.shape.Layout = scope.names.Layout
	s.setDrift(scope.graph, drifts)
	s.setNoise(scope.graph, noises)
	return s, nil
}

// scope declares the definition's names.
func (d Definition) scope() (*Scope, error) {
	switch {
	case len(d.Variables) == 0:
		return nil, param.Errorf("variables", "name at least one variable")
	case len(d.Variables) > MaxVariables:
		return nil, param.Errorf("variables", "%d variables are more than the limit of %d", len(d.Variables), MaxVariables)
	case len(d.Unknown) > MaxParams:
		return nil, param.Errorf("params", "there are more parameters than the limit of %d", MaxParams)
	}
	state := slices.Clone(d.Variables)
	for _, unknown := range d.Unknown {
		state = append(state, unknown.Name)
	}
	layout := models.Layout{Geometry: models.Point, Size: len(state), Names: state, Estimated: len(d.Unknown)}
	return NewScope(Names{Layout: layout, Params: d.Params})
}

// formulas parses the formulas of one kind, in the order of the variables.
// A variable without one gets the zero term.
func (s *Scope) formulas(kind string, texts map[string]string, variables []string) ([]term, error) {
	owners := make([]string, len(variables))
	for _, name := range slices.Sorted(maps.Keys(texts)) {
		owner, ok := s.terms[nameKey(name)]
		if !ok || owner.op != opState || owner.index >= len(variables) {
			return nil, param.Under(kind, param.Under(name, param.Unknown("variable", name, variables)))
		}
		if earlier := owners[owner.index]; earlier != "" {
			return nil, param.Under(kind, param.Under(name, param.Errorf("", "%s has its %s already", param.Describe(earlier), kind)))
		}
		owners[owner.index] = name
	}
	terms := make([]term, len(variables))
	for i, name := range owners {
		var err error
		if terms[i], err = s.parse(texts[name]); err != nil {
			return nil, param.Under(kind, param.Under(name, err))
		}
	}
	return terms, nil
}

func (s *System) setDrift(g *graph, drifts []term) {
	degree := 0
	s.shape.Autonomous = true
	outputs := make([]*node, len(drifts))
	for i, drift := range drifts {
		outputs[i] = drift.node
		degree = max(degree, drift.degree)
		s.shape.Autonomous = s.shape.Autonomous && !drift.timed
	}
	s.shape.Degree = [...]models.Degree{models.Affine, models.Affine, models.Quadratic, models.General}[degree]
	s.drift = lower(g, outputs)
	s.shape.DriftFlops = s.drift.flops()
}

// setNoise gives each noisy variable a mode. A constant amplitude goes into the
// mode itself, which makes the noise additive.
func (s *System) setNoise(g *graph, noises []term) {
	s.shape.Additive = true
	s.modes = linalg.New(len(noises), len(noises))
	var amplitudes []*node
	for variable, noise := range noises {
		switch {
		case noise.node == nil || noise.is(0):
		case noise.op == opConstant:
			s.modes.Set(len(amplitudes), variable, noise.value)
			amplitudes = append(amplitudes, g.constant(1))
		default:
			s.modes.Set(len(amplitudes), variable, 1)
			amplitudes = append(amplitudes, noise.node)
			s.shape.Additive = false
		}
	}
	s.shape.NoiseRank = len(amplitudes)
	s.modes = s.modes.RowRange(0, len(amplitudes))
	s.amplitudes = lower(g, amplitudes)
}

// Shape describes the system. Its degree and autonomy hold for every value of the parameters.
func (s *System) Shape() models.Shape { return s.shape }

// New returns a model with scratch space of its own. Its prior is N(0, I).
func (s *System) New() models.SDE {
	return &model{s, newMachine(s.drift), newMachine(s.amplitudes)}
}
