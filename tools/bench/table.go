package main

import (
	"fmt"
	"io"
	"strings"
)

type table struct {
	title string
	rows  [][]string // the first is the header
}

func newTable(title string, header ...string) *table { return &table{title, [][]string{header}} }

func (t *table) add(cells ...string) { t.rows = append(t.rows, cells) }

func (t *table) write(w io.Writer) {
	fmt.Fprintf(w, "\n### %s\n\n", t.title)
	for i, row := range t.rows {
		fmt.Fprintf(w, "| %s |\n", strings.Join(row, " | "))
		if i == 0 {
			fmt.Fprintf(w, "|%s\n", strings.Repeat("---|", len(row)))
		}
	}
}

// absent stands for a figure that this machine cannot give.
const absent = "not measured"

// atLeast is the cell that holds a figure against its target.
func atLeast(figure, target float64, unit string) string {
	return verdict(figure >= target, fmt.Sprintf("≥ %g%s", target, unit))
}

func atMost(figure, target float64, unit string) string {
	return verdict(figure <= target, fmt.Sprintf("≤ %g%s", target, unit))
}

func verdict(met bool, target string) string {
	if met {
		return target + ": met"
	}
	return target + ": **missed**"
}
