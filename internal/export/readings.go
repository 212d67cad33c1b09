package export

import (
	"slices"
	"sort"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
)

// readingColumns lays a run's readings out in columns: those of a user's table,
// or one for each sensor that a twin experiment may use.
type readingColumns struct {
	names          []string
	sensors, sites []int
}

func newReadingColumns(e *experiment.Experiment) readingColumns {
	var c readingColumns
	network := e.NewNetwork()
	if e.HasTruth() {
		c.sensors = possibleSensors(e)
		for _, sensor := range c.sensors {
			c.names = append(c.names, network.Name(sensor))
		}
	} else {
		c.names, c.sensors = e.TableColumns(), e.TableSensors()
	}
	for _, sensor := range c.sensors {
		c.sites = append(c.sites, network.Site(sensor))
	}
	return c
}

// possibleSensors lists them in ascending order. If they can move or be changed, any variable may get one.
func possibleSensors(e *experiment.Experiment) []int {
	home := e.HomeSensors()
	changes := slices.ContainsFunc(e.Events, func(event experiment.Event) bool { return len(event.Set) > 0 })
	if len(home) > 0 && !changes && e.Observations.Network != experiment.NetworkMoving {
		return home
	}
	return e.PossibleSensors()
}

// freshReadings are those of the present step, or nil.
func freshReadings(s *sim.Simulation) *sim.Observed {
	if obs := s.Observation(); obs != nil && obs.Step == s.Steps() {
		return obs
	}
	return nil
}

// read stores what the present step observed, and NaN for the rest. A table may have several rows for one step.
func (c readingColumns) read(dst []float64, s *sim.Simulation, tableRow int) {
	blank(dst)
	obs := freshReadings(s)
	if obs == nil {
		return
	}
	next := 0
	for column, sensor := range c.sensors {
		switch {
		case tableRow >= 0:
			dst[column] = s.Current().TableValue(tableRow, column)
		case next < len(obs.Sensor) && obs.Sensor[next] == sensor:
			dst[column] = obs.Value[next]
			next++
		}
	}
}

// tableRows is the range of the table's rows that have the present step's time.
func tableRows(s *sim.Simulation) (first, end int) {
	if s.TableRow() < 0 {
		return 0, 0
	}
	return s.TableRow(), rowsUpTo(s.Current(), s.Current().At(s.Steps()))
}

// rowsUpTo counts the table's rows up to a moment, with those that repeat its time.
func rowsUpTo(e *experiment.Experiment, moment experiment.Moment) int {
	times, last := e.RowTimes(), moment.Time
	if moment.Row >= 0 {
		last = times[moment.Row]
	}
	return sort.Search(len(times), func(row int) bool { return times[row] > last })
}
