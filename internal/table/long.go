package table

import (
	"math"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// mostSpreadCells bounds the rows times the series of a table in long format, whose gaps take memory once it is spread out.
const mostSpreadCells = 32 << 20

// longFormat is a table with one column of values, and others that say which series each belongs to.
type longFormat struct {
	labels    []int
	value     int
	directory                // of the series, in order of appearance
	spellings map[string]int // each label's series
	chosen    []int          // the series that are read
	isChosen  map[int]bool
	seriesOf  []int32 // for each row that was read
}

// label is the name of a row's series.
func (l *longFormat) label(cells []string) string {
	label := cells[l.labels[0]]
	for _, column := range l.labels[1:] {
		label += " " + cells[column]
	}
	return label
}

// findLabels returns the columns that name the series: those of the options, or the one whose cells hold a name that no column has.
func (r *reading) findLabels() ([]int, error) {
	if names := r.options.NamesFrom; len(names) > 0 {
		if len(names) == 1 && names[0] == None {
			return nil, nil
		}
		return r.findAll("names_from", names)
	}
	at := slices.IndexFunc(r.options.Columns, func(name string) bool { return r.matches(name) == nil })
	if at < 0 {
		return nil, nil
	}
	wanted := strings.TrimSpace(r.options.Columns[at])
	for body := r.body.fork(); body.next(); {
		for column, cell := range body.cells[:min(len(body.cells), len(r.names))] {
			if strings.EqualFold(cell, wanted) && r.mayLabel(column) {
				return []int{column}, nil
			}
		}
	}
	return nil, nil
}

var (
	labelWords = wordSet("series variable parameter element sensor channel station site location country region code depth id name type")
	// These vary among repeated readings of one thing.
	remarkWords = wordSet("rep replicate repeat trial run sample flag flags qc quality qualifier cd status note notes comment comments remark remarks observer operator")
	valueWords  = wordSet("value values val obsvalue datavalue result reading measurement wert valeur valor")
)

func (r *reading) mayLabel(column int) bool {
	p := r.profile(column)
	return !slices.Contains(r.timeColumns, column) && (p.text() || p.filled() == 0 || isIDName(r.names[column]) || labelWords[bareName(r.names[column])])
}

// planLong finds the column of values, and lists the series.
func (r *reading) planLong(labels []int) (err error) {
	l := &longFormat{labels: labels}
	r.series.NamesFrom = r.keys(labels...)
	if l.value, err = r.findValueColumn(labels); err != nil {
		return err
	}
	r.series.ValuesFrom = r.keys(l.value)[0]
	if err := r.listSeries(l); err != nil {
		return err
	}
	r.long = l
	r.notef("The table is read in long format: %s names the series (%s), and %s holds their values.", quotedList(r.series.NamesFrom), quotedList(l.names), param.Describe(r.series.ValuesFrom))
	return nil
}

// listSeries names the series in order of appearance. Labels that differ only in case, spacing or a last full stop are one.
func (r *reading) listSeries(l *longFormat) error {
	var names []string
	var respelled, unlabelled tally
	l.spellings = map[string]int{}
	folded := map[string]int{}
	for body := r.body.fork(); body.next(); {
		if len(body.cells) <= max(l.value, slices.Max(l.labels)) || slices.ContainsFunc(r.headings, func(row []string) bool { return slices.Equal(row, body.cells) }) {
			continue
		}
		label := l.label(body.cells)
		if _, known := l.spellings[label]; known {
			continue
		}
		if label == "" {
			unlabelled.add(place{row: body.row})
			continue
		}
		key := label
		if len(label) > 2 { // CO is not Co
			key = strings.TrimSuffix(foldName(label), ".")
		}
		if _, known := folded[key]; known {
			respelled.add(place{row: body.row, text: label})
		} else {
			folded[key], names = len(names), append(names, strings.Clone(label))
		}
		l.spellings[label] = folded[key]
		if len(l.spellings) > MaxColumns {
			return param.Errorf("names_from", "%s names more than the limit of %d series", quotedList(r.series.NamesFrom), MaxColumns)
		}
	}
	l.directory = newDirectory(names)
	if respelled.count > 0 {
		r.notef("%s is taken for another spelling of %s.", respelled.first, param.Describe(names[l.spellings[respelled.first.text]]))
	}
	if unlabelled.count > 0 {
		r.notef("Rows that name no series were skipped (%s, from row %d).", counted(unlabelled.count, "row"), unlabelled.first.row)
	}
	return nil
}

func (r *reading) findValueColumn(labels []int) (int, error) {
	if r.options.ValuesFrom != "" {
		return r.find("values_from", r.options.ValuesFrom)
	}
	candidates := slices.DeleteFunc(r.measured(), func(c int) bool { return slices.Contains(labels, c) || r.profile(c).numbers == 0 })
	named := slices.DeleteFunc(slices.Clone(candidates), func(c int) bool { return !valueWords[bareName(r.names[c])] })
	switch {
	case len(candidates) == 1:
		return candidates[0], nil
	case len(named) == 1:
		return named[0], nil
	case len(candidates) == 0:
		return 0, param.Errorf("values_from", "no column holds numbers for the series that %s names", quotedList(r.keys(labels...)))
	}
	const mostAnswers = 40
	names := r.keys(candidates...)
	return 0, &Question{
		param.Errorf("values_from", "%s names the series, and their values may be in %s; set values_from to one of these", quotedList(r.keys(labels...)), quotedList(names)),
		oneOf(names[:min(len(names), mostAnswers)]...),
	}
}

// seriesIn returns a row's series, and reports whether that is one to read.
func (l *longFormat) seriesIn(cells []string) (series int, chosen bool) {
	series, known := l.spellings[l.label(cells)]
	return series, known && l.isChosen[series]
}

// spread gives each chosen series a column, in place of the first, which holds the values of all.
// Each row of the file stays a row, so that messages can name it.
func (r *reading) spread() error {
	l, values := r.long, r.series.Values[0]
	if len(values)*len(l.chosen) > mostSpreadCells {
		return param.Errorf("columns", "%d series over %d rows are too many to read at once; choose fewer under columns", len(l.chosen), len(values))
	}
	columns := make([][]float64, len(l.chosen))
	for i, series := range l.chosen {
		columns[i] = make([]float64, len(values))
		for row, x := range values {
			if int(l.seriesOf[row]) != series {
				x = math.NaN()
			}
			columns[i][row] = x
		}
	}
	r.series.Values = append(columns, r.series.Values[1:]...)
	return nil
}

// shareWithinTimes copies a series' value to the other rows of its time, where a sensor's row may need it.
func shareWithinTimes(times, values []float64) {
	for i := 1; i < len(times); i++ {
		if times[i] == times[i-1] && math.IsNaN(values[i]) {
			values[i] = values[i-1]
		}
	}
	for i := len(times) - 2; i >= 0; i-- {
		if times[i] == times[i+1] && math.IsNaN(values[i]) {
			values[i] = values[i+1]
		}
	}
}
