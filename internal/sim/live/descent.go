package live

import (
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

const (
	mostPathTimes = 120
	// mostEndValues bounds the whole states that a descent shows at its window's end.
	mostEndValues = 1 << 14
)

// descent gives each guess's path in the tracked variables, thinned. It is nil without a window.
func (c *camera) descent(d *filters.Descent, config *config) *wire.Descent {
	if d == nil || len(d.Times) == 0 {
		return nil
	}
	last := len(d.Times) - 1
	shown := min(last, mostPathTimes) // intervals
	place := func(i int) int { return i * last / max(shown, 1) }

	c.scratch = c.scratch[:0]
	for i := range shown + 1 {
		c.scratch = append(c.scratch, d.Times[place(i)])
	}
	descent := &wire.Descent{Costs: c.encoder.Rounded(d.Costs), T: c.encoder.Float64s(c.scratch)}

	c.scratch = c.scratch[:0]
	for guess := range d.Costs {
		for i := range shown + 1 {
			state := d.Paths.Row(guess*len(d.Times) + place(i))
			for _, v := range config.Tracked {
				c.scratch = append(c.scratch, state[v])
			}
		}
	}
	descent.Paths = c.encoder.Rounded(c.scratch)

	geometry := config.Layout.Geometry
	if (geometry == models.Ring || geometry == models.Line) && len(d.Costs)*d.Paths.Cols <= mostEndValues {
		c.scratch = c.scratch[:0]
		for guess := range d.Costs {
			c.scratch = append(c.scratch, d.Paths.Row(guess*len(d.Times)+last)...)
		}
		descent.Ends = c.encoder.Rounded(c.scratch)
	}
	return descent
}
