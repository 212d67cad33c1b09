package live

import (
	"cmp"
	"time"

	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// publish ends a turn: it tells the viewers what has changed, and then answers the orders obeyed.
func (e *engine) publish(c controls) {
	beat := e.pacer.end(time.Now())
	if e.goal.kind == seekGoal {
		return
	}
	resting := e.pacer.rate == 0
	var news bulletin
	news.config = e.changedConfig()
	if e.moved && (beat || e.urgent || resting) {
		news.hindsight = e.curves.hindsight.views(e.simulation, e.config.Epoch, e.urgent || resting)
		e.moved, e.urgent, e.details.stale = false, false, true
		step := e.simulation.Steps()
		news.recent = e.curves.recent.View(e.config.Epoch, step)
		news.overview = e.curves.overview.View(e.config.Epoch, step)
		if e.failure == nil {
			news.frame = &wire.Whole{Data: e.camera.frame(e)}
			e.pacer.frameBytes = len(news.frame.Data)
		}
	}
	if resting && e.curves.hindsight.stale {
		news.hindsight = e.curves.hindsight.views(e.simulation, e.config.Epoch, true)
	}
	e.post(news)

	// The frame goes first, since details can be slow.
	if e.failure == nil && e.details.stale && (resting && !c.ordered || news.frame != nil && e.details.due() || e.refocused) {
		e.post(bulletin{detail: &wire.Whole{Data: e.details.encode(e)}})
	}
	e.refocused = false
	for _, answer := range e.answers {
		answer.give(nil, nil)
	}
	e.answers = nil
}

// changedConfig returns the config if it has changed, and otherwise nil.
func (e *engine) changedConfig() *configMessages {
	current := e.simulation.Current() // changes as recorded events replay, too
	if !e.recorded && !e.refocused && current == e.config.Current {
		return nil
	}
	e.recorded = false
	e.config.Experiment, e.config.Marks = e.simulation.Experiment(), append(e.config.Marks[:0:0], e.simulation.Marks()...)
	e.config.setCurrent(current)
	e.followSensors()
	return e.config.messages()
}

func (e *engine) progress() progress {
	switch {
	case e.failure != nil:
		return progress{ending: failed, message: e.failure.Error()}
	case e.over():
		return progress{ending: finished}
	}
	return progress{slowed: e.pacer.slowed()}
}

// post puts the parts of news that are not nil into the run's bulletin.
func (e *engine) post(news bulletin) {
	r, progress, arrivals := e.run, e.progress(), e.arrivals
	e.arrivals = 0
	r.from(e, func() {
		if news == (bulletin{}) && progress == r.progress && arrivals == 0 {
			return
		}
		if news.config != nil {
			r.config = e.config
		}
		if progress.ending != "" && r.progress.ending == "" {
			r.playback.playing = false
		}
		old := r.bulletin
		r.bulletin = bulletin{
			config: cmp.Or(news.config, old.config), status: old.status, scene: old.scene, forecasting: e.goal.kind == forecastGoal,
			frame: cmp.Or(news.frame, old.frame), detail: cmp.Or(news.detail, old.detail),
			recent: cmp.Or(news.recent, old.recent), overview: cmp.Or(news.overview, old.overview), hindsight: cmp.Or(news.hindsight, old.hindsight),
		}
		r.progress, r.seeks = progress, r.seeks-arrivals
		r.announce()
	})
}
