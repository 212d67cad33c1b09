package study

import (
	"bytes"
	_ "embed"
	"encoding/base64"
	"fmt"
	"html/template"
	"math"
	"slices"
	"strconv"
	"strings"
)

//go:embed report.html
var reportSource string

var reportTemplate = template.Must(template.New("").Parse(reportSource))

// A report stays small enough to open and to mail. The folder's tables have no such bounds.
const (
	maxReportRows     = 2000
	maxReportFailures = 20
	maxEmbeddedTable  = 4 << 20
)

type reportPage struct {
	*Plan
	Facts      string
	Missing    string
	Figures    []reportFigure
	Table      TextTable
	MoreRows   int
	Failures   []string
	Results    template.URL
	Experiment string
}

type reportFigure struct {
	Name, Alt string
	Image     template.URL
}

// TextTable is the summary as people read it.
type TextTable struct {
	Header []string
	// Labels is how many leading columns hold words; numbers follow.
	Labels int
	Rows   [][]TextCell
}

// TextCell is a value, and its interval if it has one.
type TextCell struct{ Text, Interval string }

// Table sums up each setting and filter in a row.
func (r *Results) Table() TextTable {
	p := r.Plan
	if p.IsSpectrum() {
		return r.spectrumTable()
	}
	table := TextTable{Labels: len(p.Axes) + 1}
	for _, axis := range p.Axes {
		table.Header = append(table.Header, printable(axis.Key))
	}
	shown := p.shownScores()
	if !slices.Contains(p.Scores, "seconds") {
		shown = slices.Concat(shown, scoresNamed([]string{"seconds"}))
	}
	table.Header = append(table.Header, "filter")
	for _, score := range shown {
		table.Header = append(table.Header, score.Key)
	}
	table.Header = append(table.Header, "runs", "diverged", "failed")
	_, collapsed, _ := r.Trouble()
	if collapsed > 0 {
		table.Header = append(table.Header, "collapsed")
	}
	for e, entry := range p.Entries {
		row := make([]TextCell, len(p.Axes))
		for a, v := range entry.At {
			if v != notVaried {
				row[a].Text = printable(formatValue(p.Axes[a].Values[v]))
			}
		}
		row = append(row, TextCell{Text: printable(p.Series[entry.Series].Label)})
		point := r.point(e)
		for _, score := range shown {
			row = append(row, quartileCell(point.Scores[score.Key], point.Runs))
		}
		row = append(row, countCell(point.Runs), countCell(point.Diverged), countCell(point.Failed))
		if collapsed > 0 {
			row = append(row, countCell(point.Collapsed))
		}
		table.Rows = append(table.Rows, row)
	}
	return table
}

func (r *Results) spectrumTable() TextTable {
	table := TextTable{Header: []string{"window", "leading exponent", "kaplan_yorke", "runs", "failed"}, Labels: 1}
	for t, trial := range r.Plan.Trials {
		summary := r.summariseSpectrum(t)
		leading := append(summary.exponents, Quartiles{})[0]
		table.Rows = append(table.Rows, []TextCell{
			{Text: trial.Window.label()}, quartileCell(leading, summary.runs), quartileCell(summary.dimension, summary.runs),
			countCell(summary.runs), countCell(summary.failed),
		})
	}
	return table
}

func countCell(n int) TextCell { return TextCell{Text: strconv.Itoa(n)} }

func quartileCell(q Quartiles, runs int) TextCell {
	cell := TextCell{Text: brief(q.Median)}
	if q.Median != nil && runs > 1 {
		bound := func(x *float64) string {
			if x == nil {
				return "failed"
			}
			return brief(x)
		}
		cell.Interval = bound(q.Low) + " to " + bound(q.High)
	}
	return cell
}

// brief gives three significant digits, or a dash for no number.
func brief(x *float64) string {
	switch {
	case x == nil:
		return "–"
	case math.Abs(*x) >= 99.95 && math.Abs(*x) < 1e6:
		return fmt.Sprintf("%.0f", *x)
	}
	return fmt.Sprintf("%#.3g", *x)
}

func (r *Results) failures() []string {
	var list []string
	seen := map[int]bool{}
	for _, entry := range r.Plan.Entries {
		for seed, outcome := range r.finished(entry.Trial) {
			if outcome.Status != statusOK && !seen[entry.Trial] && len(list) < maxReportFailures {
				seen[entry.Trial] = true
				where := strings.TrimPrefix(fmt.Sprintf("%s, seed %d", describeSetting(r.Plan.Axes, entry.At), seed), ", ")
				list = append(list, fmt.Sprintf("%s at %s: %s", r.Plan.Series[entry.Series].Label, where, outcome.Failure))
			}
		}
	}
	return list
}

func dataURL(kind string, data []byte) template.URL {
	return template.URL("data:" + kind + ";base64," + base64.StdEncoding.EncodeToString(data))
}

// Report returns one HTML page that needs no other file.
func (r *Results) Report() []byte {
	r = r.snapshot()
	return r.report(r.drawings(), "")
}

func (r *Results) report(drawings []drawing, missing string) []byte {
	p := r.Plan
	diverged, collapsed, failed := r.Trouble()
	alsoCollapsed := ""
	if collapsed > 0 {
		alsoCollapsed = fmt.Sprintf(", %d collapsed", collapsed)
	}
	page := reportPage{
		Plan: p, Missing: missing, Table: r.Table(), Failures: r.failures(),
		Facts: fmt.Sprintf("%d %s over %d %s, from seed %d. %d diverged%s and %d failed.",
			r.Done(), plural(r.Done(), "run"), p.Seeds, plural(p.Seeds, "seed"), p.FirstSeed, diverged, alsoCollapsed, failed),
	}
	if missing == "" && !r.Complete() {
		page.Missing = fmt.Sprintf("%d of %d runs are missing", p.Runs()-r.Done(), p.Runs())
	}
	page.MoreRows = max(0, len(page.Table.Rows)-maxReportRows)
	if page.MoreRows > 0 {
		page.Table.Rows = page.Table.Rows[:maxReportRows]
	}
	for _, d := range drawings {
		page.Figures = append(page.Figures, reportFigure{d.name, d.Title + ". " + d.Caption, dataURL("image/svg+xml", d.SVG())})
	}
	if table := r.ResultsCSV(); len(table) <= maxEmbeddedTable {
		page.Results = dataURL("text/csv", table)
	}
	first := p.Experiments[0].Clone()
	if observations, ok := first["observations"].(map[string]any); ok && observations["data"] != nil {
		observations["data"] = "…" // the user's table may be large, or private
	}
	page.Experiment = string(encode(first))
	var out bytes.Buffer
	if err := reportTemplate.Execute(&out, page); err != nil {
		panic(err) // the template and its data are both ours
	}
	return out.Bytes()
}
