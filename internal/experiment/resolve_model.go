package experiment

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

// System builds copies of one model, since each filter needs its own scratch space.
type System struct {
	Shape models.Shape
	New   func() models.SDE // nil for a program

	open  func(models.Bounds) models.Model // nil for any other
	typed *equations.System                // nil for a built-in model
}

// Model builds a copy of the model, which the caller closes.
func (s System) Model(integrator string) models.Model {
	if s.open != nil {
		return s.open(s.Shape.Bounds)
	}
	return s.Stepper(integrator)
}

// Stepper is Model for a system whose equations are known.
func (s System) Stepper(integrator string) *models.Stepper {
	return models.NewStepper(s.New(), models.Integrator(integrator)).Within(s.Shape.Bounds)
}

// Scheme is how the model is stepped: by its own scheme if it has one, or else by the integrator.
func (e *Experiment) Scheme() models.Integrator {
	return cmp.Or(e.Actual.Shape.Scheme, models.Integrator(e.Integrator))
}

// settleScheme checks the integrator against the model, and gives the systems their shapes under it.
func (e *Experiment) settleScheme(defaultDt bool) error {
	scheme := e.Scheme()
	if defaultDt && scheme == models.Map {
		e.Dt = 1
	}
	for _, system := range []*System{&e.Actual, &e.Believed} {
		if err := scheme.Check(system.Shape); err != nil {
			return err
		}
		system.Shape = scheme.Stepped(system.Shape)
	}
	return nil
}

// typedKeys are the keys of a model that only typed equations have.
var typedKeys = []string{"variables", "drift", "next", "noise", "shared_noise", "unknown"}

var modelKeys = slices.Concat([]string{"name", "params", "filter_params"}, typedKeys, []string{"let", "inputs", "bounds", "program"})

func modelNames() []string {
	var names []string
	for _, model := range models.All {
		names = append(names, model.Name)
	}
	return append(names, equationsModel, programModel)
}

func (e *Experiment) readModel(raw any) error {
	group, _ := opened(raw, "model").(map[string]any)
	if err := refuseLaunch(group); err != nil {
		return err
	}
	group, _, err := readGroup(opened(raw, "model"), nil, modelKeys...)
	if err != nil {
		return err
	}
	name, err := readText(group["name"])
	e.Model.Name = strings.ToLower(strings.TrimSpace(name))
	if name == "" && hasEquations(group) {
		e.Model.Name = equationsModel
	}
	switch {
	case err != nil:
		return param.Under("name", err)
	case e.Model.Name == "":
		return param.Errorf("name", "name a model (%s), or start from a preset", strings.Join(modelNames(), ", "))
	case !slices.Contains(modelNames(), e.Model.Name):
		return param.Under("name", param.Unknown("model", name, modelNames()))
	case e.Model.Name != programModel && group["program"] != nil:
		return param.Errorf("program", "only the model %q has this key", programModel)
	case e.Model.Name == equationsModel:
		return e.readEquations(group)
	}
	for _, key := range typedKeys {
		if group[key] != nil {
			return param.Errorf(key, "only the model %q has this key; the settings of %s go under params", equationsModel, e.Model.Name)
		}
	}
	read := e.readBuiltIn
	if e.Model.Name == programModel {
		read = e.readProgram
	}
	if err := read(group); err != nil {
		return err
	}
	return e.extendBuiltIn(group)
}

func hasEquations(model map[string]any) bool { return model["drift"] != nil || model["next"] != nil }

// extendBuiltIn reads the keys that any model may have. Only sensors use a built-in model's named formulas and inputs.
func (e *Experiment) extendBuiltIn(group map[string]any) error {
	if group["let"] == nil && group["inputs"] == nil && group["bounds"] == nil {
		return nil
	}
	if err := e.readNames(group); err != nil {
		return err
	}
	scope, err := equations.NewScope(e.formulaNames(e.Actual.Shape.Layout, e.Model.Params))
	if err != nil {
		return err
	}
	if err := scope.CheckLets(); err != nil {
		return err
	}
	e.Actual.Shape.Bounds, err = e.boundsOf(e.Actual.Shape.Layout, e.Model.Params)
	e.Believed.Shape.Bounds = e.Actual.Shape.Bounds
	return err
}

func (e *Experiment) readBuiltIn(group map[string]any) error {
	description, _ := models.Lookup(e.Model.Name) // readModel has checked the name
	return e.readSystems(group, description.Params, func(values param.Values) (System, error) {
		shape, err := description.Shape(values)
		return System{Shape: shape, New: func() models.SDE { return description.New(values) }}, err
	})
}

// readSystems reads the declared parameters, as the truth has them and as the filters believe them.
func (e *Experiment) readSystems(group map[string]any, specs []param.Spec, newSystem func(param.Values) (System, error)) (err error) {
	if _, e.Model.Params, err = readGroup(group["params"], specs); err == nil {
		e.Actual, err = newSystem(e.Model.Params)
	}
	if err != nil {
		return param.Under("params", err)
	}
	if err = e.readFilterParams(group["filter_params"], specs); err == nil {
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

// modelSpecs describes the model's parameters, whether declared or typed.
func (e *Experiment) modelSpecs() []param.Spec {
	if e.program != nil {
		return e.program.Params
	}
	if description, err := models.Lookup(e.Model.Name); err == nil {
		return description.Params
	}
	var specs []param.Spec
	for _, name := range sortedKeys(e.Model.Params) {
		specs = append(specs, param.Spec{Name: name, Label: name, Kind: param.Float, Default: 0.0, Min: -hugeValue, Max: hugeValue, Live: true})
	}
	return specs
}
