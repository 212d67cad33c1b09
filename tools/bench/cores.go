package main

import (
	"errors"
	"fmt"
	"runtime"
	"sync"
	"sync/atomic"
	"time"
)

var coreJobs = []job{
	qgDLR,
	newJob("qg", "enkf:members=100", "duration=3"),
	newJob("qg-turbulent", "letkf:members=24,radius=2", "duration=3", "burn_in=0"),
}

// cores tells the host's share of a poor gain from ours. Two runs that share nothing
// show what the second core can give at all.
func (b *bench) cores() (*table, error) {
	const target = 1.6
	t := newTable("The second core", "Preset", "Filter", "One core", "Gain of two", "Of two separate runs", "Round trip", "Target")
	for _, j := range coreJobs {
		if runtime.NumCPU() < 2 {
			t.add(j.world(), "`"+j.filter+"`", absent, absent, absent, absent, fmt.Sprintf("≥ %g×", target))
			continue
		}
		alone := b.current.timing(j, 1)
		seconds, err := b.fastest(alone, b.current.timing(j, 2), twiceAtOnce(alone), roundTrip)
		if err != nil {
			return nil, err
		}
		gain, separate := seconds[0]/seconds[1], 2*seconds[0]/seconds[2]
		t.add(j.world(), "`"+j.filter+"`", fmt.Sprintf("%.3g s", seconds[0]), fmt.Sprintf("%.2f×", gain), fmt.Sprintf("%.2f×", separate),
			fmt.Sprintf("%.0f ns", seconds[3]*1e9), atLeast(gain, target, "×"))
	}
	return t, nil
}

// twiceAtOnce takes a timing on two goroutines, and gives the harmonic mean, since their rates add.
func twiceAtOnce(timing func() (float64, error)) func() (float64, error) {
	return func() (float64, error) {
		var seconds [2]float64
		var errs [2]error
		var both sync.WaitGroup
		for i := range seconds {
			both.Go(func() { seconds[i], errs[i] = timing() })
		}
		both.Wait()
		return 2 / (1/seconds[0] + 1/seconds[1]), errors.Join(errs[:]...)
	}
}

// roundTrip is the time in which a cache line passes to another core and back.
func roundTrip() (float64, error) {
	const span = 20 * time.Millisecond
	var turn atomic.Int64 // odd for the other core, and negative at the end
	go func() {
		for now := turn.Load(); now >= 0; now = turn.Load() {
			if now%2 == 1 {
				turn.CompareAndSwap(now, now+1)
			}
		}
	}()
	defer turn.Store(-1)
	start, trips := time.Now(), 0
	for ; trips%64 != 0 || time.Since(start) < span; trips++ {
		for asked := turn.Add(1); turn.Load() == asked; {
		}
	}
	return time.Since(start).Seconds() / float64(trips), nil
}
