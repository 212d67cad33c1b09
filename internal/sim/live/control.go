package live

import (
	"bytes"
	"slices"
	"sync"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

// patience is how long an answer waits for the engine. An engine that is in a
// long step obeys afterwards, and the controller is told so now.
const patience = 40 * time.Millisecond

const mostOrders = 1000

// order is work for the engine, done in sequence between steps.
type order struct {
	obey   func(*engine) error // may be nil: then the engine only catches up with the playback
	kind   string              // the request's type
	answer *answer
	// anticipate shows viewers the order's effect while the engine is busy. It may be nil.
	anticipate func()
}

// answer is the ok or error that one request is owed.
type answer struct {
	viewer *Viewer
	id     *float64
	once   sync.Once
}

// give answers, unless that has been done. An error that comes too late is sent without the id.
func (a *answer) give(err error, first func()) {
	late := true
	a.once.Do(func() {
		late = false
		if first != nil {
			first()
		}
		a.viewer.reply(a.id, err)
	})
	if late && err != nil {
		a.viewer.reply(nil, err)
	}
}

// giveUnless answers ok if there is no error, which it returns.
func (a *answer) giveUnless(err error) error {
	if err == nil {
		a.give(nil, nil)
	}
	return err
}

// submit queues an order and announces the playback. The caller holds the mutex.
func (r *run) submit(o order) {
	r.orders = append(r.orders, o)
	answer, anticipate := o.answer, o.anticipate
	time.AfterFunc(patience, func() { answer.give(nil, anticipate) })
	r.announce()
	signal(r.engine.wake)
}

// control checks a request and passes it on to the engine.
func (r *run) control(q *request, answer *answer) error {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	if r.engine.ctx.Err() != nil {
		return Refusef(Invalid, "this run has stopped for good; start it again")
	}
	if len(r.orders) >= mostOrders {
		return Refusef(OverLimit, "%d controls are already waiting for this run's step to end", mostOrders)
	}
	o, err := r.interpret(q)
	if err != nil {
		return err
	}
	o.kind, o.answer = q.Type, answer
	r.submit(o)
	return nil
}

func (r *run) interpret(q *request) (o order, err error) {
	switch q.Type {
	case "play", "pause":
		r.playback.playing = q.Type == "play"
	case "step":
		r.playback.playing, o.obey = false, (*engine).stepOnce
	case "phase":
		r.playback.playing, o.obey = false, (*engine).nextPhase
	case "speed":
		if err := checkSpeed(q.Speed); err != nil {
			return o, err
		}
		r.playback.speed = *q.Speed
	case "seek":
		if q.Step == nil || *q.Step < 0 {
			return o, param.Errorf("step", "must be a whole number from 0 up")
		}
		r.seeks++
		o.obey = func(e *engine) error { return e.seek(*q.Step) }
	case "focus":
		return r.focusOrder(q.Variables)
	case "set":
		return r.setOrder(q.Changes)
	case "kick":
		if q.Size != nil && *q.Size <= 0 {
			return o, param.Errorf("size", "must be above 0")
		}
		return r.kickOrder(q.Size)
	}
	return o, err
}

func checkSpeed(speed *float64) error {
	const slowest, fastest = 0.001, 10000.0
	if speed == nil || *speed < slowest || *speed > fastest {
		return param.Errorf("speed", "must be a number from %g to %g", slowest, fastest)
	}
	return nil
}

func (r *run) focusOrder(variables []int) (order, error) {
	size := r.config.Layout.Size
	distinct := slices.Compact(slices.Sorted(slices.Values(variables)))
	if n := len(variables); n == 0 || n > mostInFocus || len(distinct) < n || distinct[0] < 0 || distinct[n-1] >= size {
		return order{}, param.Errorf("variables", "must be 1 to %d different numbers from 0 to %d", mostInFocus, size-1)
	}
	r.config.setFocus(variables)
	return order{obey: func(e *engine) error { return e.focus(variables) }, anticipate: r.showConfig(r.engine)}, nil
}

// setOrder leaves the reading to experiment.Parse, which bounds the number of values.
func (r *run) setOrder(text []byte) (o order, err error) {
	var changes experiment.Document
	if bytes.HasPrefix(text, []byte("{")) {
		changes, err = experiment.Parse(text)
		if err != nil {
			return o, param.Under("changes", err)
		}
	}
	if len(changes) == 0 {
		return o, param.Errorf("changes", "must be an object with at least one setting and its value")
	}
	return r.eventOrder(experiment.Event{Set: changes})
}

func (r *run) kickOrder(size *float64) (order, error) {
	if !r.config.HasTruth {
		return order{}, param.Errorf("", "a run on your own data has no truth to kick")
	}
	if size != nil {
		return r.eventOrder(experiment.Event{Kick: *size})
	}
	return order{obey: func(e *engine) error { return e.apply(experiment.Event{Kick: e.usualKick()}) }}, nil
}

func (r *run) eventOrder(event experiment.Event) (order, error) {
	next, err := r.config.Current.With(event)
	if err != nil {
		return order{}, err
	}
	r.config.Current = next
	return order{obey: func(e *engine) error { return e.apply(event) }, anticipate: r.showConfig(r.engine)}, nil
}

func (r *run) showConfig(e *engine) func() {
	return func() {
		r.from(e, func() {
			r.bulletin.config = r.config.messages()
			r.announce()
		})
	}
}
