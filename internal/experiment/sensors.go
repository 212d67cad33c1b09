package experiment

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"go.yaml.in/yaml/v3"

	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// This file reads the keys that say what sensors measure, and how they err.

const mostSensors = 500

// Formula is a formula's text. One that is a plain number is written as a number.
type Formula string

// MarshalJSON implements json.Marshaler.
func (f Formula) MarshalJSON() ([]byte, error) {
	if x, err := param.Number(string(f)); err == nil {
		return json.Marshal(x)
	}
	return json.Marshal(string(f))
}

// LawSpec is the law of a sensor's readings, and what it needs besides a mean and a variance.
type LawSpec struct {
	Law string  `json:"law,omitempty"` // empty for gaussian
	Dof Formula `json:"dof,omitempty"`
	// Dispersion is the k of a negative binomial whose variance is mean + mean²/k.
	Dispersion Formula `json:"dispersion,omitempty"`
	// LogVariance is the variance of a lognormal reading's logarithm. What it measures is then its median.
	LogVariance Formula `json:"log_variance,omitempty"`
	Period      Formula `json:"period,omitempty"`
}

func (l LawSpec) law() observe.Law { return cmp.Or(observe.Law(l.Law), observe.Gaussian) }

// SensorSpec is one named sensor.
type SensorSpec struct {
	Name     string  `json:"-"`
	Measures string  `json:"measures"`
	Variance Formula `json:"variance,omitempty"`
	LawSpec
	At string `json:"at,omitempty"` // the variable at which it stands
}

// SensorList is written as a group with the names as keys, in order.
type SensorList []SensorSpec

// MarshalJSON implements json.Marshaler.
func (l SensorList) MarshalJSON() ([]byte, error) {
	entries := make([]string, len(l))
	for i, sensor := range l {
		entries[i] = toJSON(sensor.Name) + ":" + toJSON(sensor)
	}
	return []byte("{" + strings.Join(entries, ",") + "}"), nil
}

func (l SensorList) names() []string {
	names := make([]string, len(l))
	for i, sensor := range l {
		names[i] = sensor.Name
	}
	return names
}

// CorrelationSpec is a matrix over the sensors, or a length in sites.
type CorrelationSpec struct {
	Matrix [][]float64
	Length float64
}

// MarshalJSON implements json.Marshaler.
func (c CorrelationSpec) MarshalJSON() ([]byte, error) {
	if c.Matrix != nil {
		return json.Marshal(c.Matrix)
	}
	return json.Marshal(c.Length)
}

// SensingSpec is the part of observations that goes beyond single variables with Gaussian noise.
type SensingSpec struct {
	Sensors SensorList `json:"sensors,omitempty"`
	// Order is written only where a reader of JSON might reorder the sensors.
	Order []string `json:"order,omitempty"`

	// Without named sensors, these apply to every sensor of the network.
	Matrix   [][]float64 `json:"matrix,omitempty"`
	Measures string      `json:"measures,omitempty"`
	// VarianceFormula is observations.variance, if that is no number.
	VarianceFormula Formula `json:"variance_formula,omitempty"`
	LawSpec

	Correlation CorrelationSpec `json:"correlation,omitzero"`
}

// values is roughly how many the sensors take to write down and check.
func (s *SensingSpec) values() int {
	const perSensor = 50
	count := perSensor*len(s.Sensors) + len(s.Correlation.Matrix)*len(s.Correlation.Matrix)
	for _, row := range s.Matrix {
		count += len(row)
	}
	return count
}

var (
	lawKeys     = []string{"law", "dof", "dispersion", "log_variance", "period"}
	sensorKeys  = slices.Concat([]string{"measures", "variance", "at"}, lawKeys)
	sensingKeys = slices.Concat([]string{"sensors", "order", "matrix", "measures", "variance_formula", "correlation"}, lawKeys)
)

// readSensing reads the sensors as text. Their formulas are checked by draftSensors.
func (e *Experiment) readSensing(group map[string]any) (err error) {
	s := &e.Observations.SensingSpec
	s.Sensors, err = e.readSensors(group)
	if err != nil {
		return err
	}
	for _, key := range append([]string{"matrix", "measures"}, lawKeys...) {
		if s.Sensors != nil && group[key] != nil {
			return param.Errorf(key, "this describes a whole network, and observations.sensors names single sensors; give one or the other")
		}
	}
	if slices.ContainsFunc(s.Sensors, func(sensor SensorSpec) bool { return strings.Trim(sensor.Name, "0123456789") == "" }) {
		s.Order = s.Sensors.names()
	}
	s.Matrix, err = readRows(group["matrix"], e.Actual.Shape.Size, "variable")
	if err != nil {
		return param.Under("matrix", err)
	}
	s.Measures, err = readText(group["measures"])
	if err != nil {
		return param.Under("measures", err)
	}
	s.VarianceFormula, err = readFormula(group["variance_formula"])
	if err != nil {
		return param.Under("variance", err)
	}
	s.LawSpec, err = readLaw(group)
	return err
}

func (e *Experiment) readSensors(group map[string]any) (SensorList, error) {
	byName, err := readMap(group["sensors"], readSensor)
	if _, isList := group["sensors"].([]any); isList {
		return nil, param.Errorf("sensors", "give each sensor a name, as in sensors: {range: {measures: \"hypot(x, y)\", variance: 1}}; to pick variables, use observations.indices")
	} else if err != nil {
		return nil, param.Under("sensors", err)
	}
	if len(byName) > mostSensors {
		return nil, param.Errorf("sensors", "%d sensors are more than the limit of %d; describe a network with observations.measures or observations.matrix", len(byName), mostSensors)
	}
	order, err := readList(group["order"], readText)
	if err != nil {
		return nil, param.Under("order", err)
	}
	var sensors SensorList
	for _, name := range append(order, sortedKeys(byName)...) {
		sensor, pending := byName[name]
		if !pending {
			continue
		}
		delete(byName, name)
		if label, err := readLabel(name); err != nil || label != name || name == "" {
			return nil, param.Errorf("sensors", "%s is no name for a sensor; use one line of at most %d characters", param.Describe(name), longestLabel)
		}
		sensor.Name = name
		if variable, ok := findVariable(name, e.Layout()); ok && sensor.Measures == "" {
			sensor.Measures = e.Layout().Name(variable)
		}
		sensors = append(sensors, sensor)
	}
	return sensors, nil
}

func readSensor(raw any) (sensor SensorSpec, err error) {
	if formula, short := raw.(string); short {
		return SensorSpec{Measures: formula}, nil
	}
	group, _, err := readGroup(raw, nil, sensorKeys...)
	if err != nil {
		return sensor, adviseQuotes(raw, err)
	}
	sensor.Measures, err = readText(group["measures"])
	if err != nil {
		return sensor, param.Under("measures", err)
	}
	sensor.Variance, err = readFormula(group["variance"])
	if err != nil {
		return sensor, param.Under("variance", err)
	}
	sensor.At, err = readText(group["at"])
	if err != nil {
		return sensor, param.Under("at", err)
	}
	sensor.LawSpec, err = readLaw(group)
	return sensor, err
}

// adviseQuotes explains the stray key that YAML makes of {measures: hypot(x, y)}.
func adviseQuotes(raw any, err error) error {
	group, _ := raw.(map[string]any)
	if slices.ContainsFunc(sortedKeys(group), func(key string) bool { return strings.Contains(key, ")") }) {
		return param.Errorf("", "a comma has cut a formula in two; put it in quotes, as in measures: \"hypot(x, y)\"")
	}
	return err
}

var lawSetting = param.Spec{Kind: param.Choice, Choices: observe.Laws}

func readLaw(group map[string]any) (spec LawSpec, err error) {
	if group["law"] != nil {
		law, err := lawSetting.Check(group["law"])
		if err != nil {
			return spec, param.Under("law", err)
		}
		if law != string(observe.Gaussian) {
			spec.Law = law.(string)
		}
	}
	for _, key := range []struct {
		name  string
		field *Formula
		suits bool
	}{
		{"dof", &spec.Dof, spec.law() == observe.Student},
		{"dispersion", &spec.Dispersion, spec.law() == observe.NegativeBinomial},
		{"log_variance", &spec.LogVariance, spec.law() == observe.Lognormal},
		{"period", &spec.Period, spec.law().Additive()},
	} {
		*key.field, err = readFormula(group[key.name])
		if err != nil {
			return spec, param.Under(key.name, err)
		}
		if *key.field != "" && !key.suits {
			return spec, param.Errorf(key.name, "the %s law has no such setting; remove it, or choose another law", spec.law())
		}
	}
	return spec, nil
}

func readFormula(raw any) (Formula, error) {
	if x, err := param.Number(raw); err == nil {
		return Formula(strconv.FormatFloat(x, 'g', -1, 64)), nil
	}
	text, err := readText(raw)
	return Formula(strings.TrimSpace(text)), err
}

// readRows reads a matrix with a column for each of some things. A flat list is one row.
func readRows(raw any, columns int, each string) ([][]float64, error) {
	if list, ok := raw.([]any); ok && len(list) > 0 {
		if _, nested := list[0].([]any); !nested {
			raw = []any{raw}
		}
	}
	return readList(raw, func(item any) ([]float64, error) {
		row, err := readList(item, anyNumber)
		if err == nil && len(row) != columns {
			return nil, param.Errorf("", "this row has %d numbers, and needs %d: one for each %s", len(row), columns, each)
		}
		return row, err
	})
}

// keepSensorOrder notes under "order" how the sensors were written, which a Document's groups forget.
func keepSensorOrder(observations any, node *yaml.Node) {
	group, _ := observations.(map[string]any)
	sensors := childNode(node, "sensors")
	if group == nil || group["order"] != nil || sensors == nil || sensors.Kind != yaml.MappingNode || len(sensors.Content) < 4 {
		return
	}
	var order []any
	for i := 0; i < len(sensors.Content); i += 2 {
		order = append(order, sensors.Content[i].Value)
	}
	group["order"] = order
}

func childNode(node *yaml.Node, key string) *yaml.Node {
	node = cmp.Or(node.Alias, node)
	for i := 0; node.Kind == yaml.MappingNode && i < len(node.Content); i += 2 {
		if node.Content[i].Value == key {
			return cmp.Or(node.Content[i+1].Alias, node.Content[i+1])
		}
	}
	return nil
}

// dropSensors forgets the named sensors, whose formulas belong to a model that is being replaced.
func (d Document) dropSensors() {
	observations, _ := d["observations"].(map[string]any)
	if observations["sensors"] != nil {
		for _, key := range []string{"sensors", "order", "correlation"} {
			delete(observations, key)
		}
	}
}

// mergeOrders keeps a preset's order of sensors ahead of a file's, unless the file orders them all.
func mergeOrders(preset, own any) any {
	before, _ := preset.([]any)
	after, isList := own.([]any)
	omitted := func(name any) bool {
		return !slices.ContainsFunc(after, func(other any) bool { return fmt.Sprint(other) == fmt.Sprint(name) })
	}
	if isList && slices.ContainsFunc(before, omitted) {
		return slices.Concat(before, after)
	}
	return own
}

var sensorSettings = []param.Spec{
	{Name: "variance", Label: "Error variance", Kind: param.Float, Max: hugeValue, Log: true, Live: true},
	{Name: "dof", Label: "Degrees of freedom", Kind: param.Float, Min: leastDof, Max: mostDof, Log: true, Live: true},
	{Name: "dispersion", Label: "Dispersion", Kind: param.Float, Min: 1e-9, Max: hugeValue, Log: true, Live: true},
	{Name: "log_variance", Label: "Variance of the logarithm", Kind: param.Float, Min: 1e-30, Max: 100, Log: true, Live: true},
}

const (
	leastDof = 2.001 // at 2 the variance is infinite
	mostDof  = 1e6
)

// SensorSettings describes the numbers that tune the sensors, by dotted path, with their values as defaults.
func (e *Experiment) SensorSettings() []param.Spec {
	var specs []param.Spec
	add := func(prefix, owner string, variance Formula, law LawSpec) {
		for i, formula := range []Formula{variance, law.Dof, law.Dispersion, law.LogVariance} {
			if value, err := param.Number(string(formula)); err == nil {
				spec := sensorSettings[i]
				spec.Name, spec.Label, spec.Default = prefix+spec.Name, spec.Label+owner, value
				specs = append(specs, spec)
			}
		}
	}
	o := &e.Observations
	for _, sensor := range o.Sensors {
		add("observations.sensors."+sensor.Name+".", " of "+sensor.Name, sensor.Variance, sensor.LawSpec)
	}
	add("observations.", "", "", o.LawSpec)
	if o.Correlation.Length > 0 {
		specs = append(specs, param.Spec{
			Name: "observations.correlation", Label: "Correlation length", Kind: param.Float, Default: o.Correlation.Length,
			Min: 1e-3, Max: longestCorrelation, Log: true, Live: true,
		})
	}
	return specs
}
