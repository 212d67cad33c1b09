package experiment

import (
	"cmp"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
)

var tableKeys = []string{
	"file", "data", "sheet", "time", "columns", "variances", "time_unit", "date_order", "decimal", "names_from", "values_from", "months", "missing",
}

func (e *Experiment) readObservations(raw any, options Options) error {
	if group, ok := raw.(map[string]any); ok {
		sortVariance(group)
	}
	group, v, err := readGroup(raw, observationSettings, slices.Concat([]string{"indices", "gaps"}, sensingKeys, tableKeys)...)
	if err != nil {
		return adviseQuotes(raw, err)
	}
	o := &e.Observations
	*o = ObservationSpec{Mode: v.Choice("mode"), Every: v.Int("every"), Variance: v.Float("variance"), Network: NetworkAll}
	o.Gaps, err = readGaps(group["gaps"])
	if err != nil {
		return param.Under("gaps", err)
	}
	if err := e.readSensing(group); err != nil {
		return err
	}
	if group["file"] != nil || group["data"] != nil {
		e.dropoutIgnored = v.Float("dropout") > 0
		err = e.readSensorsOnTable(group, options)
	} else {
		o.Dropout = v.Float("dropout")
		err = e.readSimulatedSensors(group, v)
	}
	if err != nil {
		return err
	}
	e.sensing.noiseless = e.hasExactSensor()
	e.noteCorrelationOrder(group)
	return nil
}

// sortVariance moves a variance that is no number to the key for its kind.
func sortVariance(group map[string]any) {
	switch variance := group["variance"].(type) {
	case map[string]any:
		group["variance"], group["variances"] = nil, variance
	case string:
		if _, err := param.Number(variance); err != nil {
			group["variance"], group["variance_formula"] = nil, variance
		}
	}
}

func (e *Experiment) readSimulatedSensors(group map[string]any, v param.Values) error {
	for _, key := range tableKeys {
		if group[key] != nil {
			return param.Errorf(key, "this describes a table of observations, and none is given; add observations.file")
		}
	}
	if o := &e.Observations; o.Sensors == nil && o.Matrix == nil {
		if err := e.readNetwork(group, v); err != nil {
			return err
		}
	} else if v.Choice("network") != NetworkAll || group["indices"] != nil || group["count"] != nil {
		e.note("The sensors are spelled out, so observations.network, count and indices are not used.")
	}
	draft, err := e.draftSensors(e.believedParams(), false, group["correlation"] != nil)
	if draft == nil {
		return err
	}
	return e.compileSensors(draft, group["correlation"])
}

func (e *Experiment) readSensorsOnTable(group map[string]any, options Options) (err error) {
	fresh := e.data == nil
	if e.Observations.Sensors != nil {
		group["columns"], err = e.assignColumns(group["columns"])
		if err != nil {
			return param.Under("columns", err)
		}
	}
	draft, err := e.draftSensors(e.believedParams(), true, group["correlation"] != nil)
	if draft != nil {
		err = e.requestInputs(draft)
	}
	if err != nil {
		return err
	}
	if err := e.readTable(group, options); err != nil {
		return err
	}
	if err := e.matchVariances(group["variances"]); err != nil {
		return err
	}
	if draft != nil {
		err = e.compileSensors(draft, group["correlation"])
	}
	if err != nil || !fresh {
		return err
	}
	if group["variance"] == nil {
		e.noteGuessedVariance()
	}
	if draft == nil {
		return nil
	}
	return e.checkReadings(draft)
}

func (e *Experiment) readNetwork(group map[string]any, v param.Values) (err error) {
	o, size := &e.Observations, e.Actual.Shape.Size
	switch {
	case group["network"] != nil:
		o.Network = v.Choice("network")
	case group["indices"] != nil:
		o.Network = NetworkList
	case group["speed"] != nil:
		o.Network = NetworkMoving
	case group["count"] != nil:
		o.Network = NetworkEquidistant
	}
	switch o.Network {
	case NetworkList:
		o.Indices, err = readList(group["indices"], func(raw any) (int, error) { return readVariable(raw, e.Layout()) })
		group["correlation"] = sortCorrelation(group["correlation"], o.Indices)
		slices.Sort(o.Indices)
		o.Indices = slices.Compact(o.Indices)
		return param.Under("indices", err)
	case NetworkMoving:
		o.Speed = v.Float("speed")
		if o.Speed == 0 {
			o.Network = NetworkEquidistant
		}
		fallthrough
	case NetworkEquidistant:
		o.Count = v.Int("count")
		if group["count"] == nil {
			o.Count = (size + 1) / 2
		}
		if o.Count > size {
			return param.Errorf("count", "%d sensors are more than the model's variables; use at most %d", o.Count, size)
		}
	}
	return nil
}

// readVariable reads a variable's name, or its number from 0.
func readVariable(raw any, layout models.Layout) (int, error) {
	if _, err := param.Number(raw); err == nil {
		value, err := param.Spec{Kind: param.Int, Max: float64(layout.Size - 1)}.Check(raw)
		index, _ := value.(int)
		return index, err
	}
	name, err := readText(raw)
	if err != nil {
		return 0, err
	}
	if index, ok := findVariable(name, layout); ok {
		return index, nil
	}
	if layout.Names == nil {
		return 0, param.Errorf("", "unknown variable %s; use %s to %s", param.Describe(name), layout.Name(0), layout.Name(layout.Size-1))
	}
	return 0, param.Unknown("variable", name, layout.Names)
}

// findVariable ignores letter case, unless that leaves a choice.
func findVariable(name string, layout models.Layout) (int, bool) {
	name = strings.TrimSpace(name)
	if index, ok := layout.Index(name); ok {
		return index, true
	}
	if layout.Names == nil {
		return layout.Index(strings.ToLower(name))
	}
	alike := func(other string) bool { return strings.EqualFold(name, other) }
	index := slices.IndexFunc(layout.Names, alike)
	return index, index >= 0 && !slices.ContainsFunc(layout.Names[index+1:], alike)
}

func readGaps(raw any) ([][2]float64, error) {
	const mostGaps = 1000
	if list, ok := raw.([]any); ok && len(list) > mostGaps {
		return nil, param.Errorf("", "%d gaps are too many; the most is %d", len(list), mostGaps)
	} else if ok && len(list) == 2 {
		if _, nested := list[0].([]any); !nested {
			raw = []any{raw} // one gap, without the outer brackets
		}
	}
	return readList(raw, func(item any) ([2]float64, error) {
		ends, err := readList(item, anyNumber)
		if err != nil || len(ends) != 2 || ends[0] > ends[1] {
			return [2]float64{}, param.Errorf("", "a gap is two times in order, as in [5, 8]")
		}
		return [2]float64(ends), nil
	})
}

// mostObserved is the largest number of values in one observation.
func (e *Experiment) mostObserved() int {
	switch o := e.Observations; {
	case e.data != nil:
		return max(len(e.data.sensors), e.data.mostReadings)
	case o.Sensors != nil || o.Matrix != nil:
		return len(o.Sensors) + len(o.Matrix)
	case o.Network == NetworkAll:
		return e.Actual.Shape.Size
	default:
		return o.Count + len(o.Indices)
	}
}

// InGap reports whether observations are suspended at time t.
func (e *Experiment) InGap(t float64) bool {
	for _, gap := range e.Observations.Gaps {
		if gap[0]-snap*e.Dt <= t && t <= gap[1]+snap*e.Dt {
			return true
		}
	}
	return e.Observations.Mode == ModeNone
}

// ReadingVariance gives the variance of one measurement whose nominal variance is r.
func (e *Experiment) ReadingVariance(r float64) float64 {
	if e.Observations.Mode == ModeContinuous {
		return r / e.Dt
	}
	return r
}

// HomeSensors lists the sensors in use at time 0, ascending. In a network, sensor i stands at variable i.
func (e *Experiment) HomeSensors() []int {
	if e.data != nil {
		return slices.Compact(slices.Clone(e.data.sensors))
	}
	if e.Observations.Sensors != nil || e.Observations.Matrix != nil {
		return e.PossibleSensors()
	}
	if e.Observations.Network == NetworkList {
		return e.Observations.Indices
	}
	return e.Layout().Equidistant(e.mostObserved())
}

// PossibleSensors lists every sensor that a live change or a moving network could bring into use.
func (e *Experiment) PossibleSensors() []int {
	sensors := make([]int, cmp.Or(len(e.Observations.Sensors), len(e.Observations.Matrix), e.Layout().Size))
	for i := range sensors {
		sensors[i] = i
	}
	return sensors
}
