package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// sensing is the compiled sensors: the truth's, and those that the filters believe in.
// Both are nil where single variables are read with independent Gaussian noise.
type sensing struct {
	actual, believed *observe.Set
	noiseless        bool
}

// NewNetwork builds the sensors for one filter, or for showing readings.
func (e *Experiment) NewNetwork() observe.Network { return e.networkOf(e.sensing.believed) }

// NewTrueNetwork builds the sensors that measure the truth, with its parameters.
func (e *Experiment) NewTrueNetwork() observe.Network { return e.networkOf(e.sensing.actual) }

func (e *Experiment) networkOf(set *observe.Set) observe.Network {
	if set == nil {
		return observe.Variables(e.Layout())
	}
	return set.Network()
}

func (e *Experiment) sensorTraits() (traits observe.Traits) {
	if e.sensing.believed != nil {
		traits = e.sensing.believed.Traits()
	}
	traits.Noiseless = e.sensing.noiseless
	return traits
}

// HasFormulas reports whether there is more to the sensors than a variable and a variance each.
func (s *SensingSpec) HasFormulas() bool {
	return s.Sensors != nil || s.Matrix != nil || s.Measures != "" || s.VarianceFormula != "" || s.LawSpec != LawSpec{}
}

// sensorDraft is a plan whose formulas have been parsed.
type sensorDraft struct {
	observe.Plan
	inputs []string
	// usedBy gives the setting that first uses each input.
	usedBy map[string]string
}

// draftSensors parses the formulas. On a table, a name that the model lacks is taken for a column.
// There is no draft where picked variables will do.
func (e *Experiment) draftSensors(params param.Values, onTable, correlated bool) (*sensorDraft, error) {
	if !correlated && !e.Observations.HasFormulas() {
		return nil, nil
	}
	names := e.formulaNames(e.Layout(), params)
	for {
		draft := &sensorDraft{inputs: names.Inputs, usedBy: map[string]string{}}
		err := e.parseSensors(draft, names)
		missing, undeclared := errors.AsType[*undeclaredError](err)
		switch {
		case err == nil:
			return draft, nil
		case !undeclared:
			return nil, err
		case !onTable || slices.Contains(names.Inputs, missing.name):
			return nil, missing.error
		}
		names.Inputs = append(slices.Clip(names.Inputs), missing.name)
	}
}

// undeclaredError is a refusal that a column of that name would mend.
type undeclaredError struct {
	error
	name string
}

var ownVariable = regexp.MustCompile(`(^|[^\pL_])x($|[^\pL\pN_])`)

// sensorSpecs lists the named sensors, or gives the one that a network shares.
func (e *Experiment) sensorSpecs() (specs SensorList, shared bool) {
	o, layout := &e.Observations, e.Layout()
	common := SensorSpec{Measures: cmp.Or(o.Measures, "x"), LawSpec: o.LawSpec}
	switch {
	case o.Sensors != nil:
		return o.Sensors, false
	case layout.Geometry != models.Point || o.Measures != "" || o.Matrix != nil,
		ownVariable.MatchString(fmt.Sprint(o.VarianceFormula, " ", o.Dispersion, " ", o.LogVariance)):
		return SensorList{common}, true
	}
	// One sensor for each variable, so that a variance can name variables and estimated parameters.
	for _, name := range layout.Names {
		common.Name, common.Measures = name, name
		specs = append(specs, common)
	}
	return specs, false
}

func (e *Experiment) parseSensors(draft *sensorDraft, names equations.Names) (err error) {
	o := &e.Observations
	specs, shared := e.sensorSpecs()
	names.Neighbours = shared
	draft.Plan = observe.Plan{Layout: e.Layout(), Matrix: o.Matrix, VarianceScale: e.ReadingVariance(1)}
	draft.Scope, err = equations.NewScope(names)
	if err != nil {
		return param.Errorf("", "the sensors cannot use the model's names: %v", err)
	}
	for _, spec := range specs {
		parser := sensorParser{e: e, draft: draft, shared: shared}
		if o.Sensors != nil {
			parser.prefix = "sensors." + spec.Name + "."
		}
		sensor := parser.sensor(spec)
		if parser.err != nil {
			return parser.err
		}
		draft.Sensors = append(draft.Sensors, sensor)
	}
	if shared {
		draft.Shared, draft.Sensors = &draft.Sensors[0], nil
	}
	if len(draft.Scope.Offsets()) > 1 && (o.Matrix != nil || e.Layout().Geometry == models.Point) {
		return param.Errorf("measures", "these sensors have no neighbours, so use x alone; to combine variables, name each sensor under observations.sensors")
	}
	return nil
}

// sensorParser parses one sensor, and keeps the first refusal.
type sensorParser struct {
	e      *Experiment
	draft  *sensorDraft
	shared bool
	prefix string
	err    error
}

func (p *sensorParser) refuse(key, format string, args ...any) {
	p.err = cmp.Or(p.err, param.Errorf(p.prefix+key, format, args...))
}

// formula gives nil for an empty text, and after a refusal.
func (p *sensorParser) formula(key string, text Formula) *equations.Formula {
	if text == "" || p.err != nil {
		return nil
	}
	formula, err := p.draft.Scope.Parse(string(text))
	fault, located := errors.AsType[*equations.Fault](err)
	switch {
	case located && p.shared && p.isVariable(fault.Undeclared):
		p.refuse(key, "this formula serves every sensor, with x for what each reads, so it cannot name %s; name each sensor under observations.sensors", fault.Undeclared)
	case located && fault.Undeclared != "":
		p.err = &undeclaredError{param.Errorf(p.prefix+key, "%s", fault.Message), fault.Undeclared}
	case located:
		p.refuse(key, "at character %d, %s", fault.Column, fault.Message)
	case err != nil:
		p.refuse(key, "%v", err)
	default:
		for _, input := range formula.Inputs {
			name := p.draft.inputs[input]
			p.draft.usedBy[name] = cmp.Or(p.draft.usedBy[name], p.prefix+key)
		}
	}
	return formula
}

func (p *sensorParser) isVariable(name string) bool {
	_, known := p.e.Layout().Index(name)
	return known
}

// constant works out a formula that may use parameters only. An empty one gives 0.
func (p *sensorParser) constant(key string, text Formula, low, high float64) float64 {
	formula := p.formula(key, text)
	if formula == nil {
		return 0
	}
	value, fixed := formula.Constant()
	if !fixed {
		p.refuse(key, "this must be a number, or a formula of parameters that the filters do not estimate")
	}
	p.inRange(key, formula, low, high)
	return value
}

// inRange checks a formula whose value is known already.
func (p *sensorParser) inRange(key string, formula *equations.Formula, low, high float64) *equations.Formula {
	if formula == nil {
		return nil
	}
	if value, fixed := formula.Constant(); fixed && !(value >= low && value <= high) {
		p.refuse(key, "%g is not allowed; use a number from %g to %g", value, low, high)
	}
	return formula
}

func (p *sensorParser) sensor(spec SensorSpec) observe.Sensor {
	sensor := observe.Sensor{Name: spec.Name, Noise: observe.Noise{Law: spec.law()}}
	if strings.TrimSpace(spec.Measures) == "" {
		p.refuse("measures", "say what this sensor measures, as a formula of the variables such as %s", p.e.Layout().Name(0))
	}
	sensor.Mean = p.formula("measures", Formula(spec.Measures))
	sensor.Period = p.constant("period", spec.Period, 1/hugeValue, hugeValue)
	sensor.Signed = strings.Contains(spec.Measures, "atan") && !strings.Contains(spec.Measures, "mod")
	if sensor.Law == observe.Student && spec.Dof == "" {
		p.refuse("dof", "Student's law needs its degrees of freedom, above 2, as in dof: 4")
	}
	sensor.Dof = p.constant("dof", spec.Dof, leastDof, mostDof)
	if !sensor.Law.Additive() && p.e.Observations.Mode == ModeContinuous {
		p.refuse("law", "continuous observations have no %s law; set observations.mode to discrete", sensor.Law)
	}
	if spec.At != "" {
		site, err := readVariable(spec.At, p.e.Actual.Shape.Layout)
		sensor.At, p.err = &site, cmp.Or(p.err, param.Under(p.prefix+"at", err))
	}
	p.setVariance(&sensor, spec)
	return sensor
}

// setVariance turns each way of stating a spread into a variance.
func (p *sensorParser) setVariance(sensor *observe.Sensor, spec SensorSpec) {
	o := &p.e.Observations
	stated := spec.Variance != "" || p.prefix == "" && o.VarianceFormula != ""
	switch {
	case stated && sensor.Law == observe.Poisson:
		p.refuse("variance", "a Poisson count's variance is its mean; remove this, or use law: negative-binomial for a wider spread")
	case stated && spec.Dispersion+spec.LogVariance != "":
		p.refuse("variance", "give the spread once: as a variance, or as a dispersion or log_variance")
	case sensor.Law == observe.Poisson:
	case spec.Dispersion != "":
		p.inRange("dispersion", p.formula("dispersion", spec.Dispersion), 1e-9, hugeValue)
		sensor.Variance = p.formula("dispersion", Formula(fmt.Sprintf("(%s) + (%[1]s)^2/(%s)", spec.Measures, spec.Dispersion)))
	case spec.LogVariance != "":
		p.inRange("log_variance", p.formula("log_variance", spec.LogVariance), 1e-30, 100)
		sensor.Mean = p.formula("log_variance", Formula(fmt.Sprintf("(%s)*exp((%s)/2)", spec.Measures, spec.LogVariance)))
		// exp(s) − 1 is written with sinh, which keeps its digits for a small s.
		sensor.Variance = p.formula("log_variance", Formula(fmt.Sprintf("(%s)^2*2*exp(1.5*(%s))*sinh((%[2]s)/2)", spec.Measures, spec.LogVariance)))
	case !stated && sensor.Law == observe.NegativeBinomial && (p.prefix != "" || o.Variance == 1):
		p.refuse("dispersion", "a negative binomial needs its spread: a variance, or a dispersion k for the variance mean + mean²/k")
	default:
		if spec.Variance == "" {
			p.prefix = ""
		}
		sensor.Variance = p.inRange("variance", p.formula("variance", cmp.Or(spec.Variance, o.VarianceFormula)), 0, hugeValue)
	}
}

// compileSensors finishes a draft, once the network or the table is known.
func (e *Experiment) compileSensors(draft *sensorDraft, correlation any) (err error) {
	draft.Inputs, err = e.sensorInputs(draft)
	if err != nil {
		return err
	}
	draft.Correlations, err = e.readCorrelation(correlation)
	if err != nil {
		return param.Under("correlation", err)
	}
	set := observe.Compile(draft.Plan)
	e.sensing.actual, e.sensing.believed = set, set
	if err := e.checkCorrelated(); err != nil {
		return param.Under("correlation", err)
	}
	if e.Model.FilterParams == nil {
		return nil
	}
	actual, err := e.draftSensors(e.Model.Params, e.data != nil, true)
	if err != nil {
		return err
	}
	actual.Inputs, actual.Correlations = draft.Inputs, draft.Correlations
	e.sensing.actual = observe.Compile(actual.Plan)
	return nil
}

// takesCommonVariance reports whether a sensor leaves its variance to observations.variance or observations.variances.
func (e *Experiment) takesCommonVariance(number int) bool {
	if e.sensing.believed == nil {
		return true
	}
	sensor := e.sensing.believed.Sensor(number)
	return sensor.Variance == nil && sensor.Law != observe.Poisson
}

// sensorKinds lists a sensor of each kind that is in use.
func (e *Experiment) sensorKinds() []int {
	if e.data != nil || e.Observations.Sensors != nil {
		return e.HomeSensors()
	}
	return []int{0}
}

// hasExactSensor reports whether the settings make some variance 0.
func (e *Experiment) hasExactSensor() bool {
	for _, number := range e.sensorKinds() {
		if e.takesCommonVariance(number) {
			if e.data == nil && e.Observations.Variance == 0 {
				return true
			}
		} else if variance := e.sensing.believed.Sensor(number).Variance; variance != nil {
			if value, fixed := variance.Constant(); fixed && value == 0 {
				return true
			}
		}
	}
	return e.data != nil && e.hasExactColumn()
}
