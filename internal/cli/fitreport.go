package cli

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/fit"
)

func printFit(c *console, r *fit.Result) {
	for _, warning := range r.Warnings {
		fmt.Fprintf(c.out, "%s\n\n", warning)
	}
	if len(r.Keys) > 0 {
		printFitted(c, r)
	}
	fmt.Fprintf(c.out, "Log-likelihood %.6f", r.LogLikelihood)
	if r.SamplingError > 0 {
		fmt.Fprintf(c.out, " ± %.2g", r.SamplingError)
	}
	if len(r.Keys) > 0 && r.Start != nil {
		fmt.Fprintf(c.out, ", from %.7g at the start", *r.Start)
	}
	fmt.Fprintf(c.out, " (%s, %d %s).\n", r.Filter, r.Runs, map[bool]string{true: "run", false: "runs"}[r.Runs == 1])
	for _, key := range r.Keys {
		profile := r.Parameters[key].Profile
		if profile != nil {
			fmt.Fprintf(c.out, "\nProfile of %s: the log-likelihood below its top. The interval is above the dashes.\n", key)
			drawProfile(c, profile)
		}
	}
	if r.Check != nil {
		printCheck(c, r.Check)
	}
	if len(r.Keys) > 0 {
		fmt.Fprintf(c.out, "\nTo use the fit:%s\n", applyingFlags(r))
	}
}

func printFitted(c *console, r *fit.Result) {
	rows := [][]string{{"setting", "start", "estimate", "95% from", "to"}}
	twin := slices.ContainsFunc(r.Keys, func(key string) bool { return r.Parameters[key].Truth != nil })
	if twin {
		rows[0] = append(rows[0], "truth")
	}
	number := func(x *float64, digits int, otherwise string) string {
		if x == nil {
			return otherwise
		}
		return fmt.Sprintf("%.*g", digits, *x)
	}
	var remarks []string
	for _, key := range r.Keys {
		p, open := r.Parameters[key], "open"
		if p.Profile == nil {
			open = "-"
		}
		row := []string{key, number(&p.Start, 7, ""), number(&p.Value, 7, ""), number(p.Low, 5, open), number(p.High, 5, open), number(p.Truth, 7, "-")}
		rows = append(rows, row[:len(rows[0])])
		if p.Remark != "" {
			remarks = append(remarks, p.Remark+"\n")
		}
	}
	c.table(rows, 1)
	fmt.Fprintf(c.out, "\n%s", strings.Join(remarks, ""))
}

func applyingFlags(r *fit.Result) string {
	var flags strings.Builder
	for _, key := range r.Keys {
		p := r.Parameters[key]
		for _, path := range p.Paths {
			flags.WriteString(" --set " + experiment.LocalShell().Word(fmt.Sprintf("%s=%v", strings.Join(path, "."), p.Rounded)))
		}
	}
	return flags.String()
}

func printCheck(c *console, check *fit.Check) {
	rows := [][]string{{"sensor", "readings", "mean", "rms", "autocorrelation at lags 1 to 6", "by chance"}}
	for _, sensor := range check.Sensors {
		fmt.Fprintf(c.out, "\nStandardised innovations of %s over time. About 95%% belong between the dashes.\n", sensor.Name)
		drawInnovations(c, sensor.Innovations)
		var lags []string
		for _, correlation := range sensor.Autocorrelation[:min(6, len(sensor.Autocorrelation))] {
			lags = append(lags, fmt.Sprintf("%5.2f", correlation))
		}
		rows = append(rows, []string{
			sensor.Name, fmt.Sprint(sensor.Count), fmt.Sprintf("%.2f", sensor.Mean), fmt.Sprintf("%.2f", sensor.RMS), strings.Join(lags, " "), fmt.Sprintf("±%.2f", sensor.Band),
		})
	}
	fmt.Fprintln(c.out)
	c.table(rows, 1)
	fmt.Fprintf(c.out, "\n%s\n", check.Verdict)
	for _, finding := range check.Findings {
		fmt.Fprintf(c.out, "- %s\n", finding)
	}
}

func drawProfile(c *console, profile *fit.Profile) {
	line := profile.Curve
	if line == nil {
		line = profile.Points
	}
	if len(line) < 2 {
		return
	}
	plot := newTextPlot(line[0][0], line[len(line)-1][0], -2*profile.Cutoff, 0, 5)
	plot.logarithmic = plot.left > 0 && plot.right > 6*plot.left
	plot.rule(0, ' ')
	plot.rule(-profile.Cutoff, '-')
	const between = 2 * plotColumns
	for k := 1; k < len(line); k++ {
		for step := range between + 1 {
			share := float64(step) / between
			plot.mark(line[k-1][0]+share*(line[k][0]-line[k-1][0]), line[k-1][1]+share*(line[k][1]-line[k-1][1]))
		}
	}
	plot.print(c)
}

func drawInnovations(c *console, innovations [][2]float64) {
	const reach = 4
	plot := newTextPlot(innovations[0][0], innovations[len(innovations)-1][0], -reach, reach, 9)
	plot.rule(2, '-')
	plot.rule(0, ' ')
	plot.rule(-2, '-')
	for _, innovation := range innovations {
		plot.mark(innovation[0], min(max(innovation[1], -reach), reach))
	}
	plot.print(c)
}

const plotColumns = 64

// textPlot is a small plot in characters.
type textPlot struct {
	left, right, bottom, top float64
	logarithmic              bool
	cells                    [][]rune
	labels                   []string
}

func newTextPlot(left, right, bottom, top float64, rows int) *textPlot {
	p := &textPlot{left: left, right: right, bottom: bottom, top: top, labels: make([]string, rows)}
	for range rows {
		p.cells = append(p.cells, slices.Repeat([]rune{' '}, plotColumns))
	}
	return p
}

func (p *textPlot) row(y float64) int {
	return int(math.Round((p.top - y) / (p.top - p.bottom) * float64(len(p.cells)-1)))
}

func (p *textPlot) rule(y float64, fill rune) {
	p.cells[p.row(y)], p.labels[p.row(y)] = slices.Repeat([]rune{fill}, plotColumns), fmt.Sprintf("%.3g", y)
}

func (p *textPlot) mark(x, y float64) {
	share := (x - p.left) / (p.right - p.left)
	if p.logarithmic {
		share = math.Log(x/p.left) / math.Log(p.right/p.left)
	}
	if share >= 0 && share <= 1 && y >= p.bottom {
		p.cells[max(p.row(y), 0)][int(math.Round(share*(plotColumns-1)))] = '*'
	}
}

func (p *textPlot) print(c *console) {
	for i, cells := range p.cells {
		fmt.Fprintln(c.out, strings.TrimRight(fmt.Sprintf("%7s |%s", p.labels[i], string(cells)), " "))
	}
	left := fmt.Sprintf("%.5g", p.left)
	if p.logarithmic {
		left += " (log scale)"
	}
	fmt.Fprintf(c.out, "%9s%s%*.5g\n", "", left, plotColumns-len(left), p.right)
}
