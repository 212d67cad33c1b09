package experiment

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/table"
)

// dataset is a user's table, matched to the model. Experiments that differ only
// in live settings share one.
type dataset struct {
	text   string
	series *table.Series
	columnSensors
	inputs    *inputTable // nil without inputs
	timetable *timetable
	// mostReadings is the most values at one time. With repeated, some column has two of them.
	mostReadings int
	repeated     bool
}

func (d *dataset) bytes() float64 {
	return float64(len(d.text) + 8*len(d.series.Times)*(len(d.order)+len(d.series.Extra)+5))
}

// readTable resolves the observation settings that describe a table.
func (e *Experiment) readTable(group map[string]any, options Options) (err error) {
	o := &e.Observations
	for key, field := range map[string]*string{
		"file": &o.File, "data": &o.Data, "sheet": &o.Sheet, "time_unit": &o.TimeUnit, "date_order": &o.DateOrder, "decimal": &o.Decimal,
		"values_from": &o.ValuesFrom, "months": &o.Months,
	} {
		if *field, err = readText(group[key]); err != nil {
			return param.Under(key, err)
		}
	}
	for key, field := range map[string]*[]string{"time": (*[]string)(&o.Time), "names_from": (*[]string)(&o.NamesFrom), "missing": &o.Missing} {
		if *field, err = readList(group[key], readText); err != nil {
			return param.Under(key, err)
		}
	}
	if slices.Equal(o.Time, Names{""}) {
		o.Time = nil
	}
	if group["missing"] != nil && o.Missing == nil {
		o.Missing = []string{}
	}
	if o.Columns, err = readMap(group["columns"], readText); err != nil {
		return param.Under("columns", err)
	}
	if e.data == nil {
		if err := e.loadTable(options); err != nil {
			return err
		}
	}
	chosen := e.data.series.Choices
	o.Time, o.ValuesFrom = chosen.Time, chosen.ValuesFrom
	if chosen.NamesFrom != nil {
		o.NamesFrom = chosen.NamesFrom
	}
	if o.File != "" {
		o.Sheet = chosen.Sheet
	}
	if e.data.repeated && group["correlation"] != nil && group["correlation"] != 0 && group["correlation"] != 0.0 {
		return param.Errorf("correlation", "a column has several readings at one time, and how their errors go together is not known; keep one row for each time, or remove correlation")
	}
	return nil
}

func (e *Experiment) loadTable(options Options) error {
	o, source := &e.Observations, "data"
	raw := []byte(o.Data)
	if strings.HasPrefix(o.Data, "PK\x03\x04") {
		return param.Errorf("data", "this holds text, and a workbook is not; drop it on the page, or name it as observations.file")
	}
	if o.File != "" {
		var err error
		source = "file"
		if o.Data != "" {
			return param.Errorf("file", "give the table as a file or as data, not both")
		}
		if raw, err = readTableFile(o.File, options); err != nil {
			return param.Under("file", err)
		}
	}
	var columns []string
	if o.Columns != nil {
		columns = sortedKeys(o.Columns)
	}
	series, err := table.Read(raw, table.Options{
		Sheet: o.Sheet, Time: o.Time, Columns: columns, Extra: sortedKeys(e.extraColumns), NamesFrom: o.NamesFrom, ValuesFrom: o.ValuesFrom,
		Months: o.Months, Missing: o.Missing, TimeUnit: o.TimeUnit, DateOrder: o.DateOrder, Decimal: o.Decimal,
	})
	if extra, ok := errors.AsType[*table.ExtraError](err); ok {
		return param.Errorf(source, "%s needs a column of the table: %v", e.extraColumns[extra.Name], extra.Err)
	} else if refusal := new(param.Error); errors.As(err, &refusal) {
		return param.Errorf(cmp.Or(refusal.Path, source), "%s", refusal.Message)
	} else if err != nil {
		return err
	}
	e.data = &dataset{text: o.Data, series: series}
	if o.File != "" {
		e.data.text = series.Text
	}
	series.Text = "" // the text is kept once
	e.data.countReadings()
	return param.Under("columns", e.matchColumns())
}

func (d *dataset) countReadings() {
	times := d.series.Times
	for start := 0; start < len(times); {
		end, readings := d.endOfTime(start), 0
		for _, values := range d.series.Values {
			before := readings
			for _, x := range values[start:end] {
				if !math.IsNaN(x) {
					readings++
				}
			}
			d.repeated = d.repeated || readings > before+1
		}
		d.mostReadings, start = max(d.mostReadings, readings), end
	}
}

// endOfTime returns the first row that is later than the given one.
func (d *dataset) endOfTime(row int) int {
	times, end := d.series.Times, row+1
	for end < len(times) && times[end] == times[row] {
		end++
	}
	return end
}

// stepsNote warns of a run that is long only because the table's times are large beside dt.
func (e *Experiment) stepsNote() []string {
	const manySteps, manyPerRow = 1e6, 100
	rows := len(e.data.series.Times)
	if e.Steps() < manySteps || e.Steps() < manyPerRow*rows {
		return nil
	}
	advice := "Use a longer dt, or check observations.time."
	if unit := e.Observations.TimeUnit; unit != "" && unit != table.None {
		advice = "Use a longer dt or observations.time_unit."
	}
	return []string{fmt.Sprintf("The run will take %.3g steps for %d rows, as it spans %.6g units of time and dt is %g. %s", float64(e.Steps()), rows, e.Duration, e.Dt, advice)}
}

func readTableFile(name string, options Options) ([]byte, error) {
	if !options.Files {
		return nil, param.Errorf("", "the server reads no files; drop %s on the page, or give its text as observations.data", param.Describe(filepath.Base(name)))
	}
	if !filepath.IsAbs(name) {
		name = filepath.Join(options.Dir, name)
	}
	return ReadFile(name, table.MaxBytes)
}

// ReadFile reads a user's file of at most limit bytes. Failing to is a refusal of input.
func ReadFile(name string, limit int) ([]byte, error) {
	refusal := func(err error) error {
		if cause := new(fs.PathError); errors.As(err, &cause) {
			err = cause.Err
		}
		return param.Errorf("", "cannot read %q: %v", name, err)
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, refusal(err)
	}
	defer file.Close()
	tooLarge := param.Errorf("", "%q is larger than the limit of %d MB", name, limit>>20)
	if info, err := file.Stat(); err == nil && info.Size() > int64(limit) {
		return nil, tooLarge
	}
	data, err := io.ReadAll(io.LimitReader(file, int64(limit)+1))
	if err != nil {
		return nil, refusal(err)
	} else if len(data) > limit {
		return nil, tooLarge
	}
	return data, nil
}

// TableColumns names the measured columns of the table, by ascending sensor.
func (e *Experiment) TableColumns() []string {
	var names []string
	for _, c := range e.data.order {
		names = append(names, e.data.series.Columns[c])
	}
	return names
}

// TableSensors gives the sensor of each of TableColumns.
func (e *Experiment) TableSensors() []int { return e.data.sensors }

// TableValue is what a row has in one of TableColumns, or NaN.
func (e *Experiment) TableValue(row, column int) float64 {
	return e.data.series.Values[e.data.order[column]][row]
}
