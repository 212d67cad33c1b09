package study

import (
	"math"
	"slices"
	"strings"
)

// Quartiles describes a score over seeds. A failed run ranks as the worst, so
// that failures cannot flatter a filter; a quartile that falls on one is nil.
type Quartiles struct {
	Low    *float64 `json:"low"`
	Median *float64 `json:"median"`
	High   *float64 `json:"high"`
}

// Point is an entry summed up over the seeds that have finished.
type Point struct {
	Entry    int `json:"entry"`
	X        int `json:"x"` // an index into the values of the chart's axis
	Runs     int `json:"runs"`
	Diverged int `json:"diverged"`
	// Collapsed leaves out the runs that diverged too, so that the counts add up.
	Collapsed int                  `json:"collapsed"`
	Failed    int                  `json:"failed"`
	Scores    map[string]Quartiles `json:"scores"`
}

// Curve is one series along an axis.
type Curve struct {
	Series int `json:"series"`
	// Flat says that the axis does not touch this series, so that all its points are the same runs.
	Flat   bool    `json:"flat"`
	Points []Point `json:"points"`
}

// Chart is every series along one axis, with the other axes held still.
type Chart struct {
	Axis   int     `json:"axis"` // -1 if nothing varies
	Held   string  `json:"held"` // as in "members = 100"
	Curves []Curve `json:"curves"`
}

func quartiles(values []float64) Quartiles {
	slices.Sort(values)
	at := func(q float64) *float64 {
		position := q * float64(len(values)-1)
		x := values[int(position)]
		if part := position - math.Floor(position); part > 0 {
			x = (1-part)*x + part*values[int(position)+1]
		}
		if !finite(x) {
			return nil
		}
		return &x
	}
	return Quartiles{at(0.25), at(0.5), at(0.75)}
}

func (r *Results) point(entry int) Point {
	point := Point{Entry: entry, Scores: map[string]Quartiles{}}
	values := map[string][]float64{}
	for _, outcome := range r.finished(r.Plan.Entries[entry].Trial) {
		point.Runs++
		if outcome.Status != statusOK {
			point.Failed++
		} else if outcome.Diverged {
			point.Diverged++
		} else if outcome.collapsed() {
			point.Collapsed++
		}
		for key, x := range outcome.Scores {
			values[key] = append(values[key], x)
		}
	}
	for _, score := range scores {
		if list := values[score.Key]; len(list) > 0 {
			if score.worst != 0 {
				list = append(list, slices.Repeat([]float64{math.Inf(score.worst)}, point.Failed)...)
			}
			point.Scores[score.Key] = quartiles(list)
		}
	}
	return point
}

// charts sums up the results along each axis, once for every setting of the other axes.
func (r *Results) charts() []Chart {
	points := make([]Point, len(r.Plan.Entries))
	for e := range points {
		points[e] = r.point(e)
	}
	if len(r.Plan.Axes) == 0 {
		return r.Plan.chartsAlong(-1, points)
	}
	var charts []Chart
	for a, axis := range r.Plan.Axes {
		if a == 0 || len(axis.Values) > 1 {
			charts = append(charts, r.Plan.chartsAlong(a, points)...)
		}
	}
	return charts
}

func (p *Plan) chartsAlong(axis int, points []Point) []Chart {
	var charts []Chart
	index := map[string]int{}
	for e, entry := range p.Entries {
		point, others := points[e], slices.Clone(entry.At)
		if axis >= 0 {
			point.X, others[axis] = entry.At[axis], notVaried
			if point.X == notVaried {
				continue
			}
		}
		held := describeSetting(p.Axes, others)
		if _, ok := index[held]; !ok {
			index[held] = len(charts)
			charts = append(charts, Chart{Axis: axis, Held: held})
		}
		chart := &charts[index[held]]
		c := slices.IndexFunc(chart.Curves, func(c Curve) bool { return c.Series == entry.Series })
		if c < 0 {
			c = len(chart.Curves)
			chart.Curves = append(chart.Curves, Curve{Series: entry.Series})
		}
		curve := &chart.Curves[c]
		if n := len(curve.Points); n > 0 {
			curve.Flat = (n == 1 || curve.Flat) && p.Entries[curve.Points[0].Entry].Trial == entry.Trial
		}
		curve.Points = append(curve.Points, point)
	}
	for i, chart := range charts {
		slices.SortFunc(chart.Curves, func(a, b Curve) int { return a.Series - b.Series })
		if p.Combine == Separately {
			charts[i].Held = p.ownValues(chart)
		}
	}
	return charts
}

// ownValues spells the values that the experiment gives the axes which a chart does not vary, where its filters agree.
func (p *Plan) ownValues(chart Chart) string {
	var parts []string
	for a, axis := range p.Axes {
		var values []string
		for _, curve := range chart.Curves {
			trial := p.Trials[p.Entries[curve.Points[0].Entry].Trial]
			value := trial.Filter[axis.Key]
			if !isFilterParam(axis.Key) {
				value = lookUp(p.Experiments[trial.Experiment], axis.Key)
			}
			if a != chart.Axis && !trial.Reference && isScalar(value) {
				values = append(values, formatValue(value))
			}
		}
		values = slices.Compact(values)
		if len(values) == 1 {
			parts = append(parts, axis.Key+" = "+values[0])
		}
	}
	return printable(strings.Join(parts, ", "))
}

// lookUp follows a dotted path through groups of settings, and gives nil where it leads nowhere.
func lookUp(group map[string]any, path string) any {
	key, rest, deeper := strings.Cut(path, ".")
	if !deeper {
		return group[key]
	}
	inner, _ := group[key].(map[string]any)
	return lookUp(inner, rest)
}

// Row is one run of an entry.
type Row struct {
	Seed      int                `json:"seed"`
	Status    string             `json:"status"`
	Diverged  bool               `json:"diverged"`
	Collapsed bool               `json:"collapsed"`
	Failure   string             `json:"failure,omitempty"`
	Scores    map[string]float64 `json:"scores,omitempty"`
}

// Rows lists the finished runs of an entry, by seed.
func (r *Results) Rows(entry int) ([]Row, error) {
	if entry < 0 || entry >= len(r.Plan.Entries) {
		return nil, errNoRow
	}
	rows := []Row{}
	for seed, o := range r.finished(r.Plan.Entries[entry].Trial) {
		rows = append(rows, Row{seed, o.Status, o.Diverged, o.collapsed(), o.Failure, o.Scores})
	}
	return rows, nil
}

// Overview is a study's results so far, summed up for drawing.
type Overview struct {
	ID      string   `json:"id"`
	Title   string   `json:"title"`
	Help    string   `json:"help"`
	Done    int      `json:"done"`
	Runs    int      `json:"runs"`
	Seeds   int      `json:"seeds"`
	Axes    []Axis   `json:"axes"`
	Series  []Series `json:"series"`
	Scores  []Score  `json:"scores"` // the study's own choice first
	Charts  []Chart  `json:"charts"`
	Skipped []string `json:"skipped"`
}

// Overview sums up the runs that have finished.
func (r *Results) Overview() Overview {
	r = r.snapshot()
	p, offered := r.Plan, r.Plan.shownScores()
	for _, score := range r.scoresPresent() {
		if !slices.Contains(p.Scores, score.Key) {
			offered = append(offered, score)
		}
	}
	return Overview{p.ID, p.Title, p.Help, r.Done(), p.Runs(), p.Seeds, p.Axes, p.Series, offered, r.charts(), p.Skipped}
}

// scoresPresent lists the scores that some finished run has.
func (r *Results) scoresPresent() []Score {
	r.mu.RLock()
	defer r.mu.RUnlock()
	present := []Score{}
	for _, score := range scores {
		for _, outcome := range r.outcomes {
			if _, ok := outcome.Scores[score.Key]; ok {
				present = append(present, score)
				break
			}
		}
	}
	return present
}
