package study

import (
	"fmt"
	"strconv"

	"github.com/filterscope/filterscope/internal/study/figure"
)

func (w Window) label() string {
	if w.SpinUp == 0 {
		return fmt.Sprintf("T = %g, no spin-up", w.Horizon)
	}
	return fmt.Sprintf("T = %g, after a spin-up of %g", w.Horizon, w.SpinUp)
}

func (w Window) cells() []string { return []string{formatValue(w.SpinUp), formatValue(w.Horizon)} }

// spectrumSummary is one window over all seeds.
type spectrumSummary struct {
	runs, failed int
	exponents    []Quartiles
	dimension    Quartiles
}

func (r *Results) summariseSpectrum(trial int) spectrumSummary {
	var summary spectrumSummary
	var byIndex [][]float64
	var dimensions []float64
	for _, outcome := range r.finished(trial) {
		summary.runs++
		if outcome.Status != statusOK {
			summary.failed++
		}
		for i, exponent := range outcome.Exponents {
			if i == len(byIndex) {
				byIndex = append(byIndex, nil)
			}
			byIndex[i] = append(byIndex[i], exponent)
		}
		if outcome.KaplanYorke != nil {
			dimensions = append(dimensions, *outcome.KaplanYorke)
		}
	}
	for _, values := range byIndex {
		summary.exponents = append(summary.exponents, quartiles(values))
	}
	if len(dimensions) > 0 {
		summary.dimension = quartiles(dimensions)
	}
	return summary
}

// exponentRows has a row for each window, seed and exponent, or one without an exponent for a failed run.
func (r *Results) exponentRows() [][]string {
	rows := [][]string{{"spin_up", "horizon", "seed", "status", "index", "exponent", "kaplan_yorke", "failure"}}
	for t, trial := range r.Plan.Trials {
		for seed, outcome := range r.finished(t) {
			add := func(index, exponent string) {
				rows = append(rows, append(trial.Window.cells(), strconv.Itoa(seed), cellOf(outcome.Status), index, exponent, numberCell(outcome.KaplanYorke), cellOf(outcome.Failure)))
			}
			for i, exponent := range outcome.Exponents {
				add(strconv.Itoa(i+1), numberCell(&exponent))
			}
			if len(outcome.Exponents) == 0 {
				add("", "")
			}
		}
	}
	return rows
}

func (r *Results) windowRows() [][]string {
	rows := [][]string{{"spin_up", "horizon", "runs", "failed", "score", "median", "lower_quartile", "upper_quartile"}}
	for t, trial := range r.Plan.Trials {
		summary := r.summariseSpectrum(t)
		add := func(score string, q Quartiles) {
			rows = append(rows, append(trial.Window.cells(), strconv.Itoa(summary.runs), strconv.Itoa(summary.failed), score, numberCell(q.Median), numberCell(q.Low), numberCell(q.High)))
		}
		add("kaplan_yorke", summary.dimension)
		for i, q := range summary.exponents {
			add(fmt.Sprint("exponent_", i+1), q)
		}
	}
	return rows
}

func (r *Results) spectrumFigure() figure.Figure {
	f := figure.Figure{Title: printable(r.Plan.Title), Caption: r.seedsSentence() + " The model's noise is off."}
	var panel figure.Panel
	most := 1
	for t, trial := range r.Plan.Trials {
		summary := r.summariseSpectrum(t)
		line := figure.Line{Style: figure.Style(t)}
		for i, q := range summary.exponents {
			point := Point{Scores: map[string]Quartiles{"": q}}
			line.Points, most = append(line.Points, point.mark(float64(i+1), Score{})), max(most, i+1)
		}
		panel.Lines = append(panel.Lines, line)
		f.Legend = append(f.Legend, figure.Key{Label: trial.Window.label() + ": Kaplan–Yorke dimension " + brief(summary.dimension.Median), Style: line.Style})
		if summary.failed > 0 {
			f.Caption += fmt.Sprintf(" %d of %d runs failed for %s, and are left out.", summary.failed, summary.runs, trial.Window.label())
		}
	}
	panel.X = figure.Counting("Index of the exponent", most+1)
	fitPanels("Lyapunov exponent", &panel)
	f.Rows = [][]figure.Panel{{panel}}
	return f
}
