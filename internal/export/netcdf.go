package export

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/export/netcdf"
	"github.com/filterscope/filterscope/internal/sim"
)

// netCDF writes the truth, the estimates and the observations as one file, by the CF conventions.
type netCDF struct {
	out   io.WriterAt
	steps int

	file     *netcdf.Writer
	clock    clock
	readings *netCDFReadings // nil if nothing is observed
	scratch  []float64       // a value for each variable
}

// filterFields have a value for each time, filter and variable.
var filterFields = []struct {
	name, longName string
	read           func(dst []float64, track *sim.Track)
}{
	{"estimate", "mean of the filter's distribution", func(dst []float64, track *sim.Track) { copy(dst, track.Estimate().Mean) }},
	{"spread", "standard deviation of the filter's distribution", func(dst []float64, track *sim.Track) {
		track.Estimate().Variances(dst)
		for i, variance := range dst {
			dst[i] = math.Sqrt(variance)
		}
	}},
}

func (n *netCDF) Record(s *sim.Simulation) error {
	if n.file == nil {
		if err := n.begin(s.Experiment()); err != nil {
			return err
		}
	}
	if n.readings != nil {
		n.readings.record(n.file, n.clock, s)
	}
	if estimatesDue(s, n.steps) {
		n.recordState(s)
	}
	return n.file.Err()
}

func (n *netCDF) Close() error {
	if n.file == nil {
		return nil
	}
	return n.file.Close()
}

// begin declares the variables of a record in the order in which recordState appends them.
func (n *netCDF) begin(e *experiment.Experiment) (err error) {
	if !e.HasTruth() {
		n.steps = min(n.steps, e.Steps())
	}
	units := e.Layout().Units
	n.clock, n.scratch = newClock(e.Calendar(), units.Time), make([]float64, e.Layout().Size)
	time := netcdf.Dimension{Name: "time"}
	space := newSpace(e.Layout())
	variables := append(space.coordinates(), n.clock.coordinate(time),
		netcdf.Variable{Name: "step", Dimensions: []netcdf.Dimension{time}, Attributes: described("steps taken", dimensionless)})
	if e.HasTruth() {
		variables = append(variables, field("truth", "true state", units.State, append([]netcdf.Dimension{time}, space.dimensions()...)))
	}
	if labels := e.Labels(); len(labels) > 0 {
		filter := netcdf.Dimension{Name: "filter", Length: len(labels)}
		variables = append(variables, netcdf.Names(filter, labels, longName("label of the filter")))
		for _, f := range filterFields {
			variables = append(variables, field(f.name, f.longName, units.State, append([]netcdf.Dimension{time, filter}, space.dimensions()...)))
		}
	}
	n.readings = newNetCDFReadings(e, n.steps)
	if n.readings != nil {
		variables = append(variables, n.readings.variables(n.clock, space)...)
	}
	n.file, err = netcdf.NewWriter(n.out, fileAttributes(e), variables)
	return err
}

func (n *netCDF) recordState(s *sim.Simulation) {
	records := n.file.Records
	records.Append(n.clock.read(s.Time()), float64(s.Steps()))
	records.Append(s.Truth()...)
	for _, f := range filterFields {
		for _, track := range s.Tracks() {
			blank(n.scratch)
			if track.Estimate() != nil {
				f.read(n.scratch, track)
			}
			records.Append(n.scratch...)
		}
	}
}

func blank(values []float64) {
	for i := range values {
		values[i] = math.NaN()
	}
}

const source = "Filterscope"

func fileAttributes(e *experiment.Experiment) []netcdf.Attribute {
	withoutTable, _ := e.WithTableIn("data.csv")
	return []netcdf.Attribute{
		{Name: "Conventions", Value: "CF-1.8"},
		{Name: "title", Value: "Data assimilation with the model " + cmp.Or(e.Model.Program, e.Model.Name)},
		{Name: "source", Value: source},
		{Name: "comment", Value: "Units of 1 stand for the model's own. Estimates follow any analysis at their time. A failed filter's are missing."},
		{Name: "experiment", Value: string(withoutTable.YAML())},
	}
}

// dimensionless is CF's unit for plain numbers. It stands in where a model declares none.
const dimensionless = "1"

func longName(text string) netcdf.Attribute { return netcdf.Attribute{Name: "long_name", Value: text} }

func described(name, units string, more ...netcdf.Attribute) []netcdf.Attribute {
	return slices.Concat([]netcdf.Attribute{longName(name), {Name: "units", Value: cmp.Or(units, dimensionless)}}, more)
}

// field declares values of which some may be missing.
func field(name, description, units string, dimensions []netcdf.Dimension, more ...netcdf.Attribute) netcdf.Variable {
	more = append(more, netcdf.Attribute{Name: "_FillValue", Value: netcdf.Fill})
	return netcdf.Variable{Name: name, Dimensions: dimensions, Attributes: described(description, units, more...)}
}
