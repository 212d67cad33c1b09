package study

import (
	"fmt"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/study/figure"
)

// drawing is a figure with the name of its files.
type drawing struct {
	name string
	figure.Figure
}

const (
	chartsPerFigure = 4
	// maxChartsPerAxis keeps a large grid from making hundreds of pictures. The tables hold everything.
	maxChartsPerAxis = 24
)

// drawings plots the scores along each axis, and the first of them against each cost.
func (r *Results) drawings() []drawing {
	if r.Plan.IsSpectrum() {
		return []drawing{{"spectrum", r.spectrumFigure()}}
	}
	var drawings []drawing
	charts, stems := r.charts(), fileStems(r.Plan.Axes)
	for axis := -1; axis < len(r.Plan.Axes); axis++ {
		along := slices.DeleteFunc(slices.Clone(charts), func(c Chart) bool { return c.Axis != axis })
		if len(along) == 0 {
			continue
		}
		stem, omitted := "filter", ""
		if axis >= 0 {
			stem = stems[axis]
		}
		if len(along) > maxChartsPerAxis {
			omitted = fmt.Sprintf(" Only the first %d of %d settings of the other axes are drawn; the tables hold them all.", maxChartsPerAxis, len(along))
			along = along[:maxChartsPerAxis]
		}
		for i, page := range slices.Collect(slices.Chunk(along, chartsPerFigure)) {
			name := "by-" + stem
			if i > 0 {
				name += fmt.Sprint("-", i+1)
			}
			title := printable(r.Plan.Title)
			if len(page) == 1 && page[0].Held != "" { // said once, not over every panel
				title, page[0].Held = title+" ("+page[0].Held+")", ""
			}
			scores := r.scoreFigure(page)
			scores.Title = title
			scores.Caption += omitted
			drawings = append(drawings, drawing{name, scores})
			for _, expense := range r.expenses() {
				cost := r.costFigure(page, expense)
				cost.Title = title + " – error against " + expense.name
				drawings = append(drawings, drawing{expense.prefix + name, cost})
			}
		}
	}
	return drawings
}

func (p *Plan) style(series int) figure.Style {
	if p.Series[series].Reference {
		return figure.Reference
	}
	return figure.Style(series)
}

func (p *Plan) legend() []figure.Key {
	keys := make([]figure.Key, len(p.Series))
	for s, series := range p.Series {
		keys[s] = figure.Key{Label: printable(series.Label), Style: p.style(s)}
	}
	return keys
}

// across returns a chart's horizontal axis, and where on it a point of a series lies.
func (p *Plan) across(chart Chart) (figure.Axis, func(series int, point Point) float64) {
	var names []string
	if chart.Axis < 0 {
		for s := range p.Series {
			names = append(names, fmt.Sprint(s+1))
		}
		return figure.Naming("Filter, in the legend's order", names), func(series int, _ Point) float64 { return float64(series) }
	}
	axis := p.Axes[chart.Axis]
	var places []float64
	for i, value := range axis.Values {
		names = append(names, printable(formatValue(value)))
		x, _ := value.(float64)
		if numeric(axis.Values) {
			places = append(places, x)
		} else {
			places = append(places, float64(i))
		}
	}
	place := func(_ int, point Point) float64 { return places[point.X] }
	if numeric(axis.Values) {
		return figure.Through(printable(axis.Label), places), place
	}
	return figure.Naming(printable(axis.Label), names), place
}

func (point Point) mark(x float64, score Score) figure.Point {
	or := func(value *float64, otherwise float64) float64 {
		if value == nil {
			return otherwise
		}
		return *value
	}
	q := point.Scores[score.Key]
	return figure.Point{
		X: x, Y: or(q.Median, math.NaN()), Low: or(q.Low, math.Inf(-1)), High: or(q.High, math.Inf(1)),
		Hollow: point.troubled(),
	}
}

// fitPanels gives panels one vertical scale, so that they compare.
func fitPanels(label string, panels ...*figure.Panel) {
	var values []float64
	for _, panel := range panels {
		before := len(values)
		for _, line := range panel.Lines {
			for _, point := range line.Points {
				if !math.IsNaN(point.Y) {
					values = append(values, point.Y, point.Low, point.High)
				}
			}
		}
		if len(values) == before {
			panel.Empty = "No scores"
		}
	}
	for _, panel := range panels {
		panel.Y = figure.Spanning(label, values)
	}
}

func (r *Results) scoreFigure(charts []Chart) figure.Figure {
	p := r.Plan
	x, place := p.across(charts[0])
	f := figure.Figure{Legend: p.legend(), Rows: make([][]figure.Panel, len(charts))}
	for _, score := range p.shownScores() {
		var column []*figure.Panel
		for _, chart := range charts {
			panel := &figure.Panel{Title: chart.Held, X: x}
			for _, curve := range chart.Curves {
				line := figure.Line{Style: p.style(curve.Series), Level: curve.Flat}
				for _, point := range curve.Points {
					line.Points = append(line.Points, point.mark(place(curve.Series, point), score))
				}
				panel.Lines = append(panel.Lines, line)
			}
			column = append(column, panel)
		}
		fitPanels(score.Label, column...)
		for i, panel := range column {
			f.Rows[i] = append(f.Rows[i], *panel)
		}
	}
	f.Caption = r.seedsSentence()
	if slices.ContainsFunc(charts[0].Curves, func(c Curve) bool { return c.Flat }) {
		f.Caption += " A level line is a filter that this setting does not touch."
	}
	if troubled(charts) {
		for i, chart := range charts {
			f.Rows[i] = append(f.Rows[i], p.troublePanel(chart))
		}
		f.Caption += troubleSentence + " The bars count them: pale for diverged or collapsed, solid for failed."
	} else {
		f.Caption += " No run diverged or failed."
	}
	if len(charts) == 1 && len(f.Rows[0]) > 3 {
		f.Rows = slices.Collect(slices.Chunk(f.Rows[0], 2+len(f.Rows[0])/5))
	}
	return f
}

const troubleSentence = " A hollow marker includes runs that diverged or collapsed, which keep their scores, or failed, which rank as the worst."

func (p *Plan) shownScores() []Score {
	if shown := scoresNamed(p.Scores); len(shown) > 0 {
		return shown
	}
	return scoresNamed([]string{"rmse"})
}

func (point Point) troubled() bool { return point.Diverged+point.Collapsed+point.Failed > 0 }

func troubled(charts []Chart) bool {
	for _, chart := range charts {
		for _, curve := range chart.Curves {
			if slices.ContainsFunc(curve.Points, Point.troubled) {
				return true
			}
		}
	}
	return false
}

func (p *Plan) troublePanel(chart Chart) figure.Panel {
	x, place := p.across(chart)
	panel := figure.Panel{Title: chart.Held, X: x, Y: figure.Counting(fmt.Sprintf("Runs gone wrong, of %d", p.Seeds), p.Seeds)}
	for slot, curve := range chart.Curves {
		for _, point := range curve.Points {
			bar := figure.Bar{Style: p.style(curve.Series), X: place(curve.Series, point), Slot: slot, Slots: len(chart.Curves), Solid: point.Failed, Pale: point.Diverged + point.Collapsed}
			if chart.Axis < 0 {
				bar.Slot, bar.Slots = 0, 1
			}
			panel.Bars = append(panel.Bars, bar)
		}
	}
	if !troubled([]Chart{chart}) {
		panel.Empty = "None"
	}
	return panel
}

func (r *Results) seedsSentence() string {
	text := fmt.Sprintf("Medians over %d seeds, with intervals from the lower to the upper quartile.", r.Plan.Seeds)
	if r.Plan.Seeds == 1 {
		text = "One seed, so there are no intervals."
	}
	if !r.Complete() {
		text = fmt.Sprintf("Incomplete: %d of %d runs. %s", r.Done(), r.Plan.Runs(), text)
	}
	return text
}
