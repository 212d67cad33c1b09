// Package equations compiles a user's typed equations into a model.
//
// A formula goes from text to tokens (scan.go), through package ast to a
// graph of arithmetic (parse.go, graph.go), and on to a short list of fused
// operations (lower.go), each of which runs along the whole ensemble (program.go).
// The page's editor sends a whole system as one text (statements.go, listing.go),
// and shows it typeset (typeset.go).
package equations

import (
	"maps"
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

// Definition is the system dxᵢ = driftᵢ dt + noiseᵢ dWᵢ + Σₚ sharedₚᵢ dWₚ, or the map
// xᵢ ← nextᵢ + noiseᵢ·N(0, 1) + Σₚ sharedₚᵢ·Nₚ(0, 1).
type Definition struct {
	Variables []string
	Params    map[string]float64
	// One of Drift and Next needs a formula for every variable. Noise may leave any out.
	Drift, Next, Noise map[string]string
	// SharedNoise gives, for each process, its amplitude in the variables that it drives.
	SharedNoise map[string]map[string]string
	Let         map[string]string
	Inputs      []string
	// Feed stores the Inputs that are in force at a time. It must be safe for concurrent use.
	Feed func(inputs []float64, t float64)
	// Bounds may cover the unknown parameters too.
	Bounds models.Bounds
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
	drifts, noises    []source // of each row that those programs compute
	modes             linalg.Matrix
	slopes            linalg.Matrix // of an affine drift
	inputs            int
	feed              func([]float64, float64) // nil if no formula reads an input
	used              map[string]bool          // by nameKey
}

// source is a formula, with the words by which a message refers to it.
type source struct {
	title   string
	formula *Formula
}

// Compile checks and compiles a definition. Its errors are *param.Error, with
// paths such as "drift.x". A fault within a formula starts "line L, column C: ".
func Compile(definition Definition) (*System, error) {
	scope, err := definition.scope()
	if err != nil {
		return nil, err
	}
	if err := scope.CheckLets(); err != nil {
		return nil, err
	}
	s := &System{inputs: len(definition.Inputs), used: scope.used}
	s.shape.Layout, s.shape.Bounds = scope.names.Layout, definition.Bounds
	if definition.Next != nil {
		s.shape.Scheme = models.Map
	}
	if s.drifts, err = definition.drifts(scope); err != nil {
		return nil, err
	}
	modes, err := definition.noiseModes(scope)
	if err != nil {
		return nil, err
	}
	s.setDrift(scope.graph)
	s.setNoise(scope.graph, modes)
	if len(s.Inputs()) > 0 {
		s.feed = definition.Feed
	}
	return s, nil
}

// drifts parses the drift, or the next value, of each row of the state.
func (d Definition) drifts(scope *Scope) ([]source, error) {
	key, texts := "drift", d.Drift
	if d.Next != nil {
		key, texts = "next", d.Next
	}
	if d.Next != nil && d.Drift != nil {
		return nil, param.Errorf("next", "a model has either a drift or, if it is a map, next; not both")
	}
	formulas, err := scope.formulas(key, texts, d.Variables)
	if err != nil {
		return nil, err
	}
	var sources []source
	for i, name := range d.Variables {
		switch {
		case formulas[i] == nil && d.Next != nil:
			return nil, param.Errorf("next."+name, "%s needs its next value; write %[1]s if it stays as it is", name)
		case formulas[i] == nil:
			return nil, param.Errorf("drift."+name, "%s needs a drift; write 0 if it has none", name)
		}
		sources = append(sources, source{"the equation of " + name, formulas[i]})
	}
	for _, unknown := range d.Unknown {
		unchanged := scope.constantFormula(0)
		if d.Next != nil {
			unchanged = scope.formula(unknown.Name, scope.stateTerm(len(sources)))
		}
		sources = append(sources, source{unknown.Name, unchanged})
	}
	return sources, nil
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
	return NewScope(Names{Layout: layout, Params: d.Params, Let: d.Let, Inputs: d.Inputs})
}

// formulas parses the formulas of one kind, in the order of the variables.
// A variable without one gets nil.
func (s *Scope) formulas(kind string, texts map[string]string, variables []string) ([]*Formula, error) {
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
	formulas := make([]*Formula, len(variables))
	for i, name := range owners {
		parsed, err := s.parse(texts[name])
		if err != nil {
			return nil, param.Under(kind, param.Under(name, err))
		}
		if parsed.node != nil {
			formulas[i] = s.formula(texts[name], parsed)
		}
	}
	return formulas, nil
}

func (s *System) setDrift(g *graph) {
	degree := 0
	s.shape.Autonomous = true
	outputs := make([]*node, len(s.drifts))
	for i, source := range s.drifts {
		drift := source.formula.term
		outputs[i] = drift.node
		degree = max(degree, drift.degree)
		s.shape.Autonomous = s.shape.Autonomous && !drift.timed && !drift.driven
	}
	s.shape.Degree = [...]models.Degree{models.Affine, models.Affine, models.Quadratic, models.General}[degree]
	s.drift = lower(g, outputs)
	s.shape.DriftFlops = s.drift.flops()
	if s.shape.Degree == models.Affine {
		s.setSlopes(g)
	}
}

func (s *System) setSlopes(g *graph) {
	expansion := newExpansion(g)
	s.slopes = linalg.New(len(s.drifts), len(s.drifts))
	for i, source := range s.drifts {
		for _, row := range source.formula.Reads {
			slope := expansion.slope(source.formula.term.node, row)
			s.slopes.Set(i, row, slope.value)
			s.shape.TimedSlopes = s.shape.TimedSlopes || slope.op != opConstant
		}
	}
}

// Inputs lists, ascending, the inputs that the drift or the noise reads.
func (s *System) Inputs() []int {
	var inputs []int
	for _, source := range slices.Concat(s.drifts, s.noises) {
		inputs = append(inputs, source.formula.Inputs...)
	}
	slices.Sort(inputs)
	return slices.Compact(inputs)
}

// Uses reports whether any formula of the system, named ones included, mentions a name.
func (s *System) Uses(name string) bool { return s.used[nameKey(name)] }

// Shape describes the system. Its degree and autonomy hold for every value of the parameters.
func (s *System) Shape() models.Shape { return s.shape }

// New returns a model with scratch space of its own. Its prior is N(0, I).
func (s *System) New() models.SDE {
	return &model{system: s, drift: newMachine(s.drift), amplitudes: newMachine(s.amplitudes), inputs: make([]float64, s.inputs)}
}
