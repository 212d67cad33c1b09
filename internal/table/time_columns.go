package table

import (
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
)

// timeColumns returns the columns that hold the times. There are none when rows count as time.
func (s *sheet) timeColumns(options Options) ([]int, error) {
	if len(options.Time) == 1 && strings.EqualFold(options.Time[0], RowTime) && s.matches(RowTime) == nil {
		return nil, nil
	}
	search := s.newTimeSearch(options)
	if len(options.Time) > 0 {
		columns, err := s.findAll("time", options.Time)
		if err == nil && len(columns) == 1 {
			if s.isIndex(columns[0]) {
				s.notef("Times are taken from column %s, as time says, though it only numbers the rows.", quotedList(s.keys(columns...)))
			}
			search.noteLeftOut(columns[0])
		}
		return columns, err
	}
	if len(s.names) == 1 {
		s.notef("The table has one column, so its rows count as time: 0, 1, 2 and so on.")
		return nil, nil
	}
	columns, err := search.choose()
	switch {
	case err != nil:
		return nil, err
	case len(columns) > 1:
		s.notef("Times are taken from columns %s.", quotedList(s.keys(columns...)))
	case s.isIndex(columns[0]):
		s.notef("No column holds times, so they are taken from column %s, which only numbers the rows. To use another, set time.", quotedList(s.keys(columns...)))
	case s.profile(columns[0]).numeric() && !isTimeName(s.names[columns[0]]):
		s.notef("Times are taken from column %s, as no name says which holds them. To use another, set time.", quotedList(s.keys(columns...)))
	default:
		s.notef("Times are taken from column %s.", quotedList(s.keys(columns...)))
	}
	if len(columns) == 1 {
		search.noteLeftOut(columns[0])
	}
	return columns, nil
}

// timeSearch looks for the times in a table whose options do not name them.
type timeSearch struct {
	*sheet
	options Options
	free    []int // the columns that no option asks for
}

// Times are sought among this many of the first and of the last columns.
const searchedColumns = 200

func (s *sheet) newTimeSearch(options Options) timeSearch {
	taken := map[int]bool{}
	for _, name := range slices.Concat(options.Columns, options.NamesFrom, []string{options.ValuesFrom}) {
		for _, column := range s.matches(name) {
			taken[column] = true
		}
	}
	search := timeSearch{sheet: s, options: options}
	for column, name := range s.names {
		if !taken[column] && (column < searchedColumns || column >= len(s.names)-searchedColumns || isPlainTimeName(name)) {
			search.free = append(search.free, column)
		}
	}
	return search
}

func (t timeSearch) where(test func(column int) bool) []int {
	return slices.DeleteFunc(slices.Clone(t.free), func(column int) bool { return !test(column) })
}

// choose tries the kinds of evidence from the strongest down.
func (t timeSearch) choose() ([]int, error) {
	usual := t.usualColumn()
	p := t.profile(usual)
	named := isTimeName(t.names[usual]) && (slices.Contains(t.free, usual) || isPlainTimeName(t.names[usual]))
	dates := t.where(t.holdsDates)
	if named && p.numbers > 0 && p.numeric() && !p.repeats() && !t.options.hasUnit() && !slices.Contains(dates, usual) && !t.hasParts(usual) {
		return []int{usual}, nil
	}
	if len(dates) > 0 {
		return t.chooseDates(dates, usual)
	}
	if parts := t.spreadTime(); parts != nil {
		return parts, nil
	}
	if clocks := t.where(func(c int) bool { return t.profile(c).clock() }); len(clocks) == 1 && (!named || clocks[0] == usual) {
		return clocks, nil
	}
	if named && !t.goesRound(usual) {
		return []int{usual}, nil
	}
	byName := t.where(func(c int) bool { return isTimeName(t.names[c]) && t.profile(c).numbers > 0 && !t.goesRound(c) })
	if ordered := slices.DeleteFunc(slices.Clone(byName), func(c int) bool { return !t.profile(c).ordered() }); len(ordered) > 0 {
		byName = ordered
	} else if len(byName) == 1 && !timeWords[bareName(t.names[byName[0]])] || t.isFirstTime() {
		byName = nil // such as "days of frost"
	}
	switch {
	case len(byName) == 1:
		return byName, nil
	case len(byName) > 1:
		return nil, t.ask(byName, "columns %s may each hold the times", quotedList(t.keys(byName...)))
	}
	return t.chooseByPlace()
}

// usualColumn is the only one that is plainly called the time, or else the first.
func (t timeSearch) usualColumn() int {
	i := slices.IndexFunc(t.names, isPlainTimeName)
	if i < 0 || slices.ContainsFunc(t.names[i+1:], isPlainTimeName) {
		return 0
	}
	return i
}

// hasParts reports whether a column of days or years is to be read with the parts beside it.
// That needs a unit of time, so it is done for a clock, or where a user can be asked.
func (t timeSearch) hasParts(column int) bool {
	parts := t.spreadTime()
	return slices.Contains(parts, column) && (t.options.asking || t.profile(parts[len(parts)-1]).clock())
}

func (t timeSearch) holdsDates(column int) bool {
	p, name := t.profile(column), t.names[column]
	if p.dated() {
		return true
	}
	if isIDName(name) || t.options.TimeUnit == None {
		return false
	}
	if !p.within(1e4, 1e19) {
		return p.text() && t.findPacking(column, t.options) != nil
	}
	if unixScale(p.low, p.high) > 0 && isTimeName(name) && t.options.hasUnit() {
		return true
	}
	return (isTimeName(name) || p.ordered()) && t.findPacking(column, t.options) != nil
}

func (t timeSearch) chooseDates(dates []int, usual int) ([]int, error) {
	if varying := slices.DeleteFunc(slices.Clone(dates), func(c int) bool { return t.profile(c).distinct == 1 }); len(varying) > 0 {
		dates = varying
	}
	finest := slices.MaxFunc(dates, func(a, b int) int { return t.profile(a).distinct - t.profile(b).distinct })
	switch {
	case slices.Contains(dates, usual) && t.profile(usual).distinct == t.profile(finest).distinct:
		finest = usual
	case t.profile(finest).clocked && len(t.where(func(c int) bool { return t.profile(c).clocked })) == 1:
	case len(dates) > 1 && !hasWordIn(t.names[finest], startWords):
		return nil, t.ask(dates, "columns %s all hold dates", quotedList(t.keys(dates...)))
	}
	columns := t.withTimeOfDay([]int{finest})
	if parts := t.spreadTime(); len(columns) == 1 && t.profile(finest).distinct == 1 && parts != nil {
		return parts, nil
	}
	if len(columns) == 1 && t.profile(finest).distinct == 1 && t.profile(finest).repeats() {
		// One date throughout, such as that of the experiment, beside a running time.
		if running := t.where(func(c int) bool { return isTimeName(t.names[c]) && t.profile(c).ordered() }); len(running) == 1 {
			return running, nil
		}
	}
	return columns, nil
}

var startWords = wordSet("start begin beginn from von")

// goesRound reports whether a column counts months or hours that start again, and so is only a part of the time.
func (t timeSearch) goesRound(column int) bool {
	p, part := t.profile(column), partOf(t.names[column])
	return p.numbers > 0 && !p.ordered() && p.repeats() && p.distinct > 1 && part != 0 && part != yearPart && part != dayPart && p.within(0, partRanges[part][1])
}

// isIndex reports whether a column numbers the rows.
func (s *sheet) isIndex(column int) bool {
	name := s.names[column]
	unnamed := !s.unnamed && (name == numberedName(column) || name == "X" || len(nameWords(name)) == 0)
	p := s.profile(column)
	filtered := p.within(0, 1e8) && !p.within(1500, 2500) && !p.repeats() && name == numberedName(0) // rows that were dropped leave gaps
	return p.counts && isIDName(name) || unnamed && column == 0 && (p.counts || filtered)
}

// isFirstTime reports whether the first column could pass for the time by its numbers alone.
func (t timeSearch) isFirstTime() bool {
	return slices.Contains(t.free, 0) && t.profile(0).ordered() && !t.isIndex(0) && !isIDName(t.names[0]) && t.names[0] != numberedName(0)
}

// chooseByPlace takes the first column, if its numbers are in order and nothing speaks against it.
func (t timeSearch) chooseByPlace() ([]int, error) {
	first := 0
	for t.unnamed && first < len(t.names)-2 && (t.profile(first).text() || t.profile(first).distinct == 1 && t.profile(first).repeats()) {
		first++ // a station's name or number
	}
	p, name := t.profile(first), t.names[first]
	ordered := t.where(func(c int) bool { return t.profile(c).ordered() && !t.isIndex(c) })
	rivals := slices.DeleteFunc(slices.Clone(ordered), func(c int) bool { return c == first })
	if t.options.Columns == nil && (!t.options.asking && !t.isIndex(first) || len(t.names)-first == 2) {
		rivals = nil // they are all values
	}
	switch {
	case !slices.Contains(t.free, first):
	case p.counts && len(rivals) > 0 && (t.isIndex(first) || t.options.Columns != nil):
		return nil, t.ask(append(rivals, first), "column %s only numbers the rows, and no other is named as the time", quotedList(t.keys(first)))
	case t.isIndex(first) && !p.counts && p.numbers > 1:
		return nil, t.ask(append(rivals, first), "column %s has no name and may only number the rows, and no other is named as the time", quotedList(t.keys(first)))
	case t.isIndex(first), p.numbers == 1 && p.numeric():
		return []int{first}, nil
	case isIDName(name):
	case p.ordered() && (t.unnamed || !p.repeats() && (p.even || !t.options.asking)):
		return []int{first}, nil
	case p.text() && p.first != "" && isDigit(p.first[0]):
		return []int{first}, nil // a time in an unknown form, which the refusal will show
	}
	return nil, t.ask(ordered, "no column is clearly the time")
}

func (t timeSearch) ask(likely []int, format string, args ...any) error {
	const mostAnswers = 6
	names := t.keys(likely[:min(len(likely), mostAnswers)]...)
	example := ""
	if len(names) > 0 {
		example = ", such as " + asSetting(names[:1])
	}
	return &Question{
		param.Errorf("time", format+"; set time to the column of times%s, or to row if each row is one unit of time", append(args, example)...),
		oneOf(append(names, RowTime)...),
	}
}

// noteLeftOut speaks up if the one column of times is only a part of the time.
func (t timeSearch) noteLeftOut(column int) {
	whole := t.spreadTime()
	if t.holdsDates(column) {
		whole = t.withTimeOfDay([]int{column})
	}
	if len(whole) > 1 && slices.Contains(whole, column) {
		t.notef("Times are taken from column %s alone. To use all of their parts, set time to %s.", quotedList(t.keys(column)), asSetting(t.keys(whole...)))
	}
}
