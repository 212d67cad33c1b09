package export

import (
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/export/netcdf"
	"github.com/filterscope/filterscope/internal/sim"
)

const (
	observationTime = "observation_time"
	observations    = "observations"
)

// netCDFReadings writes the observations on a time axis of their own, since a large
// model's states are written less often. The format needs its length beforehand, so
// it has each time at which readings are planned, even if none then arrives.
type netCDFReadings struct {
	columns readingColumns
	units   string // the state's, if each sensor reads a variable as it is
	times   int
	planned *experiment.Experiment // the settings under which the coming step is taken
	row     []float64
}

func newNetCDFReadings(e *experiment.Experiment, steps int) *netCDFReadings {
	r := &netCDFReadings{columns: newReadingColumns(e)}
	if e.PicksVariables() {
		r.units = e.Layout().Units.State
	}
	if e.HasTruth() {
		r.times = plannedTimes(e, steps)
	} else {
		r.times = rowsUpTo(e, e.At(steps))
	}
	r.row = make([]float64, len(r.columns.names))
	if r.times == 0 || len(r.row) == 0 {
		return nil
	}
	return r
}

// plannedIn counts the steps after from, and up to to, at which a twin experiment observes.
func plannedIn(e *experiment.Experiment, from, to int) int {
	switch o := e.Observations; o.Mode {
	case experiment.ModeNone:
		return 0
	case experiment.ModeDiscrete:
		return to/o.Every - from/o.Every
	}
	return to - from
}

func plannedTimes(e *experiment.Experiment, steps int) int {
	count, from, settings := 0, 0, e
	for _, event := range e.Events {
		if event.Step >= steps {
			break
		}
		count += plannedIn(settings, from, event.Step)
		from = event.Step
		if next, err := settings.With(event); err == nil {
			settings = next
		}
	}
	return count + plannedIn(settings, from, steps)
}

func (r *netCDFReadings) variables(clock clock, space space) []netcdf.Variable {
	time, sensor := netcdf.Dimension{Name: observationTime, Length: r.times}, netcdf.Dimension{Name: "sensor", Length: len(r.row)}
	places := space.places(sensor, r.columns.sites)
	var names []string
	for _, place := range places {
		names = append(names, place.Name)
	}
	var placed []netcdf.Attribute
	if names != nil {
		placed = []netcdf.Attribute{{Name: "coordinates", Value: strings.Join(names, " ")}}
	}
	return slices.Concat(places, []netcdf.Variable{
		clock.coordinate(time),
		netcdf.Names(sensor, r.columns.names, longName("name of the sensor")),
		field(observations, "reading of the sensor", r.units, []netcdf.Dimension{time, sensor}, placed...),
	})
}

func (r *netCDFReadings) record(file *netcdf.Writer, clock clock, s *sim.Simulation) {
	write := func(tableRow int) {
		r.columns.read(r.row, s, tableRow)
		file.Fixed[observationTime].Append(clock.read(s.Time()))
		file.Fixed[observations].Append(r.row...)
	}
	e, step := s.Current(), s.Steps()
	for row, end := tableRows(s); row < end; row++ {
		write(row)
	}
	if e.HasTruth() && step > 0 && plannedIn(r.planned, step-1, step) > 0 {
		write(-1)
	}
	r.planned = e
}
