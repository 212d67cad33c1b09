package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/filterscope/filterscope/internal/param"
)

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
		repeats++
		if repeats == 1 {
			first = start
		}
		for i := start; i < end && len(group) < mostSampled; i++ {
			group[int(r.series.Rows[i])] = start
		}
	}
	if repeats == 0 {
		return r.checkMixed()
	}
	if err := r.askFinerTime(group); err != nil {
		return err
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

// askFinerTime asks about a column that is named like a time, was not taken for it, and differs between rows of one time.
func (r *reading) askFinerTime(group map[int]int) error {
	if len(r.options.Time) > 0 {
		return nil
	}
	for column, name := range r.names[:min(len(r.names), searchedColumns)] {
		named := slices.ContainsFunc(r.options.Columns, func(chosen string) bool { return slices.Contains(r.matches(chosen), column) })
		if !isTimeName(name) && !isPart(name) || r.profile(column).text() || named || slices.Contains(r.timeColumns, column) || !r.variesWithin(group, column) {
			continue
		}
		finer := r.keys(append(slices.Clone(r.timeColumns), column)...)
		answers := [][]string{finer, r.keys(column), r.series.Time}
		return &Question{param.Errorf("time", "rows that agree in %s differ in %s, which may be part of the time; set time to %s, to %s, or to %s if such rows are readings at one time",
			quotedList(r.series.Time), quotedList(answers[1]), asSetting(finer), asSetting(answers[1]), asSetting(r.series.Time)), answers}
	}
	return nil
}

// variesWithin reports whether two sampled rows of one time differ in a column.
func (s *sheet) variesWithin(group map[int]int, column int) bool {
	cells, seen := map[int]string{}, 0
	for body := s.body.fork(); seen < len(group) && body.next(); {
		time, sampled := group[body.row]
		if !sampled || column >= len(body.cells) {
			continue
		}
		if cell, ok := cells[time]; ok && cell != body.cells[column] {
			return true
		}
		cells[time] = body.cells[column]
		seen++
	}
	return false
}

var seriesWords = wordSet("series variable parameter element sensor channel station site location country")

// checkMixed speaks up if a column says that the rows belong to different series, though no two share a time.
func (r *reading) checkMixed() error {
	if r.long != nil || r.joined || len(r.options.NamesFrom) > 0 {
		return nil
	}
	for column, name := range r.names[:min(len(r.names), searchedColumns)] {
		if !hasWordIn(name, seriesWords) || !r.profile(column).text() && !isIDName(name) || slices.Contains(r.columns, column) || slices.Contains(r.timeColumns, column) {
			continue
		}
		labels := r.recurringLabels(column)
		if len(labels) < 2 {
			continue
		}
		names := r.keys(column)
		doubt := fmt.Sprintf("column %s holds %s, so the rows may be different series; set names_from to %s and choose among them under columns, or to %q if they are readings of one thing",
			quotedList(names), quotedList(labels), asSetting(names), None)
		if r.options.asking || r.options.Columns == nil {
			return &Question{param.Errorf("names_from", "%s", doubt), [][]string{names, {None}}}
		}
		r.notef("All rows are used as one series. But %s.", doubt)
		break
	}
	return nil
}

// recurringLabels lists the cells that a column has more than once.
func (s *sheet) recurringLabels(column int) (labels []string) {
	counts := map[string]int{}
	for at := range s.cells(column) {
		counts[at.text]++
		if counts[at.text] == 2 {
			labels = append(labels, at.text)
		}
		if len(counts) > MaxColumns {
			return nil
		}
	}
	return labels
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
