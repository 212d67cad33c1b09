package experiment

import (
	"maps"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/random"
)

// System builds copies of one model, since each filter needs its own scratch space.
type System struct {
	Shape models.Shape
	New   func() models.SDE
}

// Stepper builds a copy of the model, with an integrator.
func (s System) Stepper(integrator string) *models.Stepper {
	return models.NewStepper(s.New(), models.Integrator(integrator))
}

func modelNames() []string {
	var names []string
	for _, model := range models.All {
		names = append(names, model.Name)
	}
	return append(names, equationsModel)
}

func (e *Experiment) readModel(raw any) error {
	group, _, err := readGroup(opened(raw, "model"), nil, "name", "params", "filter_params", "variables", "drift", "noise", "unknown")
	if err != nil {
		return err
	}
	name, err := readText(group["name"])
	if e.Model.Name = strings.ToLower(strings.TrimSpace(name)); name == "" && group["drift"] != nil {
		e.Model.Name = equationsModel
	}
	switch {
	case err != nil:
		return param.Under("name", err)
	case e.Model.Name == "":
		return param.Errorf("name", "name a model (%s), or start from a preset", strings.Join(modelNames(), ", "))
	case e.Model.Name == equationsModel:
		return e.readEquations(group)
	}
	description, err := models.Lookup(e.Model.Name)
	if err != nil {
		return param.Under("name", param.Unknown("model", name, modelNames()))
	}
	for _, key := range []string{"variables", "drift", "noise", "unknown"} {
		if group[key] != nil {
			return param.Errorf(key, "only the model %q has this key; the settings of %s go under params", equationsModel, description.Name)
		}
	}
	return e.readBuiltIn(description, group)
}

func (e *Experiment) readBuiltIn(description models.Description, group map[string]any) (err error) {
	newSystem := func(values param.Values) (System, error) {
		shape, err := description.Shape(values)
		return System{shape, func() models.SDE { return description.New(values) }}, err
	}
	if _, e.Model.Params, err = readGroup(group["params"], description.Params); err == nil {
		e.Actual, err = newSystem(e.Model.Params)
	}
	if err != nil {
		return param.Under("params", err)
	}
	if err = e.readFilterParams(group["filter_params"], description.Params); err == nil {
		e.Believed, err = newSystem(e.believedParams())
	}
	return param.Under("filter_params", err)
}

func (e *Experiment) readFilterParams(raw any, specs []param.Spec) error {
	group, values, err := readGroup(raw, specs)
	if err != nil {
		return err
	}
	for _, spec := range specs {
		if group[spec.Name] == nil {
			continue
		}
		if !spec.Live {
			return param.Errorf(spec.Name, "the filters must share this with the truth, since it sets the shape of the problem")
		}
		if e.Model.FilterParams == nil {
			e.Model.FilterParams = param.Values{}
		}
		e.Model.FilterParams[spec.Name] = values[spec.Name]
	}
	return nil
}

func (e *Experiment) believedParams() param.Values {
	values := maps.Clone(e.Model.Params)
	maps.Copy(values, e.Model.FilterParams)
	return values
}

// modelSpecs describes the model's parameters, whether built in or typed.
func (e *Experiment) modelSpecs() []param.Spec {
	if description, err := models.Lookup(e.Model.Name); err == nil {
		return description.Params
	}
	var specs []param.Spec
	for _, name := range sortedKeys(e.Model.Params) {
		specs = append(specs, param.Spec{Name: name, Label: name, Kind: param.Float, Default: 0.0, Min: -hugeValue, Max: hugeValue, Live: true})
	}
	return specs
}

func (e *Experiment) readEquations(group map[string]any) (err error) {
	m := &e.Model
	if m.Variables, err = readList(group["variables"], readText); err != nil {
		return param.Under("variables", err)
	}
	if m.Drift, err = readMap(group["drift"], readText); err != nil {
		return param.Under("drift", err)
	}
	if m.Noise, err = readMap(group["noise"], readText); err != nil {
		return param.Under("noise", err)
	}
	if m.Unknown, err = readMap(group["unknown"], readUnknown); err != nil {
		return param.Under("unknown", err)
	}
	given, err := readMap(group["params"], anyNumber)
	if err != nil {
		return param.Under("params", err)
	}
	m.Params = param.Values{}
	for name, value := range given {
		m.Params[name] = value
	}
	for _, name := range sortedKeys(m.Unknown) {
		if m.Params[name] == nil {
			return param.Under("unknown", param.Under(name, param.Errorf("", "%v; an estimated parameter needs a value under params too", param.Unknown("parameter", name, sortedKeys(given)))))
		}
	}
	if e.Actual, err = e.compile(m.Params, nil); err != nil {
		return err
	}
	if err := e.readFilterParams(group["filter_params"], e.modelSpecs()); err != nil {
		return param.Under("filter_params", err)
	}
	if e.Believed = e.Actual; m.Unknown != nil || m.FilterParams != nil {
		e.Believed, err = e.compile(e.believedParams(), m.Unknown)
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

func (e *Experiment) compile(values param.Values, unknown map[string]UnknownParam) (System, error) {
	definition := equations.Definition{Variables: e.Model.Variables, Drift: e.Model.Drift, Noise: e.Model.Noise, Params: map[string]float64{}}
	for name := range values {
		definition.Params[name] = values.Float(name)
	}
	for _, name := range sortedKeys(unknown) {
		definition.Unknown = append(definition.Unknown, equations.Unknown{Name: name, Noise: unknown[name].Noise})
	}
	compiled, err := equations.Compile(definition)
	if err != nil {
		return System{}, err
	}
	return System{compiled.Shape(), compiled.New}, nil
}

func (e *Experiment) readPrior(raw any) (err error) {
	group, v, err := readGroup(raw, []param.Spec{priorRankSetting}, "mean", "variance")
	if err != nil {
		return err
	}
	shape := e.Actual.Shape
	if group["mean"] != nil || group["variance"] != nil || e.Model.Name == equationsModel {
		if group["rank"] != nil {
			return param.Errorf("rank", "a Gaussian prior, given by mean and variance, has no rank")
		}
		if e.Prior.Mean, err = readPerVariable(group["mean"], shape.Layout, anyNumber, 0); err != nil {
			return param.Under("mean", err)
		}
		e.Prior.Variance, err = readPerVariable(group["variance"], shape.Layout, numberIn(0), 1)
		return param.Under("variance", err)
	}
	switch e.Prior.Rank = v.Int("rank"); {
	case group["rank"] == nil:
		e.Prior.Rank = shape.PriorRank
	case shape.PriorRank == 0:
		return param.Errorf("rank", "the prior of %s has no such setting; give a mean and variance to replace it", e.Model.Name)
	case e.Prior.Rank > shape.Size:
		return param.Errorf("rank", "%d is more than the number of variables; use at most %d", e.Prior.Rank, shape.Size)
	}
	return nil
}

// readPerVariable reads one number or one per variable. Where the variables lie
// in space, the last number of a shorter list stands for the rest.
func readPerVariable(raw any, layout models.Layout, read func(any) (float64, error), usual float64) ([]float64, error) {
	list, err := readList(raw, read)
	switch n := len(list); {
	case err != nil:
		return nil, err
	case n == 0:
		return []float64{usual}, nil
	case n > layout.Size || n > 1 && n < layout.Size && layout.Geometry == models.Point:
		return nil, param.Errorf("", "%d numbers for %d variables; give one, or one for each", n, layout.Size)
	}
	return list, nil
}

// NewPrior builds the distribution that the truth is drawn from and the filters start with.
func (e *Experiment) NewPrior(model models.SDE) models.Prior {
	if e.Prior.Mean == nil {
		return model.Prior(e.Prior.Rank, random.New(e.Seed, "prior"))
	}
	filled := func(list []float64) []float64 {
		return slices.Concat(list, slices.Repeat(list[len(list)-1:], e.Actual.Shape.Size-len(list)))
	}
	mean, variance := filled(e.Prior.Mean), filled(e.Prior.Variance)
	for _, name := range sortedKeys(e.Model.Unknown) {
		mean, variance = append(mean, e.Model.Unknown[name].Mean), append(variance, e.Model.Unknown[name].Variance)
	}
	return models.Gaussian(mean, variance)
}
