package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/study/figure"
)

// expense is a score that says what a filter costs, and can run across a figure.
type expense struct {
	key, name string
	prefix    string // of the figure's file
	caption   string
}

var expenses = []expense{
	{"seconds", "compute time", "cost-", "Time is that spent in the filter's forecasts and analyses, on the machine that ran it."},
	{"model_runs", "model runs", "runs-", "Model runs are the states that the model advances in a mean step."},
}

// expenses leaves out the model runs of a folder that was made before they were counted.
func (r *Results) expenses() []expense {
	if slices.ContainsFunc(r.scoresPresent(), func(s Score) bool { return s.Key == "model_runs" }) {
		return expenses
	}
	return expenses[:1]
}

// costFigure has a panel for each score of one chart, or for the first score of each of several.
func (r *Results) costFigure(charts []Chart, cost expense) figure.Figure {
	p := r.Plan
	shown := slices.DeleteFunc(slices.Clone(p.shownScores()), func(s Score) bool { return s.worst == 0 })
	if len(shown) == 0 {
		shown = p.shownScores()
	}
	if len(charts) > 1 {
		shown = shown[:1]
	}
	var panels []figure.Panel
	for _, score := range shown {
		panels = append(panels, p.costPanels(charts, score, scoresNamed([]string{cost.key})[0])...)
	}
	columns := 3
	if len(panels) == 4 {
		columns = 2
	}
	f := figure.Figure{Legend: p.legend(), Rows: slices.Collect(slices.Chunk(panels, columns))}
	f.Caption = r.seedsSentence() + " " + cost.caption
	if axis := charts[0].Axis; axis >= 0 {
		values := p.Axes[axis].Values
		f.Caption += printable(fmt.Sprintf(" Each line follows %s from %s to %s.", p.Axes[axis].Key, formatValue(values[0]), formatValue(values[len(values)-1])))
	}
	if troubled(charts) {
		f.Caption += troubleSentence
	}
	return f
}

// costPanels draws one score against another, with a panel for each chart, all on the same scales.
func (p *Plan) costPanels(charts []Chart, score, cost Score) []figure.Panel {
	panels, alike := make([]figure.Panel, len(charts)), make([]*figure.Panel, len(charts))
	var costs []float64
	for i, chart := range charts {
		panels[i].Title, alike[i] = chart.Held, &panels[i]
		for _, curve := range chart.Curves {
			line := figure.Line{Style: p.style(curve.Series), Apart: true}
			for _, point := range curve.Points {
				mark := point.mark(point.mark(0, cost).Y, score)
				line.Points = append(line.Points, mark)
				if !math.IsNaN(mark.Y) {
					costs = append(costs, mark.X)
				}
				if curve.Flat {
					break
				}
			}
			panels[i].Lines = append(panels[i].Lines, line)
		}
	}
	fitPanels(score.Label, alike...)
	for i := range panels {
		panels[i].X = figure.Spanning(cost.Label, costs)
	}
	return panels
}

// SideBySide draws several studies of the same filters, a column for each: its
// first score along its first axis, against model runs and then against compute time.
func SideBySide(titles []string, studies []*Results) figure.Figure {
	f := figure.Figure{Legend: studies[0].Plan.legend()}
	for _, cost := range slices.Backward(expenses) {
		var row []figure.Panel
		for i, r := range studies {
			panel := r.Plan.costPanels(r.charts()[:1], r.Plan.shownScores()[0], scoresNamed([]string{cost.key})[0])[0]
			panel.Title = titles[i]
			row = append(row, panel)
		}
		f.Rows, f.Caption = append(f.Rows, row), f.Caption+cost.caption+" "
	}
	f.Caption += "Points are medians over seeds, with their quartiles." + troubleSentence
	return f
}
