package main

import (
	"fmt"
	"strings"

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

// audience starts a run, and gives its controller followed by so many viewers.
func (t *trial) audience(text string, viewers int) ([]*wireclient.Socket, error) {
	presenter, err := t.server.start(text, 1)
	if err != nil {
		return nil, err
	}
	sockets, err := connectAll(viewers, func(int) (*wireclient.Socket, error) { return t.server.join(presenter.Hello.Run) })
	return append([]*wireclient.Socket{presenter}, sockets...), err
}

func viewers(t *trial) error {
	const stalled = 5
	sockets, err := t.audience(preset(experiment.DefaultPreset, 1), t.count+stalled)
	if err != nil {
		return err
	}
	return t.reportRates(sockets[:1+t.count])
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
	sockets, err := t.audience(preset("qg-turbulent", 1), t.count-1)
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
