package equations

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

// noiseMode is a fixed direction with one amplitude.
type noiseMode struct {
	weights   []float64
	amplitude *node
	source    source
	tied      bool // to the Wiener process of the mode before
}

// noiseModes gives each noisy variable a mode, and then each shared process one or more.
func (d Definition) noiseModes(scope *Scope) ([]noiseMode, error) {
	own, err := scope.formulas("noise", d.Noise, d.Variables)
	if err != nil {
		return nil, err
	}
	for _, unknown := range d.Unknown {
		if !(unknown.Noise >= 0) || math.IsInf(unknown.Noise, 0) {
			return nil, param.Errorf("unknown."+unknown.Name+".noise", "%g is not allowed; use a number from 0 up", unknown.Noise)
		}
		own = append(own, scope.constantFormula(unknown.Noise))
	}
	var modes []noiseMode
	for variable, noise := range own {
		if noise == nil || noise.term.is(0) {
			continue
		}
		weight, amplitude := 1.0, noise.term.node
		// A constant amplitude goes into the mode itself, which makes the noise additive.
		if amplitude.op == opConstant {
			weight, amplitude = amplitude.value, scope.constant(1)
		}
		mode := scope.newMode(variable, amplitude, noise)
		mode.weights[variable] = weight
		modes = append(modes, mode)
	}
	if len(d.SharedNoise) > MaxVariables {
		return nil, param.Errorf("shared_noise", "there are more processes than the limit of %d", MaxVariables)
	}
	for _, process := range sortedKeys(d.SharedNoise) {
		if err := checkSpelling(process); err != nil {
			return nil, param.Under("shared_noise", err)
		}
		noises, err := scope.formulas(process, d.SharedNoise[process], d.Variables)
		if err != nil {
			return nil, param.Under("shared_noise", err)
		}
		modes = append(modes, scope.sharedModes(noises)...)
	}
	return modes, nil
}

func (s *Scope) newMode(variable int, amplitude *node, noise *Formula) noiseMode {
	layout := s.names.Layout
	return noiseMode{weights: make([]float64, layout.Size), amplitude: amplitude, source: source{"the noise of " + layout.Name(variable), noise}}
}

// sharedModes puts the variables whose amplitudes are multiples of each other in
// one mode. Any further mode is tied to the first.
func (s *Scope) sharedModes(noises []*Formula) []noiseMode {
	var modes []noiseMode
	for variable, noise := range noises {
		if noise == nil || noise.term.is(0) {
			continue
		}
		weight, amplitude := s.constantFactor(noise.term.node)
		at := slices.IndexFunc(modes, func(mode noiseMode) bool { return mode.amplitude == amplitude })
		if at < 0 {
			at = len(modes)
			modes = append(modes, s.newMode(variable, amplitude, noise))
			modes[at].tied = at > 0
		}
		modes[at].weights[variable] = weight
	}
	return modes
}

// constantFactor splits a node into a number and the rest.
func (g *graph) constantFactor(n *node) (float64, *node) {
	switch {
	case n.op == opConstant:
		return n.value, g.constant(1)
	case n.op == opMultiply && n.a.op == opConstant:
		weight, rest := g.constantFactor(n.b)
		return n.a.value * weight, rest
	}
	return 1, n
}

func (s *System) setNoise(g *graph, modes []noiseMode) {
	shape := &s.shape
	shape.NoiseRank, shape.Additive = len(modes), true
	s.modes = linalg.New(len(modes), shape.Size)
	amplitudes := make([]*node, len(modes))
	for k, mode := range modes {
		copy(s.modes.Row(k), mode.weights)
		amplitudes[k] = mode.amplitude
		s.noises = append(s.noises, mode.source)
		shape.Additive = shape.Additive && mode.amplitude.op == opConstant
		if mode.tied {
			shape.Tied = append(shape.Tied, k)
		}
	}
	shape.TimedNoise = !shape.Additive && len(leaves(opState, amplitudes...)) == 0
	s.amplitudes = lower(g, amplitudes)
}
