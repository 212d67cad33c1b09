package live

import (
	"math"
	"slices"

	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
)

const (
	mostPoints  = 400 // of a cloud
	mostMembers = 12  // shown whole
	// mostMemberValues thins the whole members of a long ring or line further.
	mostMemberValues = 4096
)

// shownEstimate is a copy of as much of an estimate as a frame shows.
type shownEstimate struct {
	mean, sd  []float64
	members   []float64 // one whole member after another
	points    int
	variables []int
	values    []float64   // the points' values of each of those variables in turn
	densities []densities // of a forecast
	tolerance float64     // for packing whole fields
}

func (p *shownEstimate) take(estimate *filters.Estimate, c *config, variables []int) {
	size := len(estimate.Mean)
	p.mean, p.sd = append(p.mean[:0], estimate.Mean...), linalg.Resized(p.sd, size)
	estimate.Variances(p.sd)
	p.tolerance = packingShare * math.Sqrt(linalg.Sum(p.sd)/float64(size))
	if c.Layout.Geometry == models.Grid {
		p.tolerance = anyTolerance // a map shows far fewer than 65,536 colours
	}
	linalg.Sqrt(p.sd, p.sd)

	p.points, p.variables = min(estimate.Members(), mostPoints), variables
	p.values = linalg.Resized(p.values, p.points*len(variables))
	for i, v := range variables {
		estimate.Values(p.values[i*p.points:][:p.points], v)
	}

	p.members = p.members[:0]
	if c.Layout.Geometry != models.Ring && c.Layout.Geometry != models.Line {
		return
	}
	column := make([]float64, min(estimate.Members(), mostMembers, max(mostMemberValues/size, 2)))
	p.members = linalg.Resized(p.members, len(column)*size)
	for v := range size {
		estimate.Values(column, v)
		for j, value := range column {
			p.members[j*size+v] = value
		}
	}
}

// valuesOf returns the points' values of a variable, or nil if they were not kept.
func (p *shownEstimate) valuesOf(variable int) []float64 {
	at := slices.Index(p.variables, variable)
	if at < 0 {
		return nil
	}
	return p.values[at*p.points:][:p.points]
}
