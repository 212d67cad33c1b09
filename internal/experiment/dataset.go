package experiment

import (
	"cmp"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"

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
}

func (d *dataset) bytes() float64 {
	return float64(len(d.text) + 8*len(d.series.Times)*(len(d.order)+len(d.series.Extra)+5))
}

// readTable resolves the observation settings that describe a table.
func (e *Experiment) readTable(group map[string]any, options Options) (err error) {
	o := &e.Observations
	for key, field := range map[string]*string{
		"file": &o.File, "data": &o.Data, "time": &o.Time, "time_unit": &o.TimeUnit, "date_order": &o.DateOrder, "decimal": &o.Decimal,
	} {
		if *field, err = readText(group[key]); err != nil {
			return param.Under(key, err)
		}
	}
	if o.Columns, err = readMap(group["columns"], readText); err != nil {
		return param.Under("columns", err)
	}
	if e.data == nil {
		if err := e.loadTable(options); err != nil {
			return err
		}
	}
	o.Time = e.data.series.TimeName
	return nil
}

func (e *Experiment) loadTable(options Options) error {
	o, source := &e.Observations, "data"
	raw := []byte(o.Data)
	if o.File != "" {
		var err error
		if source = "file"; o.Data != "" {
			return param.Errorf("file", "give the table as a file or as data, not both")
		} else if raw, err = readTableFile(o.File, options); err != nil {
			return param.Under("file", err)
		}
	}
	var columns []string
	if o.Columns != nil {
		columns = sortedKeys(o.Columns)
	}
	series, err := table.Read(raw, table.Options{Time: o.Time, Columns: columns, Extra: sortedKeys(e.extraColumns), TimeUnit: o.TimeUnit, DateOrder: o.DateOrder, Decimal: o.Decimal})
	if extra, ok := errors.AsType[*table.ExtraError](err); ok {
		return param.Errorf(source, "%s needs a column of the table: %v", e.extraColumns[extra.Name], extra.Err)
	} else if refusal := new(param.Error); errors.As(err, &refusal) {
		return param.Errorf(cmp.Or(refusal.Path, source), "%s", refusal.Message)
	} else if err != nil {
		return err
	}
	e.data = &dataset{text: o.Data, series: series}
	if o.File != "" {
		e.data.text, _ = table.Decode(raw) // Read has decoded it once already
	}
	return param.Under("columns", e.matchColumns())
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
