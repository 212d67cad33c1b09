package live

import (
	"sync"

	"golang.org/x/time/rate"

	"github.com/filterscope/filterscope/internal/sim/live/history"
)

// Viewer is one client's place at a hub. One goroutine calls Handle and at last
// Close, and another may call Collect.
type Viewer struct {
	hub      *Hub
	ready    chan struct{}
	limiter  *rate.Limiter
	refusals int // for coming too fast, in a row

	mutex   sync.Mutex
	run     *run
	control bool
	hello   *Message // until it is collected
	replies []Message

	// Collect alone uses these.
	sent             bulletin
	recent, overview history.Cursor
}

// Connect returns a viewer that watches nothing yet.
func (h *Hub) Connect() *Viewer {
	limit := h.limits.MessageRate
	return &Viewer{hub: h, ready: make(chan struct{}, 1), limiter: rate.NewLimiter(rate.Limit(limit), limit)}
}

// Close leaves the run.
func (v *Viewer) Close() {
	v.hub.mutex.Lock()
	defer v.hub.mutex.Unlock()
	v.hub.seat(v, nil, false)
}

// Ready receives when Collect may have something new.
func (v *Viewer) Ready() <-chan struct{} { return v.ready }

// Collect appends what the client has yet to be told. Answers come last, so that
// a client that sees an ok has seen its effect.
func (v *Viewer) Collect(messages []Message) []Message {
	v.mutex.Lock()
	r, hello, replies := v.run, v.hello, v.replies
	v.hello, v.replies = nil, nil
	v.mutex.Unlock()

	if hello != nil {
		messages = append(messages, *hello)
		v.sent, v.recent, v.overview = bulletin{}, history.Cursor{}, history.Cursor{}
	}
	if r == nil {
		return append(messages, replies...)
	}
	add := func(latest, sent *Message) {
		if latest != nil && latest != sent {
			messages = append(messages, *latest)
		}
	}
	addRows := func(table *history.View, cursor *history.Cursor) {
		if table == nil {
			return
		}
		if rows := table.Since(cursor); rows != nil {
			messages = append(messages, Message{Binary: true, Data: rows})
		}
	}
	latest := r.latest()
	add(latest.config, v.sent.config)
	// A run that moves says so before its frames, and one that stops, after the last.
	if latest.running {
		add(latest.status, v.sent.status)
	}
	addRows(latest.overview, &v.overview)
	addRows(latest.recent, &v.recent)
	add(latest.frame, v.sent.frame)
	add(latest.detail, v.sent.detail)
	if !latest.running {
		add(latest.status, v.sent.status)
	}
	v.sent = latest
	return append(messages, replies...)
}

// Refuse answers a message that could not be handed to Handle. The id may be nil.
func (v *Viewer) Refuse(id *float64, err error) { v.reply(id, err) }

// mostReplies bounds what is kept for a client that asks and never listens.
const mostReplies = 4096

func (v *Viewer) reply(id *float64, err error) {
	reply := struct {
		Type string   `json:"type"`
		ID   *float64 `json:"id,omitempty"`
		*Refusal
	}{Type: "ok", ID: id}
	if err != nil {
		reply.Type, reply.Refusal = "error", RefusalOf(err)
	}
	v.mutex.Lock()
	defer v.mutex.Unlock()
	if len(v.replies) < mostReplies {
		v.replies = append(v.replies, *textMessage(reply))
	}
	signal(v.ready)
}

func (v *Viewer) seat() (r *run, control bool) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	return v.run, v.control
}

func (v *Viewer) sit(r *run, control bool) {
	v.mutex.Lock()
	defer v.mutex.Unlock()
	v.run, v.control, v.hello = r, control, nil
	if r == nil {
		return
	}
	hello := map[string]any{"type": "hello", "run": r.id, "control": control}
	if control {
		hello["token"] = r.token
	}
	v.hello = textMessage(hello)
}
