package study

import (
	"bytes"
	"encoding/csv"
	"slices"
	"strconv"

	"github.com/filterscope/filterscope/internal/table"
)

// ResultsCSV is the tidy table: a row for each setting, filter and seed that has finished.
func (r *Results) ResultsCSV() []byte {
	if r.Plan.IsSpectrum() {
		return encodeCSV(r.exponentRows())
	}
	// Columns keep their places from one release to the next, so newer scores follow the spec.
	notesAt := slices.Index(scoreKeys(), "seconds") + 1
	rows := [][]string{slices.Concat(r.Plan.entryHeader(), []string{"seed", "status", "diverged"}, slices.Insert(scoreKeys(), notesAt, "failure", "spec", "collapsed"))}
	for _, entry := range r.Plan.Entries {
		lead, spec := r.Plan.entryCells(entry), table.SafeText(r.Plan.Trials[entry.Trial].spec())
		for seed, outcome := range r.finished(entry.Trial) {
			row := append(slices.Clone(lead), strconv.Itoa(seed), table.SafeText(outcome.Status), cellOf(outcome.Diverged))
			scoresAt := len(row)
			for _, score := range scores {
				if x, ok := outcome.Scores[score.Key]; ok {
					row = append(row, numberCell(&x))
				} else {
					row = append(row, "")
				}
			}
			collapsed := ""
			if outcome.Collapsed != nil {
				collapsed = cellOf(*outcome.Collapsed)
			}
			rows = append(rows, slices.Insert(row, scoresAt+notesAt, table.SafeText(outcome.Failure), spec, collapsed))
		}
	}
	return encodeCSV(rows)
}

// SummaryCSV has the numbers behind the figures: a row for each setting, filter and score.
func (r *Results) SummaryCSV() []byte {
	if r.Plan.IsSpectrum() {
		return encodeCSV(r.windowRows())
	}
	rows := [][]string{append(r.Plan.entryHeader(), "runs", "diverged", "failed", "score", "median", "lower_quartile", "upper_quartile", "collapsed")}
	present := r.scoresPresent()
	for e, entry := range r.Plan.Entries {
		point := r.point(e)
		lead := append(r.Plan.entryCells(entry), strconv.Itoa(point.Runs), strconv.Itoa(point.Diverged), strconv.Itoa(point.Failed))
		for _, score := range present {
			if q, ok := point.Scores[score.Key]; ok || point.Runs > 0 && point.Failed == point.Runs {
				rows = append(rows, append(slices.Clone(lead), score.Key, numberCell(q.Median), numberCell(q.Low), numberCell(q.High), strconv.Itoa(point.Collapsed)))
			}
		}
	}
	return encodeCSV(rows)
}

func (p *Plan) entryHeader() []string {
	var header []string
	for _, axis := range p.Axes {
		header = append(header, table.SafeText(axis.Key))
	}
	return append(header, "label", "method", "role")
}

func (p *Plan) entryCells(entry Entry) []string {
	cells := make([]string, len(entry.At))
	for a, v := range entry.At {
		if v != notVaried {
			cells[a] = cellOf(p.Axes[a].Values[v])
		}
	}
	series, role := p.Series[entry.Series], "filter"
	if series.Reference {
		role = "reference"
	}
	return append(cells, table.SafeText(series.Label), table.SafeText(p.Trials[entry.Trial].method()), role)
}

// cellOf spells booleans in capitals, the one form that pandas, R and spreadsheets all take for such.
func cellOf(value any) string {
	switch v := value.(type) {
	case float64:
		return formatValue(v)
	case bool:
		if v {
			return "TRUE"
		}
		return "FALSE"
	}
	return table.SafeText(formatValue(value))
}

func numberCell(x *float64) string {
	if x == nil {
		return ""
	}
	return strconv.FormatFloat(*x, 'g', -1, 64)
}

func encodeCSV(rows [][]string) []byte {
	var text bytes.Buffer
	_ = csv.NewWriter(&text).WriteAll(rows) // a buffer takes everything
	return text.Bytes()
}
