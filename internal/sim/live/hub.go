// Package live plays experiments in real time for whoever watches them.
//
// A Hub holds the runs. A run's engine steps the simulation on a goroutine of
// its own and publishes bulletins, each encoded once and never changed. A Viewer
// collects what is new in the latest bulletin whenever its socket can take more,
// so no engine ever waits for a viewer, and no control waits for an engine.
// docs/api.md describes the messages.
package live

import (
	"context"
	"crypto/rand"
	"log"
	"runtime"
	"strings"
	"sync"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/scheduler"
)

// Hub holds a server's live runs.
type Hub struct {
	// AfterTurn, if set before any run starts, is called each time that a run has computed for a moment.
	AfterTurn func()

	limits    Limits
	log       *log.Logger
	cores     int
	scheduler *scheduler.Scheduler
	ctx       context.Context
	stop      context.CancelFunc
	engines   sync.WaitGroup
	// beforeStep lets tests make a step slow or make it panic.
	beforeStep func(*sim.Simulation)

	// mutex is taken before any run's.
	mutex   sync.Mutex
	runs    map[string]*run
	viewers int
	bytes   float64 // reserved
}

// NewHub returns a hub that reports faults to logger.
func NewHub(limits Limits, logger *log.Logger) *Hub {
	h := &Hub{limits: limits.WithDefaults(), log: logger, cores: runtime.GOMAXPROCS(0), runs: map[string]*run{}}
	h.scheduler = scheduler.New(h.cores)
	h.ctx, h.stop = context.WithCancel(context.Background())
	return h
}

// Close ends every run, and waits for the steps under way.
func (h *Hub) Close() {
	h.mutex.Lock()
	h.stop()
	for _, r := range h.runs {
		h.free(r)
	}
	h.mutex.Unlock()
	h.engines.Wait()
}

// Spare enters background work, which gets the cores that live runs leave. See scheduler.Scheduler.Spare.
func (h *Hub) Spare(ctx context.Context) (pause, done func()) { return h.scheduler.Spare(ctx) }

// Yielding reports whether such work is giving way to live runs.
func (h *Hub) Yielding() bool { return h.scheduler.Yielding() }

// Has reports whether a run exists.
func (h *Hub) Has(id string) bool {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	return h.runs[id] != nil
}

// Reserve counts other work's memory towards the hub's total, until release is called.
func (h *Hub) Reserve(bytes float64) (release func(), err error) {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if err := h.makeRoom(0, bytes); err != nil {
		return nil, err
	}
	h.bytes += bytes
	return func() {
		h.mutex.Lock()
		defer h.mutex.Unlock()
		h.bytes -= bytes
	}, nil
}

// start begins an experiment in the viewer's own run, or in a new one.
func (h *Hub) start(v *Viewer, e *experiment.Experiment, playback playback, answer *answer) error {
	plan := newPlan(e)
	h.mutex.Lock()
	defer h.mutex.Unlock()
	if h.ctx.Err() != nil {
		return Refusef(Gone, "the server is stopping")
	}
	r, control := v.seat()
	if control {
		if err := h.makeRoom(0, plan.bytes-r.bytes); err != nil {
			return err
		}
	} else {
		if err := h.admit(v, plan, playback.speed); err != nil {
			return err
		}
		r = &run{hub: h, id: strings.ToLower(rand.Text()[:12]), token: rand.Text(), viewers: map[*Viewer]bool{}}
		h.runs[r.id] = r
	}
	h.bytes += plan.bytes - r.bytes
	r.bytes = plan.bytes
	engine := r.restart(plan, playback, answer)
	if !control {
		h.seat(v, r, true)
	}
	h.engines.Go(engine.loop)
	return nil
}

// admit decides whether there is room for one more run.
func (h *Hub) admit(v *Viewer, plan *plan, speed float64) error {
	if err := h.admitViewer(v); err != nil {
		return err
	}
	// Turns go to the least demanding first, so only runs like this one say how it would fare.
	const slowedPerCore = 4
	slowed := 0
	for _, r := range h.runs {
		if r.slowedBelow(2 * plan.demand * speed) {
			slowed++
		}
	}
	if slowed >= slowedPerCore*h.cores {
		return Refusef(Full, "the server is full: %d runs like this one already cannot keep their pace; "+
			"try again soon, or watch a shared run", slowed)
	}
	return h.makeRoom(1, plan.bytes)
}

func (h *Hub) admitViewer(v *Viewer) error {
	if r, _ := v.seat(); r == nil && h.viewers >= h.limits.Viewers {
		return Refusef(Full, "the server is full: it has its limit of %d viewers; --max-viewers raises it", h.limits.Viewers)
	}
	return nil
}

// makeRoom frees unwatched runs, the longest unwatched first, until so many
// more runs and bytes fit. If they never would, it frees none.
func (h *Hub) makeRoom(runs int, bytes float64) error {
	keptRuns, keptBytes := len(h.runs), h.bytes
	for _, r := range h.runs {
		if r.expiry != nil {
			keptRuns, keptBytes = keptRuns-1, keptBytes-r.bytes
		}
	}
	switch {
	case bytes > h.limits.TotalBytes:
		return Refusef(OverLimit, "with its checkpoints this needs about %s, and the limit for all runs together is %s; "+
			"--max-total-memory raises it", experiment.FormatBytes(bytes), experiment.FormatBytes(h.limits.TotalBytes))
	case keptRuns+runs > h.limits.Runs:
		return Refusef(Full, "the server is full: it has its limit of %d runs; --max-runs raises it", h.limits.Runs)
	case keptBytes+bytes > h.limits.TotalBytes:
		return Refusef(Full, "the server is full: this needs %s more memory, and %s of its %s is left; --max-total-memory raises it",
			experiment.FormatBytes(bytes), experiment.FormatBytes(h.limits.TotalBytes-keptBytes), experiment.FormatBytes(h.limits.TotalBytes))
	}
	for len(h.runs) > keptRuns && (len(h.runs)+runs > h.limits.Runs || h.bytes+bytes > h.limits.TotalBytes) {
		var oldest *run
		for _, r := range h.runs {
			if r.expiry != nil && (oldest == nil || r.leftAt.Before(oldest.leftAt)) {
				oldest = r
			}
		}
		h.free(oldest)
	}
	return nil
}

func (h *Hub) join(v *Viewer, id, token string) error {
	h.mutex.Lock()
	defer h.mutex.Unlock()
	r := h.runs[id]
	if r == nil {
		return Refusef(Gone, "that run has ended")
	}
	if token != "" && !r.opensTo(token) {
		return Refusef(Forbidden, "that is not this run's control token")
	}
	if err := h.admitViewer(v); err != nil {
		return err
	}
	h.seat(v, r, token != "")
	return nil
}

// seat moves a viewer to a run, or with nil to none.
func (h *Hub) seat(v *Viewer, to *run, control bool) {
	if from, _ := v.seat(); from != nil {
		h.viewers--
		if from.setViewer(v, false) == 0 && h.runs[from.id] != nil {
			h.expireLater(from)
		}
	}
	v.sit(to, control)
	if to != nil {
		h.viewers++
		to.setViewer(v, true)
		to.stopExpiry()
	}
}

func (h *Hub) expireLater(r *run) {
	var timer *time.Timer
	timer = time.AfterFunc(h.limits.Linger, func() {
		h.mutex.Lock()
		defer h.mutex.Unlock()
		if r.expiry == timer {
			h.free(r)
		}
	})
	r.expiry, r.leftAt = timer, time.Now()
}

func (h *Hub) free(r *run) {
	r.stopExpiry()
	r.end()
	delete(h.runs, r.id)
	h.bytes -= r.bytes
}
