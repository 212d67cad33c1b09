package study

import (
	"fmt"
	"regexp"
	"strings"
)

var (
	notASCIIWord = regexp.MustCompile(`[^A-Za-z0-9_.]+`)
	notWord      = regexp.MustCompile(`[^\pL\pN_.]+`)
)

// fileStems names each axis for its figures' files, in the plainest spelling
// that tells it from the others, even on a file system that ignores case.
func fileStems(axes []Axis) []string {
	stems := make([]string, len(axes))
	for a, axis := range axes {
		isDistinct := func(unsafe *regexp.Regexp) bool {
			stems[a] = unsafe.ReplaceAllString(axis.Key, "_")
			for b, other := range axes {
				if b != a && strings.EqualFold(stems[a], unsafe.ReplaceAllString(other.Key, "_")) {
					return false
				}
			}
			return true
		}
		if !isDistinct(notASCIIWord) && !isDistinct(notWord) {
			stems[a] += fmt.Sprint("-axis", a+1)
		}
	}
	return stems
}
