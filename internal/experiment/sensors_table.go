package experiment

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/observe"
	"github.com/filterscope/filterscope/internal/param"
)

// This file ties the columns of a table to the sensors.

// columnSensors is what a dataset knows of the sensors.
type columnSensors struct {
	// order lists the series' columns by ascending sensor, and sensors the one that reads each.
	order, sensors []int
	// inFormulas holds the columns that the sensors' formulas use, by name.
	inFormulas map[string][]float64
	// exactRows is set if such a column makes a variance 0.
	exactRows bool
}

// assignColumns gives each named sensor the column of its name, unless it has another.
// A column that is mapped to a variable gets a sensor that reads it.
func (e *Experiment) assignColumns(raw any) (map[string]any, error) {
	o := &e.Observations
	given, err := readMap(raw, readText)
	if err != nil {
		return nil, err
	}
	columns, served := map[string]any{}, map[string]bool{}
	for _, column := range sortedKeys(given) {
		sensor, names := given[column], o.Sensors.names()
		variable, isVariable := findVariable(sensor, e.Layout())
		switch {
		case slices.Contains(names, sensor):
		case slices.Contains(names, column):
			column, sensor = sensor, column // written as sensor: column
		case isVariable:
			o.Sensors = append(o.Sensors, SensorSpec{Name: sensor, Measures: e.Layout().Name(variable)})
		default:
			return nil, param.Under(column, param.Unknown("sensor", sensor, names))
		}
		columns[column], served[sensor] = sensor, true
	}
	for _, name := range o.Sensors.names() {
		if served[name] {
			continue
		}
		if columns[name] != nil {
			return nil, param.Errorf(name, "this column goes to %s, which leaves the sensor %s without one", columns[name], name)
		}
		columns[name] = name
	}
	return columns, nil
}

// requestInputs has the table read the columns that the formulas use.
func (e *Experiment) requestInputs(draft *sensorDraft) error {
	declared := draft.inputs[:len(e.Model.Inputs)]
	for _, name := range sortedKeys(draft.usedBy) {
		setting := draft.usedBy[name]
		if slices.Contains(declared, name) {
			continue
		}
		if setting == "sensors."+name+".measures" {
			return param.Errorf(setting, "the model has no variable %s, and a sensor cannot measure its own column", param.Describe(name))
		}
		e.needColumn(name, fmt.Sprintf("%s is no variable or parameter, so observations.%s", param.Describe(name), setting))
	}
	return nil
}

// matchColumns finds the sensor that reads each column. Without a mapping, that
// is the one of the same name, or the only one, or the next row of a matrix.
func (e *Experiment) matchColumns() error {
	o, d := &e.Observations, e.data
	mapped := map[string]string{}
	sensorOf := make([]int, len(d.series.Columns))
	for c, column := range d.series.Columns {
		var err error
		sensorOf[c], mapped[column], err = e.sensorOfColumn(c)
		if err != nil {
			return err
		}
		d.order = append(d.order, c)
	}
	slices.SortFunc(d.order, func(a, b int) int {
		return cmp.Or(sensorOf[a]-sensorOf[b], strings.Compare(d.series.Columns[a], d.series.Columns[b]))
	})
	for _, c := range d.order {
		d.sensors = append(d.sensors, sensorOf[c])
	}
	o.Columns = mapped
	return nil
}

func (e *Experiment) sensorOfColumn(c int) (sensor int, name string, err error) {
	o, columns, layout := &e.Observations, e.data.series.Columns, e.Layout()
	column := columns[c]
	switch {
	case o.Sensors != nil:
		return slices.Index(o.Sensors.names(), o.Columns[column]), o.Columns[column], nil
	case o.Matrix != nil:
		return e.rowOfColumn(c)
	case o.Columns != nil:
		sensor, err = readVariable(o.Columns[column], layout)
		return sensor, layout.Name(sensor), param.Under(column, err)
	}
	sensor, named := findVariable(column, layout)
	if !named && (len(columns) > 1 || e.Actual.Shape.Size > 1) {
		return 0, "", param.Errorf("", "column %s is named after no variable; say which columns measure what, as in columns: {%s: %s}",
			param.Describe(column), param.Describe(column), layout.Name(0))
	}
	if !named {
		sensor = 0
	}
	return sensor, layout.Name(sensor), nil
}

// rowOfColumn finds the row of observations.matrix that a column of the table belongs to.
func (e *Experiment) rowOfColumn(c int) (row int, name string, err error) {
	o, columns := &e.Observations, e.data.series.Columns
	names := make([]string, len(o.Matrix))
	for i := range names {
		names[i] = observe.RowName(i)
	}
	unnamed := slices.ContainsFunc(columns, func(column string) bool { return !slices.Contains(names, column) })
	switch {
	case o.Columns != nil:
		name = o.Columns[columns[c]]
	case !unnamed:
		name = columns[c]
	case len(columns) == len(names):
		name = names[c]
	default:
		return 0, "", param.Errorf("", "the table has %d columns of readings, and observations.matrix has %d rows; say which is which, as in columns: {%s: %s}",
			len(columns), len(names), param.Describe(columns[0]), names[0])
	}
	if !slices.Contains(names, name) {
		return 0, "", param.Under(columns[c], param.Unknown("row of the matrix", name, names))
	}
	return slices.Index(names, name), name, nil
}

func (e *Experiment) matchVariances(raw any) error {
	o, columns := &e.Observations, e.data.series.Columns
	given, err := readMap(raw, readColumnVariance)
	if err != nil {
		return param.Under("variances", err)
	}
	if given != nil && o.VarianceFormula != "" {
		return param.Errorf("variances", "observations.variance is a formula for every column; give one or the other")
	}
	for _, name := range sortedKeys(given) {
		column := name
		if _, exact := o.Columns[name]; !exact {
			at := slices.IndexFunc(columns, func(other string) bool { return strings.EqualFold(other, strings.TrimSpace(name)) })
			if at < 0 {
				return param.Under("variances", param.Unknown("column", name, columns))
			}
			column = columns[at]
		}
		if o.Variances == nil {
			o.Variances = map[string]float64{}
		}
		o.Variances[column] = given[name]
	}
	return nil
}

func readColumnVariance(raw any) (float64, error) {
	variance, err := numberIn(0)(raw)
	if _, isText := raw.(string); isText && err != nil {
		return 0, param.Errorf("", "%v, or give a formula to a sensor under observations.sensors", err)
	}
	return variance, err
}

// columnVariance is the variance of one of the series' columns, unless its sensor has its own.
func (e *Experiment) columnVariance(c int) float64 {
	if variance, given := e.Observations.Variances[e.data.series.Columns[c]]; given {
		return variance
	}
	return e.Observations.Variance
}

func (e *Experiment) hasExactColumn() bool {
	for i, c := range e.data.order {
		if e.columnVariance(c) == 0 && e.takesCommonVariance(e.data.sensors[i]) {
			return true
		}
	}
	return e.data.exactRows
}

// noteGuessedVariance tells of the first column whose variance is the default.
func (e *Experiment) noteGuessedVariance() {
	series := e.data.series
	for c, column := range series.Columns {
		_, given := e.Observations.Variances[column]
		if !given && e.takesCommonVariance(e.data.sensors[slices.Index(e.data.order, c)]) {
			series.Notes = append(series.Notes, fmt.Sprintf("No error variance is given for column %s, so it is taken as %g; set observations.variance.",
				param.Describe(column), e.Observations.Variance))
			return
		}
	}
}

// hiddenColumnNotes tells of each column that a sensor's formula seems to name, where the name has another meaning.
func (e *Experiment) hiddenColumnNotes() (notes []string) {
	if e.data == nil || !e.Observations.HasFormulas() {
		return nil
	}
	var formulas strings.Builder
	fmt.Fprintln(&formulas, e.Observations.VarianceFormula)
	specs, _ := e.sensorSpecs()
	for _, spec := range specs {
		fmt.Fprintln(&formulas, spec.Measures, spec.Variance, spec.Dispersion, spec.LogVariance)
	}
	series := e.data.series
	for _, name := range series.Headings {
		meaning := ""
		switch {
		case slices.Contains(series.Columns, name) || series.Extra[name] != nil:
		case e.Model.Params.Has(name):
			meaning = "the model's parameter"
		case e.Model.Let[name] != "":
			meaning = "the model's named formula"
		case name == "e" || name == "pi":
			meaning = "the mathematical constant"
		}
		if meaning != "" && equations.Mentions(formulas.String(), name) {
			notes = append(notes, fmt.Sprintf("In the sensors' formulas, %s is %s, and not the table's column of that name. To use the column, rename it.", name, meaning))
		}
	}
	return notes
}

// sensorInputs gives the columns that the formulas use. The model's own inputs hold their last value over a gap.
func (e *Experiment) sensorInputs(draft *sensorDraft) ([][]float64, error) {
	columns, declared := make([][]float64, len(draft.inputs)), len(e.Model.Inputs)
	fresh := e.data != nil && e.data.inFormulas == nil
	if fresh {
		e.data.inFormulas = map[string][]float64{}
	}
	for i, name := range draft.inputs {
		if draft.usedBy[name] == "" {
			continue
		}
		if fresh && i < declared {
			_, column := equations.SplitInput(e.Model.Inputs[i])
			e.data.inFormulas[name] = held(e.ExtraColumn(column))
		} else if fresh {
			e.data.inFormulas[name] = e.ExtraColumn(name)
		}
		if e.data == nil || e.data.inFormulas[name] == nil {
			return nil, param.Errorf(draft.usedBy[name], "%s is a column of a table, and the run did not start with that column", param.Describe(name))
		}
		columns[i] = e.data.inFormulas[name]
	}
	return columns, nil
}

func held(column []float64) []float64 {
	if !slices.ContainsFunc(column, math.IsNaN) {
		return column
	}
	column = slices.Clone(column)
	for row := 1; row < len(column); row++ {
		if math.IsNaN(column[row]) {
			column[row] = column[row-1]
		}
	}
	return column
}

// checkReadings refuses a row that a sensor's law or formulas cannot take.
func (e *Experiment) checkReadings(draft *sensorDraft) error {
	d, network := e.data, e.NewNetwork()
	var reading observe.Readings
	for i, c := range d.order {
		sensor := e.sensing.believed.Sensor(d.sensors[i])
		inputs, byRow := sensor.Mean.Inputs, sensor.Variance != nil && len(sensor.Variance.Reads) == 0
		if sensor.Variance != nil {
			inputs = slices.Concat(inputs, sensor.Variance.Inputs)
			byRow = byRow && !sensor.Law.Counts() && (len(sensor.Variance.Inputs) > 0 || sensor.Variance.Timed)
		}
		for row, value := range d.series.Values[c] {
			if math.IsNaN(value) {
				continue
			}
			fault := unfitReading(sensor.Law, value)
			for _, input := range inputs {
				if math.IsNaN(draft.Inputs[input][row]) {
					fault = fmt.Sprintf("its sensor needs %s, which has no value there", param.Describe(draft.inputs[input]))
				}
			}
			if fault == "" && byRow {
				reading.Clear(d.series.Times[row])
				addReading(&reading, d.sensors[i], value, 0, row)
				network.SetVariances(&reading)
				variance := reading.Variance[0]
				d.exactRows = d.exactRows || variance == 0
				if !(variance >= 0 && variance <= math.MaxFloat64) {
					fault = fmt.Sprintf("its variance, %s, is %g there", sensor.Variance.Text, variance)
				}
			}
			if fault != "" {
				return param.Errorf(e.tableSource(), "row %d of column %s has %g, but %s", e.FileRow(row), param.Describe(d.series.Columns[c]), value, fault)
			}
		}
	}
	return nil
}

func (e *Experiment) tableSource() string {
	if e.Observations.File != "" {
		return "file"
	}
	return "data"
}

func unfitReading(law observe.Law, value float64) string {
	switch {
	case law.Counts() && value < 0:
		return fmt.Sprintf("a count (law: %s) cannot be negative; if it marks a missing value, list it under observations.missing", law)
	case law.Counts() && value != math.Trunc(value):
		return fmt.Sprintf("a count (law: %s) is a whole number; for rates or averages use another law", law)
	case law == observe.Lognormal && value <= 0:
		return "a lognormal reading is positive"
	}
	return ""
}

func addReading(readings *observe.Readings, sensor int, value, variance float64, row int) {
	readings.Add(sensor, value, variance)
	readings.Row = append(readings.Row, row)
}

// ObserveRow adds, by ascending sensor, the values of a row of the table and of those after it with the same time.
func (e *Experiment) ObserveRow(readings *observe.Readings, first int) {
	d := e.data
	end := d.endOfTime(first)
	for i, c := range d.order {
		for row := first; row < end; row++ {
			if value := d.series.Values[c][row]; !math.IsNaN(value) {
				addReading(readings, d.sensors[i], value, e.ReadingVariance(e.columnVariance(c)), row)
			}
		}
	}
}
