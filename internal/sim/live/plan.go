package live

import (
	"math"
	"slices"
	"sync"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/table"
)

// config is the message that describes a run.
type config struct {
	Type       string                  `json:"type"`
	Epoch      int                     `json:"epoch"`
	Experiment *experiment.Experiment  `json:"experiment"`
	Current    *experiment.Experiment  `json:"current"`
	Layout     models.Layout           `json:"layout"`
	Bounds     [][2]*float64           `json:"bounds,omitempty"` // null for none
	HasTruth   bool                    `json:"has_truth"`
	StartTime  float64                 `json:"start_time"`
	EndTime    *float64                `json:"end_time"`
	Calendar   *table.Calendar         `json:"calendar"`
	TrueParams []float64               `json:"true_params"`
	Tracked    []int                   `json:"tracked"`
	Focus      []int                   `json:"focus"`
	Filters    []filterInfo            `json:"filters"`
	Unsuitable map[string]string       `json:"unsuitable"`
	Marks      []sim.Mark              `json:"marks"`
	Notes      []string                `json:"notes"`
	Sensors    experiment.SensorReport `json:"sensors"`
	SameTable  bool                    `json:"same_table,omitempty"`
}

type filterInfo struct {
	Label     string `json:"label"`
	Method    string `json:"method"`
	LowRank   bool   `json:"low_rank"`
	Particles bool   `json:"particles"`
	Reference bool   `json:"reference"`
	Smooths   bool   `json:"smooths,omitempty"`
	Inflates  bool   `json:"inflates,omitempty"`
	Iterates  bool   `json:"iterates,omitempty"`
	Densities bool   `json:"densities,omitempty"`
}

// plan is what is known of a run before anything is allocated.
type plan struct {
	config          config
	bytes           float64 // the simulation, its checkpoints, tables and messages
	checkpointBytes float64
	demand          float64       // flops a second at speed 1
	stepTime        time.Duration // a guess, until a step has been timed
}

func newPlan(e *experiment.Experiment) *plan {
	c := config{
		Type: "config", Experiment: e, Layout: e.Layout(), HasTruth: e.HasTruth(),
		StartTime: e.StartTime(), Calendar: e.Calendar(), Filters: []filterInfo{}, Marks: []sim.Mark{},
	}
	c.setCurrent(e)
	if !endless(e) {
		c.EndTime = new(e.EndTime())
	}
	for i, label := range e.Labels() {
		spec := e.Reference
		if i < len(e.Filters) {
			spec = &e.Filters[i]
		}
		method, _ := filters.Lookup(spec.Method) // Resolve has checked the name
		c.Filters = append(c.Filters, filterInfo{
			Label: label, Method: method.Name, LowRank: method.LowRank, Particles: method.Particles, Reference: i == len(e.Filters),
			Smooths: spec.Smooths(), Inflates: method.Inflates, Iterates: method.Iterates, Densities: method.Densities != nil,
		})
	}

	const (
		flopsPerSecond = 4e9
		tableBytes     = 4e6
		// A variable of one filter takes this much in frames, details and their scratch space.
		messageBytes = 400
	)
	cost := e.Cost()
	p := &plan{config: c, demand: cost.Flops * e.Pace / e.Dt, stepTime: seconds(cost.Flops / flopsPerSecond)}
	p.checkpointBytes = math.Ceil(max(min(16*cost.Bytes, 128e6), cost.Bytes, 2e6))
	p.bytes = math.Ceil(cost.Bytes) + p.checkpointBytes + tableBytes +
		messageBytes*float64(c.Layout.Size*(1+len(c.Filters))) + 8*float64(len(e.Observations.Data))
	return p
}

func endless(e *experiment.Experiment) bool { return e.Endless && e.HasTruth() }

func (c *config) setCurrent(e *experiment.Experiment) {
	c.Bounds = finiteBounds(e.Believed.Shape.Bounds)
	c.Current, c.TrueParams, c.Unsuitable = e, append([]float64{}, e.TrueParams()...), e.Unsuitable()
	c.Notes, c.Sensors = e.SettingNotes(), e.DescribeSensors()
}

func finiteBounds(bounds models.Bounds) [][2]*float64 {
	finite := make([][2]*float64, len(bounds))
	for variable, limits := range bounds {
		for side, limit := range limits {
			if !math.IsInf(limit, 0) {
				finite[variable][side] = &limit
			}
		}
	}
	return finite
}

// configMessages is a config in two forms, each encoded when a viewer first wants it.
type configMessages struct {
	epoch int
	table string // the text of the user's table, if there is one
	// whole carries the table in its experiment. brief is for a viewer that holds it already.
	whole, brief func() *Message
}

func (c config) messages() *configMessages {
	c.Current, _ = c.Current.WithTableIn("")
	brief, table := c, ""
	brief.Experiment, table = c.Experiment.WithTableIn("")
	brief.SameTable = table != ""
	return &configMessages{
		epoch: c.Epoch, table: table,
		whole: sync.OnceValue(func() *Message { return textMessage(c) }),
		brief: sync.OnceValue(func() *Message { return textMessage(brief) }),
	}
}

// setFocus also settles the variables that the recent table follows: all of a
// small model's, and otherwise those in focus and the estimated parameters.
func (c *config) setFocus(focus []int) {
	const smallModel = 12
	c.Focus, c.Tracked = focus, nil
	for v := range c.Layout.Size {
		estimated := v >= c.Layout.Size-min(c.Layout.Estimated, smallModel)
		if c.Layout.Size <= smallModel || estimated || slices.Contains(focus, v) {
			c.Tracked = append(c.Tracked, v)
		}
	}
}

const mostInFocus = 3

// defaultFocus is the first variables, or those in the middle of a line or a map.
func defaultFocus(layout models.Layout) []int {
	first := 0
	switch layout.Geometry {
	case models.Line:
		first = layout.Size / 2
	case models.Grid:
		first = layout.Rows()/2*layout.Side + layout.Side/2
	}
	focus := make([]int, min(mostInFocus, layout.Size))
	for i := range focus {
		focus[i] = (first + i) % layout.Size
	}
	return focus
}
