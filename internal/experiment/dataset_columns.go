package experiment

import "encoding/json"

// Names is one column's name or several. One is written without brackets.
type Names []string

// MarshalJSON writes a string or a list.
func (n Names) MarshalJSON() ([]byte, error) {
	if len(n) == 1 {
		return json.Marshal(n[0])
	}
	return json.Marshal([]string(n))
}

// UnmarshalJSON reads either form.
func (n *Names) UnmarshalJSON(text []byte) error {
	if text[0] == '"' {
		*n = Names{""}
		return json.Unmarshal(text, &(*n)[0])
	}
	return json.Unmarshal(text, (*[]string)(n))
}

// TimeHeading names the one column in which an export gives the table's times.
func (e *Experiment) TimeHeading() string {
	if names := e.Observations.Time; len(names) == 1 {
		return names[0]
	}
	return "time"
}

// needColumn has the table's column of that name read, though it is no sensor.
// It must come before the table is loaded. A refusal names the setting that asked.
func (e *Experiment) needColumn(name, setting string) {
	if e.extraColumns == nil {
		e.extraColumns = map[string]string{}
	}
	e.extraColumns[name] = setting
}

// ExtraColumn is a column that is no sensor, with a value or NaN for each of RowTimes.
// It is nil unless a setting has asked for that name.
func (e *Experiment) ExtraColumn(name string) []float64 {
	if e.data == nil {
		return nil
	}
	return e.data.series.Extra[name]
}

// RowTimes is the model time of each row of the table. Times ascend, and may repeat.
func (e *Experiment) RowTimes() []float64 { return e.data.series.Times }

// FileRow is the number by which a user finds a row of the table in the file.
func (e *Experiment) FileRow(row int) int { return int(e.data.series.Rows[row]) }
