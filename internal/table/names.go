package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/filterscope/filterscope/internal/param"
)

// A spreadsheet may also start a cell after a semicolon, a tab or a line end,
// depending on its locale.
var (
	formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([ '"]*[-=+@＝＋－＠])`)
	guardedStart = regexp.MustCompile(`(^|[;\t\r\n])'([ '"]*[-=+@＝＋－＠])`)
)

// SafeText puts an apostrophe wherever a spreadsheet would start a formula in
// text. Read removes it from a column's name. The result still needs CSV quoting.
func SafeText(text string) string { return formulaStart.ReplaceAllString(text, "$1'$2") }

// plainText undoes SafeText.
func plainText(text string) string {
	if !strings.Contains(text, "'") {
		return text
	}
	return guardedStart.ReplaceAllString(text, "$1$2")
}

// foldName removes the differences that do not make another name.
func foldName(name string) string {
	return strings.ToLower(norm.NFKC.String(strings.Join(strings.FieldsFunc(name, isPadding), " ")))
}

// directory finds columns by name: exactly if possible, else whatever their case and spacing.
type directory struct {
	names         []string
	exact, folded map[string][]int
}

func newDirectory(names []string) directory {
	d := directory{names, map[string][]int{}, map[string][]int{}}
	for i, name := range names {
		folded := foldName(name)
		d.exact[name] = append(d.exact[name], i)
		d.folded[folded] = append(d.folded[folded], i)
	}
	return d
}

// matches lists the columns that answer to a name.
func (d directory) matches(name string) []int {
	if found := d.exact[name]; found != nil {
		return found
	}
	folded := foldName(name)
	if found := d.folded[folded]; found != nil {
		return found
	}
	digits, numbered := strings.CutPrefix(folded, "column ")
	if n, err := strconv.Atoi(digits); numbered && err == nil && 1 <= n && n <= len(d.names) {
		return []int{n - 1}
	}
	return nil
}

func (d directory) find(path, name string) (int, error) {
	found := d.matches(name)
	switch len(found) {
	case 0:
		quoted := make([]string, len(d.names))
		for i, name := range d.names {
			quoted[i] = strings.Trim(param.Describe(name), `"`)
		}
		return 0, param.Under(path, param.Unknown("column", name, quoted))
	case 1:
		return found[0], nil
	}
	return 0, param.Errorf(path, "columns %d and %d are both called %s; choose one as %q or %q",
		found[0]+1, found[1]+1, param.Describe(name), numberedName(found[0]), numberedName(found[1]))
}

// findAll finds distinct columns.
func (d directory) findAll(path string, names []string) ([]int, error) {
	columns, taken := make([]int, len(names)), map[int]bool{}
	for i, name := range names {
		column, err := d.find(path, name)
		if err != nil {
			return nil, err
		}
		if taken[column] {
			return nil, param.Errorf(path, "column %s is named twice", param.Describe(d.names[column]))
		}
		columns[i], taken[column] = column, true
	}
	return columns, nil
}

// keys gives names that find these columns and no others.
func (d directory) keys(columns ...int) []string {
	names := make([]string, len(columns))
	for i, column := range columns {
		names[i] = d.names[column]
		if len(d.exact[names[i]]) > 1 {
			names[i] = numberedName(column)
		}
	}
	return names
}

func numberedName(column int) string { return "column " + strconv.Itoa(column+1) }

// nameWords splits a name such as "Elapsed_time (s)" into its words, without the unit.
func nameWords(name string) []string {
	if at := strings.IndexAny(name, "(["); at > 0 {
		name = name[:at]
	}
	return strings.FieldsFunc(strings.ToLower(name), func(c rune) bool { return !unicode.IsLetter(c) })
}

// bareName is a name's words, run together.
func bareName(name string) string { return strings.Join(nameWords(name), "") }

func hasWordIn(name string, words map[string]bool) bool {
	return words[bareName(name)] || slices.ContainsFunc(nameWords(name), func(word string) bool { return words[word] })
}

// isPlainTimeName reports whether a name can hardly be that of anything but the time.
func isPlainTimeName(name string) bool {
	// A capital T is more often a temperature.
	return name == "t" || slices.Contains([]string{"time", "date", "datetime", "timestamp", "year"}, strings.ToLower(name))
}

var timeWords = wordSet(`time times date datetime timestamp ts epoch unix unixtime utc elapsed step timestep period
	year years yr yyyy yy quarter month months week weeks epiweek yearweek yyyyww day days doy hour hours hr minute minutes second seconds sec secs
	yyyymm yyyymmdd yymmdd yearmonth decimaldate decimalyear decyear jd mjd
	zeit datum jahr monat tag tijd jaar dag temps année annee jour fecha tiempo año día dia tempo anno giorno`)

// isTimeName reports whether a name suggests times.
func isTimeName(name string) bool {
	words := nameWords(name)
	if len(words) == 0 {
		return false
	}
	if words[0] == "t" {
		return name[0] == 't' && (len(words) == 1 && !strings.ContainsAny(name, "0123456789°") || len(words) == 2 && timeUnitWords[words[1]])
	}
	last := words[len(words)-1]
	return timeWords[words[0]] || timeWords[bareName(name)] || isPlainTimeName(last) && last != "t" || last == "datum"
}

var (
	timeUnitWords = wordSet("s sec ms h hr d day days yr years")
	// These tell rows or places apart, and measure nothing.
	idWords = wordSet("id index idx row rowid rownames rownum unnamed no nr num record recno obs sample station stn site objectid fid staid souid uid uuid key")
)

var camelCaseID = regexp.MustCompile(`\p{Ll}I[Dd]$`)

// isIDName reports whether a name is that of an index or an identifier.
func isIDName(name string) bool {
	words := nameWords(name)
	if name == "NO" { // nitric oxide
		return false
	}
	if camelCaseID.MatchString(name) {
		return true
	}
	if len(words) > 1 && words[len(words)-1] == "number" {
		return idWords[words[len(words)-2]]
	}
	return len(words) > 0 && !isPart(name) && (idWords[bareName(name)] && !strings.ContainsAny(name, "23456789") || slices.Contains([]string{"id", "no", "nr", "cd"}, words[len(words)-1]) && len(words) > 1)
}
