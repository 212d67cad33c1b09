package live

import (
	"bytes"
	"crypto/subtle"
	"encoding/json"
	"sync"
	"time"
	"unicode/utf8"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim/live/history"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// The states of a status message.
const (
	running  = "running"
	paused   = "paused"
	seeking  = "seeking"
	finished = "finished"
	failed   = "failed"
)

type status struct {
	Type    string  `json:"type"`
	State   string  `json:"state"`
	Message string  `json:"message,omitempty"`
	Speed   float64 `json:"speed"`
	Slowed  bool    `json:"slowed"`
	Viewers int     `json:"viewers"`
}

// bulletin is the latest of everything that viewers are told. What it points to never changes.
type bulletin struct {
	config           *configMessages
	status, scene    *Message
	frame, detail    *wire.Whole
	recent, overview *history.View
	hindsight        *hindsightViews
	running          bool
	forecasting      bool // moving to the next observation, although paused
}

// playback is what the controller has asked for. It takes effect at once.
type playback struct {
	playing bool
	speed   float64
}

// progress is what the engine says of itself.
type progress struct {
	ending  string // finished, failed or empty
	message string
	slowed  bool
}

// run is what viewers join. It outlasts its engines, of which each start makes one.
type run struct {
	hub       *Hub
	id, token string

	// The hub's mutex guards these.
	bytes  float64
	expiry *time.Timer // nil while the run is watched
	leftAt time.Time

	mutex    sync.Mutex
	viewers  map[*Viewer]bool
	engine   *engine
	playback playback
	progress progress
	orders   []order // waiting for the engine
	seeks    int     // ordered and not yet arrived
	// config is ahead of the engine's while a change waits for a step to end.
	config   config
	status   status
	bulletin bulletin
	recount  *time.Timer // set while a change in the number of viewers waits to be announced
}

func (r *run) opensTo(token string) bool {
	return subtle.ConstantTimeCompare([]byte(token), []byte(r.token)) == 1
}

func (r *run) stopExpiry() {
	if r.expiry != nil {
		r.expiry.Stop()
		r.expiry = nil
	}
}

// restart replaces the engine, without waiting for the old one's step to end.
func (r *run) restart(plan *plan, playback playback, answer *answer) *engine {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	old, c := r.config, plan.config
	c.Epoch = old.Epoch + 1
	if old.Layout.Size == c.Layout.Size && old.Layout.Geometry == c.Layout.Geometry {
		c.setFocus(old.Focus)
	} else {
		c.setFocus(defaultFocus(c.Layout))
	}
	if r.engine != nil {
		r.engine.stop()
	}
	r.engine = newEngine(r, plan, c)
	r.playback, r.progress, r.orders, r.seeks = playback, progress{}, nil, 0
	r.config, r.bulletin = c, bulletin{config: c.messages(), status: r.bulletin.status, scene: r.bulletin.scene}
	r.submit(order{answer: answer})
	return r.engine
}

func (r *run) end() {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.engine.stop()
}

// setViewer adds or removes a viewer, and counts those now present.
func (r *run) setViewer(v *Viewer, present bool) int {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if present {
		r.viewers[v] = true
	} else {
		delete(r.viewers, v)
	}
	signal(v.ready)
	signal(r.engine.wake)
	r.announceCount()
	return len(r.viewers)
}

// announceCount gathers the comings and goings of a crowd. Told one by one,
// a thousand arrivals would make half a million messages.
func (r *run) announceCount() {
	const crowd, gathering = 16, time.Second
	if len(r.viewers) <= crowd {
		r.announce()
	} else if r.recount == nil {
		r.recount = time.AfterFunc(gathering, func() {
			r.mutex.Lock()
			defer r.mutex.Unlock()
			r.recount = nil
			r.announce()
		})
	}
}

// present passes on what the controller's page is showing. It means nothing to the server.
func (r *run) present(scene json.RawMessage) error {
	const largest = 4 << 10
	if !bytes.HasPrefix(scene, []byte("{")) || len(scene) > largest || !utf8.Valid(scene) {
		return param.Errorf("scene", "must be an object of at most %d bytes", largest)
	}
	r.mutex.Lock()
	defer r.mutex.Unlock()
	r.bulletin.scene = textMessage(map[string]any{"type": "scene", "scene": scene})
	r.announce()
	return nil
}

// slowedBelow reports whether the run is slowed although it asks for no more flops a second than this.
func (r *run) slowedBelow(demand float64) bool {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.status.Slowed && r.engine.plan.demand*r.playback.speed <= demand
}

func (r *run) latest() bulletin {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	return r.bulletin
}

// announce brings the status up to date and wakes the viewers. The caller holds the mutex.
func (r *run) announce() {
	s := status{Type: "status", State: paused, Speed: r.playback.speed, Viewers: len(r.viewers)}
	switch {
	case r.seeks > 0:
		s.State = seeking
	case r.progress.ending != "":
		s.State, s.Message = r.progress.ending, r.progress.message
	case r.playback.playing && len(r.viewers) > 0:
		s.State, s.Slowed = running, r.progress.slowed
	}
	if s != r.status {
		r.status, r.bulletin.status = s, textMessage(s)
	}
	r.bulletin.running = s.State == running
	for v := range r.viewers {
		signal(v.ready)
	}
}

// from lets an engine at the run's state, unless it has been replaced.
func (r *run) from(e *engine, use func()) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.engine == e {
		use()
	}
}

// signal leaves a note in a channel of capacity 1, unless there is one.
func signal(c chan struct{}) {
	select {
	case c <- struct{}{}:
	default:
	}
}

// Message is one websocket message. Viewers share it, so nothing may change it.
type Message struct {
	Binary bool
	Data   []byte
}

func textMessage(v any) *Message {
	data, err := json.Marshal(v)
	if err != nil {
		panic(err) // only a number that is not finite could cause it, and settings are checked
	}
	return &Message{Data: data}
}
