// Package table reads time series from CSV and similar text, as people and
// spreadsheets save it. What a file settles by itself is worked out and
// reported in notes; what it leaves open is refused.
//
// Rows are counted as lines of the file, from 1. Errors are *param.Error, whose
// path names the option that settles the matter, if there is one.
package table

import (
	"fmt"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// Limits on a table.
const (
	MaxBytes   = 128 << 20
	MaxColumns = 100_000
)

// The values that the options take. An empty option leaves it to the file.
var (
	TimeUnits  = []string{"second", "minute", "hour", "day", "week", "month", "year"}
	DateOrders = []string{"day-first", "month-first", "year-first"}
	Decimals   = []string{"point", "comma"}
)

// Options say which columns to read, and settle what a file leaves open.
type Options struct {
	// Time names the time column. Empty means the first column, unless only
	// another one is called time, date or the like.
	Time string
	// Columns names the columns of values. Nil means all but the time and Extra.
	Columns []string
	// Extra names columns that are read beside the values, such as a model's inputs.
	Extra []string
	// TimeUnit is the length of one unit of model time. Dates need it.
	TimeUnit  string
	DateOrder string
	Decimal   string
}

// Series is a table in order of time.
type Series struct {
	TimeName string
	Times    []float64            // ascending and distinct; dates count from the earliest
	Columns  []string             // as spelled in Options.Columns, if that was given
	Values   [][]float64          // by column; NaN is a missing value
	Extra    map[string][]float64 // the columns of Options.Extra, by the name given there
	Rows     []int32              // the row of the file that each time is from
	Calendar *Calendar            // nil unless the times were dates
	// Notes tell the user what was skipped, reordered or worked out.
	Notes []string
}

// ExtraError is the refusal of a name in Options.Extra.
type ExtraError struct {
	Name string
	Err  error
}

func (e *ExtraError) Error() string { return e.Err.Error() }
func (e *ExtraError) Unwrap() error { return e.Err }

// Read parses a table.
func Read(data []byte, options Options) (*Series, error) {
	options, err := options.checked()
	if err != nil {
		return nil, err
	}
	sheet, err := open(data, options)
	if err != nil {
		return nil, err
	}
	return sheet.read(options)
}

// checked returns the options in their standard spelling.
func (o Options) checked() (Options, error) {
	for _, option := range []struct {
		path    string
		value   *string
		allowed []string
	}{{"time_unit", &o.TimeUnit, TimeUnits}, {"date_order", &o.DateOrder, DateOrders}, {"decimal", &o.Decimal, Decimals}} {
		value := strings.TrimSuffix(strings.ToLower(strings.TrimSpace(*option.value)), "s")
		if *option.value != "" && !slices.Contains(option.allowed, value) {
			return o, param.Under(option.path, param.Unknown("value", *option.value, option.allowed))
		}
		*option.value = value
	}
	return o, nil
}

// place is a cell, for messages.
type place struct {
	row          int
	column, text string
}

func (p place) errorf(path, format string, args ...any) error {
	return param.Errorf(path, "row %d, column %s: %s", p.row, param.Describe(p.column), fmt.Sprintf(format, args...))
}

func (p place) quoted() string { return param.Describe(p.text) }

func (p place) String() string { return fmt.Sprintf("%s in row %d", p.quoted(), p.row) }

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}
