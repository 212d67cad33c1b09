package live

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/history"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// pendingBytesPerSecond spaces out the pending tables, which are sent whole.
const pendingBytesPerSecond = 40e3

var smoothedScores = []string{"rmse", "spread"}

// hindsight records the smoothers' revised estimates. Final ones are sent once, like
// any curve. The others change with each analysis, and are sent afresh.
type hindsight struct {
	smoothers []*smoothed
	tracked   []int
	scored    int // variables, since estimated parameters are left out
	past      sim.Past
	row       []float32

	// What the pending tables were last made for, and when they may be made again.
	analysed int
	nextAt   time.Time
	stale    bool // the run has moved since
}

// smoothed is one filter's tables.
type smoothed struct {
	filter   int
	settled  *history.Recent
	overview *history.Overview
	pending  *history.Draft

	pendingView *history.View
}

// hindsightViews lists the smoothers' tables as they stood at one moment, always in the same order.
type hindsightViews []*history.View

func newHindsight(c *config, capacity int) *hindsight {
	h := &hindsight{tracked: c.Tracked, scored: c.Layout.Size - c.Layout.Estimated}
	for i, filter := range c.Filters {
		if !filter.Smooths {
			continue
		}
		s := &smoothed{
			filter: i, settled: history.NewRecent(h.columns(), capacity),
			overview: history.NewOverview(smoothedScores, overviewRows), pending: history.NewDraft(capacity),
		}
		s.settled.Rename(fmt.Sprintf("smoothed.%d", i))
		s.overview.Rename(fmt.Sprintf("smoothed_overview.%d", i))
		s.pending.Rename(fmt.Sprintf("pending.%d", i))
		h.smoothers = append(h.smoothers, s)
	}
	return h
}

func (h *hindsight) columns() []string {
	names := slices.Clone(smoothedScores)
	for _, v := range h.tracked {
		names = append(names, fmt.Sprintf("mean.%d", v), fmt.Sprintf("sd.%d", v))
	}
	return names
}

// rowOf gives one of the past's estimates in the order of columns.
func (h *hindsight) rowOf(i int) []float32 {
	variance := linalg.Sum(h.past.Variance.Row(i)[:h.scored]) / float64(h.scored)
	h.row = append(h.row[:0], wire.Single(h.past.Errors[i]), wire.Single(math.Sqrt(max(variance, 0))))
	for _, v := range h.tracked {
		h.row = append(h.row, wire.Single(h.past.Mean.Row(i)[v]), wire.Single(math.Sqrt(max(h.past.Variance.Row(i)[v], 0))))
	}
	return h.row
}

func (h *hindsight) emptyRow() []float32 {
	h.row = h.row[:0]
	for range len(smoothedScores) + 2*len(h.tracked) {
		h.row = append(h.row, float32(math.NaN()))
	}
	return h.row
}

func (h *hindsight) track(variables []int) {
	if slices.Equal(variables, h.tracked) {
		return
	}
	h.tracked = variables
	for _, s := range h.smoothers {
		s.settled.SetColumns(h.columns())
	}
}

// record adds the estimates that the step just completed has made final. The tables
// need a row for every step, so one that the smoother did not keep gets an empty row.
func (h *hindsight) record(simulation *sim.Simulation) {
	for _, s := range h.smoothers {
		track := simulation.Tracks()[s.filter]
		track.Settled(&h.past)
		kept := h.past.Steps
		if len(kept) == 0 {
			continue
		}
		for step := s.overview.Next(); step < kept[0].Step; step++ {
			s.overview.Add(step, simulation.Current().At(step).Time, h.emptyRow())
		}
		for step, i := kept[0].Step, 0; step <= track.SettledThrough(); step++ {
			if i < len(kept) && kept[i].Step == step {
				s.add(step, kept[i].Time, h.rowOf(i))
				i++
			} else {
				s.add(step, simulation.Current().At(step).Time, h.emptyRow())
			}
		}
	}
}

func (s *smoothed) add(step int, time float64, row []float32) {
	s.settled.Add(step, time, row)
	s.overview.Add(step, time, row)
}

// cut forgets what had settled after the present step, because the run takes another course from there.
func (h *hindsight) cut(simulation *sim.Simulation) {
	for _, s := range h.smoothers {
		through := simulation.Tracks()[s.filter].SettledThrough()
		s.overview.Cut(through, s.settled)
	}
}

// views is nil without a smoother. Unless the news is urgent, the pending tables wait for an analysis and for their turn.
func (h *hindsight) views(simulation *sim.Simulation, epoch int, urgent bool) *hindsightViews {
	if h.smoothers == nil {
		return nil
	}
	analysed := -1
	if o := simulation.Observation(); o != nil {
		analysed = o.Step
	}
	h.stale = true
	if urgent || analysed != h.analysed && !time.Now().Before(h.nextAt) {
		h.analysed, h.stale = analysed, false
		h.revise(simulation, epoch)
	}
	var views hindsightViews
	for _, s := range h.smoothers {
		through := simulation.Tracks()[s.filter].SettledThrough()
		views = append(views, s.settled.View(epoch, through), s.overview.View(epoch, through), s.pendingView)
	}
	return &views
}

func (h *hindsight) revise(simulation *sim.Simulation, epoch int) {
	const bytesPerRow, bytesPerValue = 10, 2
	began, bytes := time.Now(), 0
	for _, s := range h.smoothers {
		simulation.Tracks()[s.filter].Pending(&h.past, s.settled.Capacity(), true)
		s.pending.Begin(h.columns())
		for i, kept := range h.past.Steps {
			s.pending.Add(kept.Step, kept.Time, h.rowOf(i))
			bytes += bytesPerRow + bytesPerValue*len(h.row)
		}
		s.pendingView = s.pending.View(epoch, simulation.Steps())
	}
	h.nextAt = began.Add(max(restPerDetail*time.Since(began), seconds(float64(bytes)/pendingBytesPerSecond)))
}
