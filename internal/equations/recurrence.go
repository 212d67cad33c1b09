package equations

import (
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// recurrence is how a map is written with indices: x[n+1] = f(x[n]), or x[n] = f(x[n-1]).
type recurrence struct {
	letter     string
	present    int  // the offset of the values that a step reads: 0 or -1
	subscripts bool // so x_n is indexed too, and no name of its own
}

// indexed is a name with an index, as in x[n+1], x(t), x_{k-1} or x_n.
type indexed struct {
	name, letter string
	offset       int
	subscript    bool
	start        int // in bytes
	from, to     int // of the index
}

var (
	indexedName = regexp.MustCompile(`(\pL[\pL\pM\pN_]*?)(?:(?:\[|\(|_\{) *([a-z]) *([-−+] *\d{1,3})? *[\])}]|_([a-z])\b)`)
	assigns     = regexp.MustCompile(`^[\s\pZ]*=`)
	bareTime    = regexp.MustCompile(`\bt\b`)
)

func indexedNames(text string) (found []indexed) {
	for _, match := range indexedName.FindAllStringSubmatchIndex(text, -1) {
		group := func(i int) string { return text[max(match[2*i], 0):max(match[2*i+1], 0)] }
		offset, _ := strconv.Atoi(strings.ReplaceAll(plainMinus.Replace(group(3)), " ", "")) // none is 0
		if functions[group(1)] == nil {
			found = append(found, indexed{group(1), group(2) + group(4), offset, text[match[3]] == '_', match[0], match[3], match[1]})
		}
	}
	return found
}

func (x indexed) isLeftSideOf(clause piece) bool {
	return x.start == 0 && assigns.MatchString(clause.text[x.to:])
}

// findRecurrence returns nil if no clause steps a variable by its index.
func findRecurrence(clauses []piece) *recurrence {
	defined := map[string]bool{}
	var earlier []indexed
	for _, clause := range clauses {
		for _, x := range indexedNames(clause.text) {
			switch {
			case x.offset == 1 && x.isLeftSideOf(clause):
				return &recurrence{x.letter, 0, x.subscript}
			case x.offset == 0 && x.isLeftSideOf(clause):
				defined[x.name] = true
			case x.offset < 0:
				earlier = append(earlier, x)
			}
		}
	}
	for _, x := range earlier {
		if defined[x.name] {
			return &recurrence{x.letter, -1, x.subscript}
		}
	}
	return nil
}

// filler stands for each character of an index, so that the columns after it stay right. It scans as a space.
const filler = "\u2003"

// dropIndices leaves the names alone, and reports whether the clause gives a next value.
func (r *reader) dropIndices(clause piece) (plain piece, steps bool, fault *Fault) {
	style := r.recurrence
	var text strings.Builder
	copied := 0
	for _, x := range indexedNames(clause.text) {
		switch {
		case x.letter != style.letter, x.subscript && !style.subscripts:
			continue
		case x.offset == style.present+1 && x.isLeftSideOf(clause):
			steps = true
		case x.offset > style.present:
			return clause, false, clause.cut(x.start, x.to).faultf("a step reads only the values that it leaves; to use a new one, name its formula, as in %s_new = …", x.name)
		case x.offset < style.present:
			return clause, false, clause.cut(x.start, x.to).faultf("a step reads only the values that it leaves; to keep an earlier one, give it a variable of its own, as in %s_old[%s] = %[1]s", x.name, style.next())
		}
		text.WriteString(clause.text[copied:x.from] + strings.Repeat(filler, utf8.RuneCountInString(clause.text[x.from:x.to])))
		copied = x.to
	}
	clause.text = text.String() + clause.text[copied:]
	if style.present < 0 && style.letter == "t" && bareTime.MatchString(clause.text) {
		r.warnings = append(r.warnings, clause.warnf("In a formula, t is the time that a step leaves, which this line calls t-1. Write t + 1 for the time that it reaches."))
	}
	return clause, steps, nil
}

func (style *recurrence) next() string {
	if style.present < 0 {
		return style.letter
	}
	return style.letter + "+1"
}
