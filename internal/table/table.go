// Package table reads time series from CSV, similar text and workbooks, as people and
// spreadsheets save it. What a file settles by itself is worked out and
// reported in notes; what it leaves open is refused.
//
// Rows are counted as lines of the file, from 1. Errors unwrap to *param.Error, whose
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
	MonthUses  = []string{monthsJoined, "separate"}
)

const (
	// RowTime, as the only name in Options.Time, counts the rows as time.
	RowTime = "row"
	// None, as TimeUnit, keeps numbers that look like dates as they stand. As
	// NamesFrom, it makes all the rows of one time readings of the same thing.
	None = "none"
)

// Options say which columns to read, and settle what a file leaves open. Any
// column also answers to "column N", counted from 1.
type Options struct {
	// Sheet is the name or number of a workbook's sheet.
	Sheet string
	// Time names the column of times, or the columns that they are spread over.
	Time []string
	// Columns names the columns of values. Nil means all that look like measurements, but for Extra.
	Columns []string
	// Extra names columns that are read beside the values, such as a model's inputs.
	Extra []string
	// In long format, NamesFrom's columns say which series a row's value in
	// ValuesFrom belongs to. Columns and Extra then name series.
	NamesFrom  []string
	ValuesFrom string
	// Months says whether columns Jan to Dec are joined into one series, called "value".
	Months string
	// Missing, unless nil, replaces the codes for a missing value that are recognised by default.
	Missing []string
	// TimeUnit is the length of one unit of model time. Dates and clock times need it.
	TimeUnit  string
	DateOrder string
	Decimal   string
	// UnpackedBytes limits a workbook's size once unpacked. Zero means MaxBytes.
	UnpackedBytes int

	// asking is set when a user is there to answer, so that a doubt is a question rather than a note.
	asking bool
}

// Series is a table in order of time.
type Series struct {
	// Text is the decoded file, or a workbook's sheet as CSV. It reads just as the file does.
	Text string
	// Choices are those of the options, or those that were worked out.
	Choices
	Times    []float64            // ascending, with a repeat for each further reading; dates count from the earliest
	Columns  []string             // as spelled in Options.Columns, if that was given
	Values   [][]float64          // by column; NaN is a missing value
	Extra    map[string][]float64 // the columns of Options.Extra, by the name given there
	Headings []string             // of all the file's columns, read or not
	Rows     []int32              // the row of the file that each time is from
	Calendar *Calendar            // nil unless the times were dates
	// Notes tell the user what was skipped, reordered or worked out.
	Notes []string
}

// Choices are the options that a reader can work out by itself. Given back, they read the same series.
type Choices struct {
	Sheet      string   `json:"sheet,omitempty"`
	Time       []string `json:"times,omitempty"`
	NamesFrom  []string `json:"names_from,omitempty"`
	ValuesFrom string   `json:"values_from,omitempty"`
}

// Question is a refusal that one of a few answers settles, given as the option that its path names.
type Question struct {
	Refusal error
	Answers [][]string // each is one value, or a list
}

func (q *Question) Error() string { return q.Refusal.Error() }
func (q *Question) Unwrap() error { return q.Refusal }

// oneOf makes an answer of each value.
func oneOf(values ...string) [][]string {
	answers := make([][]string, len(values))
	for i, value := range values {
		answers[i] = []string{value}
	}
	return answers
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
	reading, err := sheet.read(options)
	if err != nil {
		return nil, err
	}
	series := reading.series // a copy, so that the rest can be freed
	return &series, nil
}

// checked returns the options in their standard spelling.
func (o Options) checked() (Options, error) {
	for _, option := range []struct {
		path    string
		value   *string
		allowed []string
	}{
		{"time_unit", &o.TimeUnit, append(slices.Clone(TimeUnits), None)}, {"date_order", &o.DateOrder, DateOrders},
		{"decimal", &o.Decimal, Decimals}, {"months", &o.Months, MonthUses},
	} {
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

// hasUnit reports whether the options ask for times to be read as dates where they can be.
func (o Options) hasUnit() bool { return o.TimeUnit != "" && o.TimeUnit != None }

// quotedList writes the first few names as "a", "b" and "c".
func quotedList(names []string) string {
	const most = 8
	var quoted []string
	for _, name := range names[:min(len(names), most)] {
		quoted = append(quoted, param.Describe(name))
	}
	if len(names) > most {
		quoted = append(quoted, counted(len(names)-most, "other"))
	}
	if len(quoted) < 2 {
		return strings.Join(quoted, "")
	}
	return strings.Join(quoted[:len(quoted)-1], ", ") + " and " + quoted[len(quoted)-1]
}

// asSetting writes names as they are typed in an experiment file.
func asSetting(names []string) string {
	quoted := make([]string, len(names))
	for i, name := range names {
		quoted[i] = param.Describe(name)
	}
	if len(names) == 1 {
		return quoted[0]
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// wordSet makes a set of the words in text.
func wordSet(text string) map[string]bool {
	set := map[string]bool{}
	for word := range strings.FieldsSeq(text) {
		set[word] = true
	}
	return set
}
