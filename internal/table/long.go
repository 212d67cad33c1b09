package table

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// mostSpreadCells bounds the rows times the series of a table in long format, whose gaps take memory once it is spread out.
const mostSpreadCells = 32 << 20

// longFormat is a table with one column of values, and others that say which series each belongs to.
type longFormat struct {
	labels    []int
	value     int
	directory       // of the series, in order of appearance
	chosen    []int // the series that are read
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
	var names []string
	seen := map[string]bool{}
	for body := r.body.fork(); body.next(); {
		if len(body.cells) <= max(l.value, slices.Max(labels)) || slices.ContainsFunc(r.headings, func(row []string) bool { return slices.Equal(row, body.cells) }) {
			continue
		}
		if label := l.label(body.cells); !seen[label] && label != "" {
			seen[label], names = true, append(names, strings.Clone(label))
		}
		if len(names) > MaxColumns {
			return param.Errorf("names_from", "%s names more than the limit of %d series", quotedList(r.series.NamesFrom), MaxColumns)
		}
	}
	l.directory, r.long = newDirectory(names), l
	r.notef("The table is read in long format: %s names the series (%s), and %s holds their values.", quotedList(r.series.NamesFrom), quotedList(names), param.Describe(r.series.ValuesFrom))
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
	found := l.exact[l.label(cells)]
	if found == nil {
		return 0, false
	}
	return found[0], l.isChosen[found[0]]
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

// checkRepeats notes the times at which a column has several readings. It asks
// if another column suggests that they are of different things.
func (r *reading) checkRepeats() error {
	const mostSampled = 2000
	times, group := r.series.Times, map[int]int{} // by row of the file
	repeats, first := 0, 0
	for start, end := 0, 0; start < len(times); start = end {
		for end = start + 1; end < len(times) && times[end] == times[start]; {
			end++
		}
		if end-start == 1 || !r.readTwice(start, end) {
			continue
		}
		if repeats++; repeats == 1 {
			first = start
		}
		for i := start; i < end && len(group) < mostSampled; i++ {
			group[int(r.series.Rows[i])] = start
		}
	}
	if repeats == 0 {
		return nil
	}
	if labels := r.distinguishing(group); labels != nil && !slices.Equal(r.options.NamesFrom, []string{None}) && (r.long == nil || len(r.options.NamesFrom) == 0) {
		names := append(slices.Clone(r.series.NamesFrom), r.keys(labels...)...)
		otherwise := []string{None}
		if r.long != nil {
			otherwise = r.series.NamesFrom
		}
		return &Question{param.Errorf("names_from", "rows of one time, such as %d and %d, differ in %s, so they may be different series; set names_from to %s and choose among them under columns, or to %s if they are readings of one thing",
			r.series.Rows[first], r.series.Rows[first+1], quotedList(r.keys(labels...)), asSetting(names), asSetting(otherwise)), [][]string{names, otherwise}}
	}
	r.notef("Rows that share a time, as %d and %d do, are used as several readings (%s).", r.series.Rows[first], r.series.Rows[first+1], counted(repeats, "time"))
	return nil
}

// readTwice reports whether some column has two values among these rows.
func (r *reading) readTwice(start, end int) bool {
	return slices.ContainsFunc(r.series.Values[:len(r.series.Columns)], func(values []float64) bool {
		count := 0
		for _, x := range values[start:end] {
			if !math.IsNaN(x) {
				count++
			}
		}
		return count > 1
	})
}

// distinguishing returns the columns whose labels tell apart the rows of one time. Group gives each sampled row's time.
func (r *reading) distinguishing(group map[int]int) (labels []int) {
	var sample [][]string
	var keys []string // of each sampled row: its time and its labels so far
	width := min(len(r.names), searchedColumns)
	for body := r.body.fork(); len(sample) < len(group) && body.next(); {
		if time, ok := group[body.row]; ok && len(body.cells) >= width {
			key := strconv.Itoa(time)
			if r.long != nil {
				key += "\n" + r.long.label(body.cells)
			}
			sample, keys = append(sample, slices.Clone(body.cells[:width])), append(keys, key)
		}
	}
	count := func(texts []string) int { return len(slices.Compact(slices.Sorted(slices.Values(texts)))) }
	for column, name := range r.names[:width] {
		if !r.mayLabel(column) || slices.Contains(r.columns, column) || hasWordIn(name, remarkWords) {
			continue
		}
		cells, finer := make([]string, len(sample)), make([]string, len(sample))
		for i, row := range sample {
			cells[i], finer[i] = row[column], keys[i]+"\n"+row[column]
		}
		// A label recurs, unlike a row's id, and parts a good share of the rows.
		recurs := count(cells) < len(sample) || r.profile(column).distinct < r.profile(column).filled() && hasWordIn(name, labelWords)
		if gain := count(finer) - count(keys); recurs && gain > 0 && 2*gain >= count(keys) {
			labels, keys = append(labels, column), finer
		}
	}
	return labels
}
