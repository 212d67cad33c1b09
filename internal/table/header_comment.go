package table

import (
	"slices"
	"strings"
	"unicode"
)

// commentNames returns the names in the likeliest of the comments above a row, or nil.
func commentNames(start headRow, options Options) (best []string) {
	wanted, bestScore := options.wanted(), []int(nil)
	for age, comment := range start.after.lastComments {
		names := splitComment(comment, start.after.separator, len(start.cells))
		if names == nil {
			continue
		}
		_, named, timed := nameScore(names, wanted)
		score := []int{named, min(timed, 1)}
		underUnits := best != nil && looksLikeUnits(best) && !looksLikeUnits(names)
		if order := slices.Compare(score, bestScore); order > 0 && (age == 0 || named+timed > 0) || order == 0 && underUnits {
			best, bestScore = names, score
		}
	}
	return best
}

// splitComment splits a comment into so many names, or gives nil.
func splitComment(comment string, separator byte, width int) []string {
	texts := []string{comment}
	if label, rest, ok := strings.Cut(comment, ":"); ok && !strings.ContainsFunc(strings.TrimSpace(label), func(c rune) bool { return !unicode.IsLetter(c) && c != ' ' }) {
		texts = []string{rest, comment} // as in "Columns: t x"
	}
	for _, text := range texts {
		for _, separator := range []byte{separator, ',', '\t', ' '} {
			r := rows{rest: text, separator: separator}
			if !r.next() || len(r.cells) != width || slices.ContainsFunc(r.cells, isValue) {
				continue
			}
			for i, name := range r.cells {
				r.cells[i] = strings.TrimSuffix(name, ",")
			}
			return r.cells
		}
	}
	return nil
}
