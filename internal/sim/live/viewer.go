package live

import (
	"sync"
	"time"

	"golang.org/x/time/rate"

	"github.com/filterscope/filterscope/internal/sim/live/wire"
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
	needs   wire.Needs // until they are collected

	// Collect alone uses these.
	sent  bulletin
	feed  feed
	alarm *time.Timer
}

// Connect returns a viewer that watches nothing yet.
func (h *Hub) Connect() *Viewer {
	limit := h.limits.MessageRate
	return &Viewer{hub: h, feed: new(wholeFeed), ready: make(chan struct{}, 1), limiter: rate.NewLimiter(rate.Limit(limit), limit)}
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
	r, hello, replies, needs := v.run, v.hello, v.replies, v.needs
	v.hello, v.replies, v.needs = nil, nil, nil
	v.mutex.Unlock()

	if needs != nil {
		v.adopt(needs)
	}
	if hello != nil {
		messages, v.sent = append(messages, *hello), bulletin{}
		v.feed.restart()
	}
	if r == nil {
		return append(messages, replies...)
	}
	latest := r.latest()
	awaited := hello != nil || replies != nil || latest.running != v.sent.running
	if wait := v.feed.wait(latest); wait > 0 && !awaited {
		v.wakeIn(wait)
		return messages
	}
	if latest.config != v.sent.config {
		messages = v.feed.addConfig(messages, latest.config)
	}
	// A run that moves says so before its frames, and one that stops, after the last.
	if latest.running && latest.status != v.sent.status {
		messages = append(messages, *latest.status)
	}
	messages = v.feed.addData(messages, latest)
	if !latest.running && latest.status != v.sent.status {
		messages = append(messages, *latest.status)
	}
	v.sent = latest
	return append(messages, replies...)
}

// Subscribed reports whether the client has said what it needs. Only the goroutine that calls Collect may ask.
func (v *Viewer) Subscribed() bool {
	_, subscribed := v.feed.(*subscription)
	return subscribed
}

func (v *Viewer) subscribe(needs wire.Needs) error {
	if err := checkNeeds(needs); err != nil {
		return err
	}
	v.mutex.Lock()
	defer v.mutex.Unlock()
	v.needs = needs
	return nil
}

func (v *Viewer) adopt(needs wire.Needs) {
	if !v.Subscribed() {
		v.feed = new(subscription)
	}
	v.feed.(*subscription).setNeeds(needs)
}

// wakeIn sees that news held back is collected even if no more follows. It leaves
// time for the next frame to do the waking, since updates that keep step with frames are even.
func (v *Viewer) wakeIn(wait time.Duration) {
	wait += 2 * evenFrame
	if v.alarm == nil {
		v.alarm = time.AfterFunc(wait, func() { signal(v.ready) })
	} else {
		v.alarm.Reset(wait)
	}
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
