package main

import (
	"context"
	"fmt"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

var soakPresets = []string{experiment.DefaultPreset, "lorenz96-classic", "lorenz63", "advection"}

// soak keeps runs in use as a class would, and samples the server's memory.
func soak(t *trial) error {
	const samples = 10
	ctx, cancel := context.WithTimeout(context.Background(), t.duration)
	defer cancel()
	group, ctx := errgroup.WithContext(ctx)
	var visits atomic.Int64
	for i := range t.count {
		e := preset(soakPresets[i%len(soakPresets)], i+1)
		presenter, err := t.server.start(e, 1)
		if err != nil {
			return err
		}
		// Every other run is never restarted, so that whatever grows with a run's age shows.
		restarts := i%2 == 1
		group.Go(func() error {
			for round := 0; ctx.Err() == nil; round++ {
				if err := t.soakRound(ctx, presenter, round, restarts); err != nil {
					return err
				}
				visits.Add(1)
			}
			return nil
		})
	}
	group.Go(func() error {
		for sample, began := 1, time.Now(); sample <= samples; sample++ {
			select {
			case <-ctx.Done():
			case <-time.After(time.Until(began.Add(t.duration * time.Duration(sample) / samples))):
			}
			u, err := t.server.usage()
			if err != nil {
				return err
			}
			t.report("%7v: %5.1f MB of live heap, %3.0f MB held, %d goroutines, after %d visits",
				time.Since(began).Round(time.Second), u.heapMB, u.heldMB, u.goroutines, visits.Load())
		}
		return nil
	})
	return group.Wait()
}

// soakRound is a second of playing, a control, and a visitor who joins, now and then forks, and vanishes.
func (t *trial) soakRound(ctx context.Context, presenter *wireclient.Socket, round int, restarts bool) error {
	began := time.Now()
	played := func() bool {
		return ctx.Err() != nil || time.Since(began) > time.Second || presenter.Status.State == "failed"
	}
	if err := presenter.Until(played); err != nil {
		return err
	}
	if presenter.Status.State == "failed" {
		return fmt.Errorf("a run failed: %s", presenter.Status.Message)
	}
	frame, _ := presenter.Frame()
	e := preset(presenter.Config.Current["preset"].(string), round)
	control := fmt.Sprintf(`"type":"focus","variables":[%d]`, round%3)
	switch {
	case round%60 == 59 && restarts:
		control = fmt.Sprintf(startMessage, e, 1.0)
	case round%10 == 3:
		control = setVariance(1 + float64(round%3))
	case round%10 == 6:
		control = fmt.Sprintf(`"type":"seek","step":%d`, max(frame.Step-20, 0))
	}
	if err := presenter.Do("%s", control); err != nil {
		return err
	}
	visitor, err := t.server.join(presenter.Hello.Run, unlimited)
	if err != nil {
		return err
	}
	defer t.server.hangUp(visitor)
	if round%5 == 0 {
		return visitor.Do(startMessage, e, 1.0)
	}
	return nil
}
