package experiment

import (
	"errors"
	"fmt"
	"slices"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

func (e *Experiment) readEquations(group map[string]any) (err error) {
	m := &e.Model
	m.Variables, err = readList(group["variables"], readText)
	if err != nil {
		return param.Under("variables", err)
	}
	m.Drift, err = readFormulas(group["drift"])
	if err != nil {
		return param.Under("drift", err)
	}
	m.Next, err = readFormulas(group["next"])
	if err != nil {
		return param.Under("next", err)
	}
	m.Noise, err = readFormulas(group["noise"])
	if err != nil {
		return param.Under("noise", err)
	}
	m.SharedNoise, err = readMap(group["shared_noise"], readFormulas)
	if err != nil {
		return param.Under("shared_noise", err)
	}
	if err := e.readNames(group); err != nil {
		return err
	}
	if err := e.readTypedParams(group["params"]); err != nil {
		return param.Under("params", err)
	}
	if err := e.readUnknowns(group["unknown"]); err != nil {
		return param.Under("unknown", err)
	}
	e.Actual, err = e.compile(m.Params, nil)
	if err != nil {
		return blameParams(err, group["params"])
	}
	if err := e.readFilterParams(group["filter_params"], e.modelSpecs()); err != nil {
		return param.Under("filter_params", err)
	}
	e.Believed = e.Actual
	if m.Unknown != nil || m.FilterParams != nil {
		e.Believed, err = e.compile(e.believedParams(), m.Unknown)
	}
	return err
}

func readFormulas(raw any) (map[string]string, error) { return readMap(raw, readText) }

// readNames reads the named formulas, the inputs and the bounds.
func (e *Experiment) readNames(group map[string]any) (err error) {
	m := &e.Model
	m.Let, err = readFormulas(group["let"])
	if err != nil {
		return param.Under("let", err)
	}
	m.Inputs, err = readList(group["inputs"], readText)
	if err != nil {
		return param.Under("inputs", err)
	}
	for _, input := range m.Inputs {
		_, column := equations.SplitInput(input)
		e.needColumn(column, "model.inputs")
	}
	m.Bounds, err = readMap(group["bounds"], readBounds)
	return param.Under("bounds", err)
}

// anyArithmetic reads a number, or arithmetic on numbers such as 8/3.
func anyArithmetic(raw any) (float64, error) {
	if text, typed := raw.(string); typed {
		value, err := equations.Number(text)
		if err != nil {
			return 0, fmt.Errorf("%s is not allowed: %w", param.Describe(text), err)
		}
		raw = value
	}
	return anyNumber(raw)
}

// readTypedParams makes a named formula of each parameter that is given in terms of others.
func (e *Experiment) readTypedParams(raw any) error {
	group, err := asGroup(raw)
	if err != nil {
		return err
	}
	m := &e.Model
	m.Params = param.Values{}
	isDeclared := func(name string) bool {
		return group[name] != nil || m.Let[name] != "" || slices.Contains(m.Variables, name)
	}
	for _, name := range sortedKeys(group) {
		_, named := m.Let[name]
		value, err := anyArithmetic(group[name])
		if text, typed := group[name].(string); typed && err == nil {
			value, err = equations.NumberBeside(text, isDeclared)
		}
		switch {
		case group[name] == nil:
		case err == nil:
			m.Params[name] = value
		case errors.Is(err, equations.ErrNotNumber) && !named:
			if m.Let == nil {
				m.Let = map[string]string{}
			}
			m.Let[name] = fmt.Sprint(group[name])
		default:
			return param.Under(name, err)
		}
	}
	return nil
}

// blameParams gives a fault in a formula that stood under params the path at which it was written.
func blameParams(err error, params any) error {
	group, _ := params.(map[string]any)
	if refusal, ok := errors.AsType[*param.Error](err); ok {
		for name, value := range group {
			if _, text := value.(string); text && refusal.Path == "let."+name {
				return param.Errorf("params."+name, "%s is not a number, nor a formula: %s", param.Describe(value), refusal.Message)
			}
		}
	}
	return err
}

var unknownSettings = []param.Spec{
	{Name: "mean", Kind: param.Float, Min: -hugeValue, Max: hugeValue},
	{Name: "variance", Kind: param.Float, Max: hugeValue},
	{Name: "noise", Kind: param.Float, Max: hugeValue, Default: 0.0},
}

func readUnknown(raw any) (UnknownParam, error) {
	_, v, err := readGroup(raw, unknownSettings)
	if err != nil {
		return UnknownParam{}, err
	}
	return UnknownParam{v.Float("mean"), v.Float("variance"), v.Float("noise")}, nil
}

func (e *Experiment) readUnknowns(raw any) (err error) {
	m := &e.Model
	m.Unknown, err = readMap(raw, readUnknown)
	if err != nil {
		return err
	}
	for _, name := range sortedKeys(m.Unknown) {
		if m.Params[name] == nil {
			return param.Under(name, param.Errorf("", "%v; an estimated parameter needs a value under params too", param.Unknown("parameter", name, sortedKeys(m.Params))))
		}
	}
	return nil
}

// formulaNames gives what a formula may mention, for the state and the parameters of the truth or of the filters.
func (e *Experiment) formulaNames(layout models.Layout, values param.Values) equations.Names {
	names := equations.Names{Layout: layout, Params: map[string]float64{}, Let: e.Model.Let}
	for name, value := range values {
		if number, err := param.Number(value); err == nil {
			names.Params[name] = number
		}
	}
	for _, input := range e.Model.Inputs {
		name, _ := equations.SplitInput(input)
		names.Inputs = append(names.Inputs, name)
	}
	return names
}

func (e *Experiment) compile(values param.Values, unknown map[string]UnknownParam) (System, error) {
	m := &e.Model
	state := slices.Concat(m.Variables, sortedKeys(unknown))
	layout := models.Layout{Geometry: models.Point, Size: len(state), Names: state, Estimated: len(unknown)}
	names := e.formulaNames(layout, values)
	definition := equations.Definition{
		Variables: m.Variables, Params: names.Params, Drift: m.Drift, Next: m.Next, Noise: m.Noise, SharedNoise: m.SharedNoise,
		Let: m.Let, Inputs: names.Inputs, Feed: e.InputsAt,
	}
	for _, name := range sortedKeys(unknown) {
		definition.Unknown = append(definition.Unknown, equations.Unknown{Name: name, Noise: unknown[name].Noise})
	}
	// A fault in the equations comes before one in the bounds, which may only follow from it.
	var boundsErr error
	definition.Bounds, boundsErr = e.boundsOf(layout, values)
	compiled, err := equations.Compile(definition)
	if err != nil {
		return System{}, err
	}
	return System{Shape: compiled.Shape(), New: compiled.New, typed: compiled}, boundsErr
}
