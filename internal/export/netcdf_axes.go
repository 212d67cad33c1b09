package export

import (
	"cmp"
	"math"
	"strconv"
	"time"

	"github.com/filterscope/filterscope/internal/export/netcdf"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/table"
)

// clock gives model time as a coordinate. With a calendar it counts seconds, which
// keeps dates exact where months or fractions of a day would not.
type clock struct {
	calendar *table.Calendar
	units    string    // without a calendar
	origin   time.Time // the whole second at or before t = 0
}

func newClock(calendar *table.Calendar, units string) clock {
	if calendar == nil {
		return clock{units: units}
	}
	return clock{calendar: calendar, origin: time.Unix(int64(math.Floor(calendar.Origin)), 0).UTC()}
}

func (c clock) read(t float64) float64 {
	if c.calendar == nil {
		tidy, _ := strconv.ParseFloat(tidyTime(t), 64)
		return tidy
	}
	seconds := c.calendar.Origin - float64(c.origin.Unix()) + t*c.calendar.UnitSeconds
	return math.Round(1000*seconds) / 1000
}

func (c clock) coordinate(along netcdf.Dimension) netcdf.Variable {
	attributes := described("model time", c.units, netcdf.Attribute{Name: "axis", Value: "T"})
	if c.calendar != nil {
		attributes = described("time (UTC)", "seconds since "+c.origin.Format(time.DateTime), netcdf.Attribute{Name: "axis", Value: "T"},
			netcdf.Attribute{Name: "standard_name", Value: "time"}, netcdf.Attribute{Name: "calendar", Value: "proleptic_gregorian"})
	}
	return netcdf.Variable{Name: along.Name, Dimensions: []netcdf.Dimension{along}, Attributes: attributes}
}

// space lays a state out along its axes, the last fastest. Named variables have none.
type space struct {
	layout models.Layout
	axes   []axis
}

type axis struct {
	netcdf.Dimension
	longName, letter string // the letter is CF's
	spacing          float64
	units            string
}

func newSpace(layout models.Layout) space {
	along := func(name, letter string, sites int) axis {
		if layout.Length == 0 {
			return axis{netcdf.Dimension{Name: name, Length: sites}, "site along " + name, letter, 1, ""}
		}
		// A grid's cells are square.
		spacing := layout.Length / float64(cmp.Or(layout.Side, sites))
		return axis{netcdf.Dimension{Name: name, Length: sites}, "position along " + name, letter, spacing, layout.Units.Length}
	}
	s := space{layout: layout}
	switch {
	case layout.Geometry == models.Point || layout.Estimated > 0:
	case layout.Geometry == models.Grid:
		if layout.Layers > 1 {
			s.axes = []axis{{netcdf.Dimension{Name: "layer", Length: layout.Layers}, "layer", "Z", 1, ""}}
		}
		s.axes = append(s.axes, along("y", "Y", layout.Rows()), along("x", "X", layout.Side))
	default:
		s.axes = []axis{along("x", "X", layout.Size)}
	}
	return s
}

func (s space) dimensions() []netcdf.Dimension {
	if s.axes == nil {
		return []netcdf.Dimension{{Name: "variable", Length: s.layout.Size}}
	}
	var dimensions []netcdf.Dimension
	for _, a := range s.axes {
		dimensions = append(dimensions, a.Dimension)
	}
	return dimensions
}

func (s space) coordinates() []netcdf.Variable {
	if s.axes == nil {
		names := make([]string, s.layout.Size)
		for i := range names {
			names[i] = s.layout.Name(i)
		}
		return []netcdf.Variable{netcdf.Names(s.dimensions()[0], names, longName("name of the variable"))}
	}
	var coordinates []netcdf.Variable
	for _, a := range s.axes {
		if a.letter == "Z" && s.layout.LayerNames != nil {
			coordinates = append(coordinates, netcdf.Names(a.Dimension, s.layout.LayerNames, longName("name of the layer")))
			continue
		}
		positions := make([]float64, a.Length)
		for i := range positions {
			positions[i] = float64(i) * a.spacing
		}
		attributes := described(a.longName, a.units, netcdf.Attribute{Name: "axis", Value: a.letter})
		if a.letter == "Z" {
			attributes = append(attributes, netcdf.Attribute{Name: "positive", Value: "down"})
		}
		coordinates = append(coordinates, netcdf.Variable{Name: a.Name, Dimensions: []netcdf.Dimension{a.Dimension}, Attributes: attributes, Values: positions})
	}
	return coordinates
}

// places gives, for each axis, where each of some sensors stands. One with no site has no place.
func (s space) places(sensor netcdf.Dimension, sites []int) []netcdf.Variable {
	var places []netcdf.Variable
	stride := s.layout.Size
	for _, a := range s.axes {
		stride /= a.Length
		positions := make([]float64, len(sites))
		for i, site := range sites {
			positions[i] = netcdf.Fill
			if site >= 0 {
				positions[i] = float64(site/stride%a.Length) * a.spacing
			}
		}
		place := field("sensor_"+a.Name, "the sensor's "+a.longName, a.units, []netcdf.Dimension{sensor})
		place.Values = positions
		places = append(places, place)
	}
	return places
}
