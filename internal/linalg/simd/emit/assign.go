package emit

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

var placeholder = regexp.MustCompile(`\{\d+\}`)

// assignable are the arm64 registers that neither Go, the system nor neonKernel keeps.
var assignable = []int{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 19, 20, 21, 22, 23, 24}

// lifetime is the stretch of lines in which a placeholder's value is needed.
type lifetime struct{ first, last int }

// assignRegisters replaces the placeholders in a kernel's lines, by linear scan.
func assignRegisters(lines []string) []string {
	lives, assigned := lifetimes(lines), map[string]int{}
	busyUntil := slices.Repeat([]int{-1}, len(assignable))
	for i, line := range lines {
		lines[i] = placeholder.ReplaceAllStringFunc(line, func(name string) string {
			if _, ok := assigned[name]; !ok {
				free := slices.IndexFunc(busyUntil, func(last int) bool { return last < i })
				if free < 0 {
					panic("emit: out of arm64 registers")
				}
				assigned[name], busyUntil[free] = assignable[free], lives[name].last
			}
			return fmt.Sprint("R", assigned[name])
		})
	}
	return lines
}

// lifetimes keeps a value that enters a loop until the loop's end.
func lifetimes(lines []string) map[string]*lifetime {
	lives, places := map[string]*lifetime{}, map[string]int{}
	for i, line := range lines {
		if label, ok := strings.CutSuffix(line, ":"); ok {
			places[label] = i
		}
		for _, name := range placeholder.FindAllString(line, -1) {
			if lives[name] == nil {
				lives[name] = &lifetime{first: i}
			}
			lives[name].last = i
		}
		start, jumpsBack := places[line[strings.LastIndex(line, " ")+1:]]
		if !jumpsBack {
			continue
		}
		for _, life := range lives {
			if life.first < start && life.last > start {
				life.last = i
			}
		}
	}
	return lives
}
