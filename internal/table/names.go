package table

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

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

func isTimeName(name string) bool {
	// A capital T is more often a temperature.
	return name == "t" || slices.Contains([]string{"time", "date", "datetime", "timestamp", "year"}, strings.ToLower(name))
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

func (d directory) find(path, name string) (int, error) {
	found := d.exact[name]
	if found == nil {
		found = d.folded[foldName(name)]
	}
	if n, err := strconv.Atoi(strings.TrimPrefix(foldName(name), "column ")); found == nil && err == nil && strings.HasPrefix(foldName(name), "column ") && 1 <= n && n <= len(d.names) {
		found = []int{n - 1}
	}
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
	return 0, param.Errorf(path, "columns %d and %d are both called %s; rename one in the file", found[0]+1, found[1]+1, param.Describe(name))
}

// timeColumn returns the index of the named time column, or of the default one.
func (s *sheet) timeColumn(name string) (int, error) {
	if name != "" {
		return newDirectory(s.names).find("time", name)
	}
	i := slices.IndexFunc(s.names, isTimeName)
	if i <= 0 || slices.ContainsFunc(s.names[i+1:], isTimeName) {
		return 0, nil
	}
	s.notef("Times are taken from column %s.", param.Describe(s.names[i]))
	return i, nil
}

// valueColumns returns the indices of the named columns, or of all but the time.
func (s *sheet) valueColumns(names []string, time int) ([]int, error) {
	if names == nil {
		names = slices.Delete(slices.Clone(s.names), time, time+1)
	}
	if len(names) == 0 {
		return nil, param.Errorf("columns", "name at least one column of values")
	}
	directory := newDirectory(s.names)
	columns := make([]int, len(names))
	taken := make([]bool, len(s.names))
	for i, name := range names {
		column, err := directory.find("columns", name)
		switch {
		case err != nil:
			return nil, err
		case column == time:
			return nil, param.Errorf("columns", "column %s holds the times, so it cannot also hold values; set time to another column", param.Describe(name))
		case taken[column]:
			return nil, param.Errorf("columns", "column %s is named twice", param.Describe(s.names[column]))
		}
		columns[i], taken[column] = column, true
	}
	return columns, nil
}
