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
	// Text is the decoded file, or a workbook's sheet as CSV. It reads just as the file does.
	Text string `json:"text,omitempty"`
	Choices
	// FirstTime is the first of the columns that hold the time.
	FirstTime string          `json:"time"`
	Sheets    []string        `json:"sheets,omitempty"` // those of a workbook that hold data
	Columns   []PreviewColumn `json:"columns"`
	Dated     bool            `json:"dated"`
	Notes     []string        `json:"notes"`
	// Problem is why the table cannot be read with these options. Without one, Span is set.
	Problem *param.Error `json:"problem,omitempty"`
	// Answers are values that settle the problem, for the option that its path names.
	Answers [][]string `json:"answers,omitempty"`
	Span    *Span      `json:"span,omitempty"`
}

// PreviewColumn is one column of the file, or in long format one series, whether it was chosen or not.
type PreviewColumn struct {
	Name     string   `json:"name"`     // finds this column and no other
	Heading  string   `json:"heading"`  // as in the file
	Cells    []string `json:"cells"`    // the first few, as written
	Numeric  bool     `json:"numeric"`  // its first rows hold more numbers than words
	Measured bool     `json:"measured"` // it is read when no columns are named
	// Summary is set for the columns that were read, if they have a value.
	Summary *Summary `json:"summary,omitempty"`
}

// Span describes a table's times.
type Span struct {
	Rows       int     `json:"rows"`
	First      string  `json:"first"`
	Last       string  `json:"last"`
	Length     float64 `json:"length"`      // in model time
	MedianStep float64 `json:"median_step"` // between distinct times; 0 if there is one
}

// Inspect reads a table as Read does, except that it asks about some things that
// Read only notes. It gives an error only if there is nothing to show or to ask.
func Inspect(data []byte, options Options) (*Preview, error) {
	options, err := options.checked()
	if err != nil {
		return nil, err
	}
	options.asking = true
	preview := &Preview{Columns: []PreviewColumn{}, Notes: []string{}}
	s, err := open(data, options)
	if err == nil {
		var r *reading
		r, err = s.read(options)
		preview.show(r, err == nil)
	}
	question, asked := errors.AsType[*Question](err)
	if asked {
		preview.Answers = question.Answers
	}
	if err != nil && (s == nil && !asked || !errors.As(err, &preview.Problem)) {
		return nil, err
	}
	return preview, nil
}

func (p *Preview) show(r *reading, complete bool) {
	p.Text, p.Choices, p.Sheets, p.Notes = r.text, r.series.Choices, r.siblings, append(p.Notes, r.notes...)
	if len(r.timeColumns) > 0 {
		p.FirstTime, p.Dated = p.Time[0], r.times.kind == datedTimes || r.profile(r.timeColumns[0]).dated()
	}
	reshaped := r.long != nil || r.joined
	for column := range r.names {
		if !reshaped || slices.Contains(r.timeColumns, column) {
			p.Columns = append(p.Columns, r.previewColumn(column))
		}
	}
	source, offset := r.directory, len(p.Columns)
	switch {
	case r.long != nil:
		source, p.Columns = r.long.directory, r.withSeries(p.Columns)
	case r.joined:
		source = newDirectory([]string{joinedName})
		p.Columns = append(p.Columns, PreviewColumn{Name: joinedName, Heading: joinedName, Numeric: true, Measured: true})
		for _, column := range r.columns[:previewRows] {
			p.Columns[offset].Cells = append(p.Columns[offset].Cells, r.previewColumn(column).Cells[0])
		}
	default:
		offset = 0
		for _, column := range r.measured() {
			p.Columns[column].Measured = true
		}
	}
	if !complete {
		return
	}
	for i, name := range r.series.Columns {
		p.Columns[offset+source.matches(name)[0]].Summary = summarise(r.series.Times, r.series.Values[i], i < previewWalks)
	}
	p.Span = r.series.span()
}

func (s *sheet) previewColumn(column int) PreviewColumn {
	preview := PreviewColumn{Name: s.keys(column)[0], Heading: s.names[column], Cells: make([]string, max(1, min(len(s.head), previewRows))), Numeric: s.profile(column).numeric()}
	for i, row := range s.head[:min(len(s.head), previewRows)] {
		if column < len(row.cells) {
			preview.Cells[i] = shortened(row.cells[column])
		}
	}
	return preview
}

// withSeries adds a column for each series to those of the time, which then show the times of the first.
func (r *reading) withSeries(times []PreviewColumn) []PreviewColumn {
	l := r.long
	columns := make([]PreviewColumn, len(l.names))
	for i, name := range l.names {
		columns[i] = PreviewColumn{Name: name, Heading: name, Cells: []string{}, Numeric: true, Measured: true}
	}
	for i := range times {
		times[i].Cells = []string{}
	}
	timeColumns := slices.Sorted(slices.Values(r.timeColumns))
	for body := r.body.fork(); body.next(); {
		if len(body.cells) < len(r.names) {
			continue
		}
		series, known := l.spellings[l.label(body.cells)]
		if !known || len(columns[series].Cells) == previewRows {
			continue
		}
		columns[series].Cells = append(columns[series].Cells, shortened(body.cells[l.value]))
		for i, column := range timeColumns {
			if series == 0 {
				times[i].Cells = append(times[i].Cells, shortened(body.cells[column]))
			}
		}
	}
	return append(times, columns...)
}

func shortened(cell string) string {
	count := 0
	for i := range cell {
		count++
		if count > previewCellLength {
			return cell[:i] + "…"
		}
	}
	return cell
}

func (s *Series) span() *Span {
	format := func(t float64) string { return strconv.FormatFloat(t, 'g', 12, 64) }
	if s.Calendar != nil {
		format = s.Calendar.Format
	}
	first, last := s.Times[0], s.Times[len(s.Times)-1]
	span := &Span{Rows: len(s.Times), First: format(first), Last: format(last), Length: finite(last - first)}
	var steps []float64
	for i, t := range s.Times[1:] {
		if t > s.Times[i] {
			steps = append(steps, t-s.Times[i])
		}
	}
	slices.Sort(steps)
	if len(steps) > 0 {
		span.MedianStep = finite(steps[len(steps)/2])
	}
	return span
}
