package live

import (
	"fmt"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/history"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

const (
	overviewRows = 1024
	// The recent table covers this many seconds of playing at speed 1, within bounds.
	recentSeconds            = 13
	fewestRecent, mostRecent = 512, 4096
	mostRecentValues         = 250_000
)

// curves records every step in the run's tables.
type curves struct {
	recent    *history.Recent
	overview  *history.Overview
	hindsight *hindsight
	filters   []filterInfo
	tracked   []int
	sensors   []int
	row       []float32
}

func newCurves(c *config) *curves {
	t := &curves{filters: c.Filters, tracked: c.Tracked, sensors: c.plottedSensors()}
	columns, e := t.columns(), c.Experiment
	rows := recentSeconds * e.Pace / e.Dt
	if !e.HasTruth() {
		rows = float64(e.Steps() + 2) // the whole record, with room to spare
	}
	rows = max(min(rows, mostRecent, mostRecentValues/float64(len(columns))), fewestRecent)
	t.recent = history.NewRecent(columns, int(rows))
	t.overview = history.NewOverview(t.scoreColumns(), overviewRows)
	t.hindsight = newHindsight(c, int(rows))
	return t
}

func (t *curves) scoreColumns() (names []string) {
	for i, filter := range t.filters {
		for _, value := range score.InstantNames {
			names = append(names, fmt.Sprintf("%d.%s", i, value))
		}
		if filter.Inflates {
			names = append(names, fmt.Sprintf("%d.inflation", i))
		}
	}
	return names
}

func (t *curves) columns() []string {
	names := t.scoreColumns()
	for _, v := range t.tracked {
		names = append(names, fmt.Sprintf("truth.%d", v), fmt.Sprintf("obs.%d", v))
		for i := range t.filters {
			names = append(names, fmt.Sprintf("%d.mean.%d", i, v), fmt.Sprintf("%d.sd.%d", i, v))
		}
	}
	return append(names, t.sensorColumns()...)
}

// track takes up the variables and the sensors that the config follows.
func (t *curves) track(c *config) {
	sensors := c.plottedSensors()
	if !slices.Equal(c.Tracked, t.tracked) || !slices.Equal(sensors, t.sensors) {
		t.tracked, t.sensors = c.Tracked, sensors
		t.recent.SetColumns(t.columns())
		t.hindsight.track(c.Tracked)
	}
}

// resume follows a jump to a checkpoint.
func (t *curves) resume(s *sim.Simulation) {
	if !t.recent.Holds(s.Steps()) {
		t.record(s)
	}
}

// record adds the step just completed, in the order of columns.
func (t *curves) record(s *sim.Simulation) {
	t.row = t.row[:0]
	for _, track := range s.Tracks() {
		now := track.Now().Values()
		t.add(now[:]...)
		if track.Method.Inflates {
			t.add(track.Inflation())
		}
	}
	for _, v := range t.tracked {
		truth := math.NaN()
		if state := s.Truth(); state != nil {
			truth = state[v]
		}
		_, observed := readingNow(s, func(sensor int) bool { return s.Network().Variable(sensor) == v })
		t.add(truth, observed)
		for _, track := range s.Tracks() {
			if estimate := track.Estimate(); estimate != nil {
				t.add(estimate.Mean[v], math.Sqrt(estimate.Variance(v)))
			} else {
				t.add(math.NaN(), math.NaN())
			}
		}
	}
	t.addSensors(s)
	t.recent.Add(s.Steps(), s.Time(), t.row)
	t.overview.Add(s.Steps(), s.Time(), t.row)
	t.hindsight.record(s)
}

func (t *curves) add(values ...float64) {
	for _, value := range values {
		t.row = append(t.row, wire.Single(value))
	}
}
