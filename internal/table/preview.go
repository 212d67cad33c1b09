package table

import (
	"errors"
	"slices"
	"strconv"

	"github.com/filterscope/filterscope/internal/param"
)

// A preview shows this much of a table.
const (
	previewRows       = 6
	previewCellLength = 40
	previewWalks      = 100 // columns that get a random walk fitted
)

// Preview is what a reader made of a file, for a user to check and to choose options by.
type Preview struct {
	// Text is the decoded file, which reads just as the file does.
	Text    string          `json:"text,omitempty"`
	Time    string          `json:"time"`
	Columns []PreviewColumn `json:"columns"`
	Dated   bool            `json:"dated"`
	Notes   []string        `json:"notes"`
	// Problem is why the table cannot be read with these options. Without one, Span is set.
	Problem *param.Error `json:"problem,omitempty"`
	Span    *Span        `json:"span,omitempty"`
}

// PreviewColumn is one column of the file, whether it was chosen or not.
type PreviewColumn struct {
	Name    string   `json:"name"`
	Cells   []string `json:"cells"`   // the first few, as written
	Numeric bool     `json:"numeric"` // its first rows hold more numbers than words
	// Summary is set for the columns that were read, if they have a value.
	Summary *Summary `json:"summary,omitempty"`
}

// Span describes a table's times.
type Span struct {
	Rows       int     `json:"rows"`
	First      string  `json:"first"`
	Last       string  `json:"last"`
	Length     float64 `json:"length"`      // in model time
	MedianStep float64 `json:"median_step"` // 0 for one row
}

// Inspect reads a table as Read does, except that nil Columns means the numeric
// ones. It gives an error only if there are no columns to show.
func Inspect(data []byte, options Options) (*Preview, error) {
	options, err := options.checked()
	if err != nil {
		return nil, err
	}
	s, err := open(data, options)
	if err != nil {
		return nil, err
	}
	preview := &Preview{Text: s.text, Columns: s.previewColumns()}
	if err := preview.read(s, options); err != nil && !errors.As(err, &preview.Problem) {
		return nil, err
	}
	preview.Notes = append([]string{}, s.notes...)
	return preview, nil
}

func (s *sheet) previewColumns() []PreviewColumn {
	columns := make([]PreviewColumn, len(s.names))
	head := readHead(*s.body.fork())
	for i, name := range s.names {
		columns[i].Name = name
		balance := 0
		for n, row := range head {
			cell := ""
			if i < len(row.cells) {
				cell = row.cells[i]
			}
			if isNumber(cell) {
				balance++
			} else if !isMissing(cell) {
				balance--
			}
			if n < previewRows {
				columns[i].Cells = append(columns[i].Cells, shortened(cell))
			}
		}
		columns[i].Numeric = balance >= 0
	}
	return columns
}

func shortened(cell string) string {
	count := 0
	for i := range cell {
		if count++; count > previewCellLength {
			return cell[:i] + "…"
		}
	}
	return cell
}

func (p *Preview) read(s *sheet, options Options) error {
	time, err := s.timeColumn(options.Time)
	if err != nil {
		return err
	}
	p.Time = s.names[time]
	if options.Time == "" && time > 0 {
		options.Time = p.Time // so that the choice is noted once
	}
	_, p.Dated = s.firstDate(time)
	if options.Columns == nil {
		for i, column := range p.Columns {
			if i != time && column.Numeric {
				options.Columns = append(options.Columns, column.Name)
			}
		}
	}
	series, err := s.read(options)
	if err != nil {
		return err
	}
	columns, err := s.valueColumns(series.Columns, time)
	for i, column := range columns {
		p.Columns[column].Summary = summarise(series.Times, series.Values[i], i < previewWalks)
	}
	p.Span = series.span()
	return err
}

func (s *Series) span() *Span {
	format := func(t float64) string { return strconv.FormatFloat(t, 'g', 12, 64) }
	if s.Calendar != nil {
		format = s.Calendar.Format
	}
	first, last := s.Times[0], s.Times[len(s.Times)-1]
	span := &Span{Rows: len(s.Times), First: format(first), Last: format(last), Length: finite(last - first)}
	steps := make([]float64, len(s.Times)-1)
	for i := range steps {
		steps[i] = s.Times[i+1] - s.Times[i]
	}
	if slices.Sort(steps); len(steps) > 0 {
		span.MedianStep = finite(steps[len(steps)/2])
	}
	return span
}
