package experiment

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// Tunable is a number that the filters can be run with at any value in a range,
// while the readings stay as they are.
type Tunable struct {
	Key   string  `json:"key"` // dotted, as --set names it
	Label string  `json:"label"`
	Value float64 `json:"value"`
	Min   float64 `json:"min"`
	Max   float64 `json:"max"`
	// Truth is what a twin experiment's readings were made with.
	Truth *float64 `json:"truth,omitempty"`
	// Advanced marks what is seldom fitted.
	Advanced bool `json:"advanced,omitempty"`
	// Paths are where a new value goes. They are split, since a column's name may hold a dot.
	Paths [][]string `json:"-"`
}

// Unlimited is the Max, and less it the Min, of a number that has no natural limit.
const Unlimited = hugeValue

// Tunables lists the numbers that one of the filters depends on, and that can vary smoothly.
func (e *Experiment) Tunables(filter int) []Tunable {
	list := tunableList{twin: e.HasTruth()}
	e.listParams(&list)
	e.listNoise(&list)
	e.listSensorNumbers(&list)
	e.listRareNumbers(&list)
	list.twin = false // a filter's tuning has no true value
	for _, spec := range e.Filters[filter].Description().Params {
		value, isFloat := e.Filters[filter].Params[spec.Name].(float64)
		switchedOff := spec.Name == "radius" && value == 0
		if isFloat && !switchedOff {
			list.add(spec.Label, value, spec.Min, spec.Max, "filters", strconv.Itoa(filter), spec.Name).Advanced = true
		}
	}
	return list.all
}

type tunableList struct {
	all  []Tunable
	twin bool
}

func (l *tunableList) add(label string, value, low, high float64, path ...string) *Tunable {
	t := Tunable{Key: strings.Join(path, "."), Label: label, Value: value, Min: low, Max: high, Paths: [][]string{path}}
	if l.twin {
		t.Truth = &value
	}
	l.all = append(l.all, t)
	return &l.all[len(l.all)-1]
}

// addNumbers adds those of some formulas that are plain numbers.
func (l *tunableList) addNumbers(formulas map[string]string, label string, low float64, advanced bool, path ...string) {
	for _, name := range sortedKeys(formulas) {
		value, err := param.Number(formulas[name])
		if err != nil {
			continue
		}
		least := low
		if value < low {
			least = -hugeValue
		}
		l.add(label+name, value, least, hugeValue, append(slices.Clip(path), name)...).Advanced = advanced
	}
}

func (e *Experiment) listParams(list *tunableList) {
	believed := e.believedParams()
	for _, spec := range e.modelSpecs() {
		_, estimated := e.Model.Unknown[spec.Name]
		if spec.Kind != param.Float || estimated {
			continue
		}
		if e.Model.Name == equationsModel && believed.Float(spec.Name) >= 0 && e.Model.onlyScalesNoise(spec.Name, &e.Observations) {
			spec.Min = 0
		}
		t := list.add(spec.Label, e.Model.Params.Float(spec.Name), spec.Min, spec.Max, "model", "params", spec.Name)
		t.Value, t.Advanced = believed.Float(spec.Name), spec.Advanced
		if e.Model.FilterParams.Has(spec.Name) || list.twin && spec.Live {
			t.Paths = [][]string{{"model", "filter_params", spec.Name}} // the truth keeps its own
		}
	}
}

var nameInFormula = regexp.MustCompile(`[\pL_][\pL\pN_]*`)

// onlyScalesNoise reports whether a parameter is nothing but a factor of one Wiener process or more, so that its sign says nothing.
func (m *ModelSpec) onlyScalesNoise(name string, o *ObservationSpec) bool {
	mentions := func(text string) bool { return slices.Contains(nameInFormula.FindAllString(text, -1), name) }
	isFactor := func(text string) bool {
		rest, leads := strings.CutPrefix(strings.TrimLeft(text, "- "), name)
		rest = strings.TrimSpace(rest)
		return leads && mentions(text) && !mentions(rest) && (rest == "" || rest[0] == '*' && !strings.ContainsAny(rest, "+-"))
	}
	for _, formulas := range []map[string]string{m.Drift, m.Next, m.Let} {
		for _, text := range formulas {
			if mentions(text) {
				return false
			}
		}
	}
	var processes [][]string // the amplitudes of each
	for _, text := range m.Noise {
		processes = append(processes, []string{text})
	}
	for _, amplitudes := range m.SharedNoise {
		var texts []string
		for _, text := range amplitudes {
			texts = append(texts, text)
		}
		processes = append(processes, texts)
	}
	scales := false
	for _, texts := range processes {
		if !slices.ContainsFunc(texts, mentions) {
			continue
		}
		if slices.ContainsFunc(texts, func(text string) bool { return !isFactor(text) }) {
			return false
		}
		scales = true
	}
	return scales && !mentions(toJSON(o.SensingSpec))
}

func (e *Experiment) listNoise(list *tunableList) {
	m := &e.Model
	list.addNumbers(m.Noise, "Noise in ", 0, false, "model", "noise")
	for _, process := range sortedKeys(m.SharedNoise) {
		list.addNumbers(m.SharedNoise[process], "Noise of "+process+" in ", -hugeValue, false, "model", "shared_noise", process)
	}
}

func (e *Experiment) listSensorNumbers(list *tunableList) {
	o := &e.Observations
	const label = "Error variance"
	// Sensors and columns that lean on observations.variance can each be given their own.
	var own tunableList
	own.twin = list.twin
	switch {
	case e.data != nil:
		for i, c := range e.data.order {
			column := e.data.series.Columns[c]
			if e.takesCommonVariance(e.data.sensors[i]) {
				_, given := o.Variances[column]
				own.add(label+" of "+column, e.columnVariance(c), 0, hugeValue, "observations", "variances", column).Advanced = !given
			}
		}
	case o.Sensors != nil:
		for i, sensor := range o.Sensors {
			if e.takesCommonVariance(i) {
				own.add(label+" of "+sensor.Name, o.Variance, 0, hugeValue, "observations", "sensors", sensor.Name, "variance").Advanced = true
			}
		}
	}
	network := e.data == nil && o.Sensors == nil && e.takesCommonVariance(0)
	if network || slices.ContainsFunc(own.all, func(t Tunable) bool { return t.Advanced }) {
		list.add(label, o.Variance, 0, hugeValue, "observations", "variance")
	}
	list.all = append(list.all, own.all...)
	for _, spec := range e.SensorSettings() {
		path := strings.Split(spec.Name, ".")
		last := len(path) - 1
		if last > 3 {
			path = []string{path[0], path[1], strings.Join(path[2:last], "."), path[last]}
		}
		list.add(spec.Label, spec.Default.(float64), spec.Min, spec.Max, path...)
	}
}

// listRareNumbers adds the prior, the entries of small matrices, and numbers that stand for whole formulas.
func (e *Experiment) listRareNumbers(list *tunableList) {
	const longest = 64 // entries of a list or a matrix
	m, o, first := &e.Model, &e.Observations, len(list.all)
	list.addNumbers(m.Let, "", -hugeValue, true, "model", "let")
	list.addNumbers(m.Drift, "Drift of ", -hugeValue, true, "model", "drift")
	for _, name := range sortedKeys(m.Unknown) {
		list.add("Wandering of "+name, m.Unknown[name].Noise, 0, hugeValue, "model", "unknown", name, "noise").Truth = nil
	}
	for _, part := range []struct {
		key    string
		values []float64
		low    float64
	}{{"mean", e.Prior.Mean, -hugeValue}, {"variance", e.Prior.Variance, 0}} {
		for i, value := range part.values[:min(len(part.values), longest)] {
			label := "Initial " + part.key
			if len(part.values) > 1 {
				label += " of " + e.Layout().Name(i)
			}
			list.add(label, value, part.low, hugeValue, "prior", part.key, strconv.Itoa(i))
		}
	}
	for i, row := range o.Matrix {
		for j, value := range row {
			if len(o.Matrix)*len(row) <= longest {
				r, c := strconv.Itoa(i), strconv.Itoa(j)
				list.add("Weight of "+e.Layout().Name(j)+" in sensor "+r, value, -hugeValue, hugeValue, "observations", "matrix", r, c)
			}
		}
	}
	for i, row := range o.Correlation.Matrix {
		for j := i + 1; j < len(row) && len(row)*len(row) <= longest; j++ {
			r, c := strconv.Itoa(i), strconv.Itoa(j)
			names := cmp.Or(e.sensorPair(i, j), "sensors "+r+" and "+c)
			t := list.add("Correlation of "+names, row[j], -1, 1, "observations", "correlation", r, c)
			t.Paths = append(t.Paths, []string{"observations", "correlation", c, r})
		}
	}
	for i := first; i < len(list.all); i++ {
		list.all[i].Advanced = true
	}
}

func (e *Experiment) sensorPair(i, j int) string {
	sensors := e.Observations.Sensors
	if j < len(sensors) {
		return sensors[i].Name + " and " + sensors[j].Name
	}
	return ""
}

// Tuner gives a function that sets some Tunables and keeps one filter, without its hindsight or the events.
// The function reads no table again, and many goroutines may call it.
func (e *Experiment) Tuner(filter int, tunables []Tunable) func(values []float64) (*Experiment, error) {
	base := e.Document()
	delete(base, "events")
	delete(base, "reference")
	if lag, has := param.Find(e.Filters[filter].Description().Params, "lag"); has && lag.Default == 0 { // and so no window of a variational method
		store(map[string]any(base), []string{"filters", strconv.Itoa(filter), "lag"}, 0)
	}
	return func(values []float64) (*Experiment, error) {
		doc := base.Clone()
		for i, t := range tunables {
			for _, path := range t.Paths {
				store(map[string]any(doc), path, values[i])
			}
		}
		doc["filters"] = doc["filters"].([]any)[filter : filter+1]
		return resolveSettings(doc, Options{Limits: e.limits}, e.data)
	}
}

// store follows one of a Tunable's paths through a spelled-out document, whose lists it fits.
func store(node any, path []string, value any) any {
	if len(path) == 0 {
		return value
	}
	if list, isList := node.([]any); isList {
		i, _ := strconv.Atoi(path[0])
		list[i] = store(list[i], path[1:], value)
		return list
	}
	group, _ := node.(map[string]any)
	if group == nil {
		group = map[string]any{}
	}
	group[path[0]] = store(group[path[0]], path[1:], value)
	return group
}
