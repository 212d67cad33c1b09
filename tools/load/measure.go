package main

import (
	"fmt"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

// rates is what one viewer received.
type rates struct {
	frames, bytes, steps float64 // a second
	lastStep             int
	ended                time.Time
}

// secondsBehind is how long before this viewer the presenter saw its last step.
func (r rates) secondsBehind(presenter rates) float64 {
	return r.ended.Sub(presenter.ended).Seconds() + float64(presenter.lastStep-r.lastStep)/presenter.steps
}

// watch reads all the sockets side by side, for a while to settle and then for the trial's time.
func (t *trial) watch(sockets []*wireclient.Socket) ([]rates, error) {
	from := time.Now().Add(t.duration / 5)
	measured := make([]rates, len(sockets))
	var group errgroup.Group
	for i, s := range sockets {
		group.Go(func() error {
			if err := s.Until(func() bool { return s.Frames > 0 && time.Now().After(from) }); err != nil {
				return err
			}
			path := s.Conn.NetConn().(*link)
			began, frames, bytes := time.Now(), s.Frames, path.received
			first, _ := s.Frame()
			err := s.Until(func() bool { return time.Since(began) > t.duration })
			last, _ := s.Frame()
			seconds := time.Since(began).Seconds()
			measured[i] = rates{
				frames: float64(s.Frames-frames) / seconds, bytes: float64(path.received-bytes) / seconds,
				steps: float64(last.Step-first.Step) / seconds, lastStep: last.Step, ended: time.Now(),
			}
			return err
		})
	}
	return measured, group.Wait()
}

// spread gives the least, the median and the greatest of one figure.
func spread[T any](items []T, figure func(T) float64) (least, median, most float64) {
	values := make([]float64, len(items))
	for i, item := range items {
		values[i] = figure(item)
	}
	slices.Sort(values)
	return values[0], values[len(values)/2], values[len(values)-1]
}

func (t *trial) reportRates(sockets []*wireclient.Socket) error {
	measured, err := t.watch(sockets)
	if err != nil {
		return err
	}
	slowest, median, _ := spread(measured, func(r rates) float64 { return r.frames })
	_, _, bytes := spread(measured, func(r rates) float64 { return r.bytes })
	t.report("frames a second: %.1f for the slowest, %.1f median", slowest, median)
	t.report("each receives up to %.1f kB/s; those that check the curves find no gap; %d slowed", bytes/1e3, countSlowed(sockets))
	return nil
}

func countSlowed(sockets []*wireclient.Socket) (slowed int) {
	for _, s := range sockets {
		if s.Status.Slowed {
			slowed++
		}
	}
	return slowed
}

// reportControls times each control of a running run, until it is answered and shows in the status or config.
func (t *trial) reportControls(s *wireclient.Socket) error {
	variance := func() any { return s.Config.Current["observations"].(map[string]any)["variance"] }
	usual := variance().(float64)
	controls := []struct {
		message string
		shown   func() bool
	}{
		{`"type":"pause"`, func() bool { return s.Status.State == "paused" }},
		{`"type":"play"`, func() bool { return s.Status.State == "running" }},
		{setVariance(2 * usual), func() bool { return variance() == 2*usual }},
		{setVariance(usual), func() bool { return variance() == usual }},
	}
	var waits []time.Duration
	for began := time.Now(); len(waits) == 0 || time.Since(began) < t.duration/2; {
		for _, control := range controls {
			sent := time.Now()
			if err := s.Do("%s", control.message); err != nil {
				return err
			}
			if err := s.Until(control.shown); err != nil {
				return err
			}
			waits = append(waits, time.Since(sent))
			time.Sleep(50 * time.Millisecond)
		}
	}
	_, median, longest := spread(waits, time.Duration.Seconds)
	t.report("%d controls took effect in %.0f ms median, %.0f ms at most", len(waits), 1e3*median, 1e3*longest)
	return nil
}

func setVariance(variance float64) string {
	return fmt.Sprintf(`"type":"set","changes":{"observations.variance":%g}`, variance)
}
