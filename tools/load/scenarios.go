package main

import (
	"fmt"
	"slices"
	"strings"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

// preset is an experiment that plays until it is stopped.
func preset(name string, seed int) string {
	return fmt.Sprintf(`{"preset":%q,"seed":%d,"endless":true}`, name, seed)
}

// connectAll makes so many connections, one after another.
func connectAll(count int, connect func(i int) (*wireclient.Socket, error)) (sockets []*wireclient.Socket, err error) {
	for i := range count {
		socket, err := connect(i)
		if err != nil {
			return sockets, err
		}
		sockets = append(sockets, socket)
	}
	return sockets, nil
}

// mostDecoding is how many viewers of a run decode their updates and check the curves. Decoding
// costs more than serving, so a whole hall of them would take the cores from the server.
const mostDecoding = 100

// audience starts a run, and gives its controller followed by a viewer for each speed of link.
// They join all at once, as a hall does, and each watches while the others come in.
func (t *trial) audience(text string, speeds []int) ([]*wireclient.Socket, error) {
	presenter, err := t.server.start(text, 1)
	if err != nil {
		return nil, err
	}
	sockets, run := make([]*wireclient.Socket, len(speeds)), presenter.Hello.Run
	var awaited atomic.Int64
	awaited.Store(int64(len(speeds)))
	allIn := func() bool { return awaited.Load() == 0 }
	var group errgroup.Group
	group.Go(func() error { return presenter.Until(allIn) })
	for i, speed := range speeds {
		group.Go(func() (err error) {
			sockets[i], err = t.server.join(run, speed)
			awaited.Add(-1)
			if err != nil {
				return err
			}
			sockets[i].Skims = i >= mostDecoding
			return sockets[i].Until(allIn)
		})
	}
	err = group.Wait()
	return append([]*wireclient.Socket{presenter}, sockets...), err
}

func fastLinks(count int) []int { return slices.Repeat([]int{unlimited}, count) }

func viewers(t *trial) error {
	const stalled = 5
	began := time.Now()
	sockets, err := t.audience(preset(experiment.DefaultPreset, 1), fastLinks(t.count+stalled))
	if err != nil {
		return err
	}
	t.report("all joined within %.1f s", time.Since(began).Seconds())
	return t.reportRates(sockets[:1+t.count])
}

// slowLinks has one link with room to spare, and two that carry less than a view asks for.
func slowLinks(t *trial) error {
	kinds := []int{50e3, 20e3, 10e3}
	if most := mostDecoding / len(kinds); t.count > most {
		return fmt.Errorf("-count goes up to %d here, since each viewer's lag is measured", most)
	}
	var speeds []int
	for _, speed := range kinds {
		speeds = append(speeds, slices.Repeat([]int{speed}, t.count)...)
	}
	sockets, err := t.audience(preset(experiment.DefaultPreset, 1), speeds)
	if err != nil {
		return err
	}
	measured, err := t.watch(sockets)
	if err != nil {
		return err
	}
	presenter := measured[0]
	t.report("the presenter gets %.1f frames a second in %.1f kB/s", presenter.frames, presenter.bytes/1e3)
	for i, speed := range kinds {
		group := measured[1+i*t.count:][:t.count]
		frames, _, _ := spread(group, func(r rates) float64 { return r.frames })
		_, _, bytes := spread(group, func(r rates) float64 { return r.bytes })
		_, _, lag := spread(group, func(r rates) float64 { return r.secondsBehind(presenter) })
		t.report("at %d kB/s: %.1f frames a second in %.1f kB/s, up to %.1f s behind, with no gap in the curves", speed/1e3, frames, bytes/1e3, max(lag, 0))
	}
	return nil
}

func runs(t *trial) error {
	sockets, err := connectAll(t.count, func(i int) (*wireclient.Socket, error) {
		return t.server.start(preset(experiment.DefaultPreset, i+1), 1)
	})
	if err != nil {
		return err
	}
	return t.reportRates(sockets)
}

func ocean(t *trial) error {
	sockets, err := t.audience(preset("qg-turbulent", 1), fastLinks(t.count-1))
	if err != nil {
		return err
	}
	if err := t.reportRates(sockets); err != nil {
		return err
	}
	return t.reportControls(sockets[0])
}

func heavy(t *trial) error {
	const experiment = `{"preset":"qg-turbulent","endless":true,"filters":[{"method":"enkf","members":4000}]}`
	sockets, err := connectAll(t.count, func(int) (*wireclient.Socket, error) { return t.server.start(experiment, 1) })
	if err != nil {
		return err
	}
	measured, err := t.watch(sockets)
	if err != nil {
		return err
	}
	t.report("a step takes %.0f ms", 1e3/measured[0].steps)
	return t.reportControls(sockets[0])
}

// overload starts its runs at the usual speed, so that all are admitted.
func overload(t *trial) error {
	const greedy = 1000
	sockets, err := connectAll(1+t.count, func(i int) (*wireclient.Socket, error) {
		return t.server.start(preset(experiment.DefaultPreset, i+1), 1)
	})
	if err != nil {
		return err
	}
	for _, s := range sockets[1:] {
		if err := s.Do(`"type":"speed","speed":%d`, greedy); err != nil {
			return err
		}
	}
	measured, err := t.watch(sockets)
	if err != nil {
		return err
	}
	least, _, most := spread(measured[1:], func(r rates) float64 { return r.steps })
	t.report("the fast runs make %.0f to %.0f steps a second, and %d say that they are slowed", least, most, countSlowed(sockets[1:]))
	t.report("the usual run makes %.0f steps and %.1f frames a second", measured[0].steps, measured[0].frames)
	if err := t.reportControls(sockets[0]); err != nil {
		return err
	}
	for _, speed := range []float64{greedy, 1} {
		verdict := "admitted"
		if _, err := t.server.start(preset(experiment.DefaultPreset, 1), speed); err != nil && strings.HasPrefix(err.Error(), "full: ") {
			verdict = "told that the server is full"
		} else if err != nil {
			return err
		}
		t.report("one more run at speed %g is %s", speed, verdict)
	}
	return nil
}
