package scheduler

import (
	"context"
	"runtime"
	"slices"
	"time"
)

const (
	// waitPerWork leaves background work a twentieth of the time on a server that is always busy.
	waitPerWork = 19
	longestWait = 5 * time.Second
	// yieldingFor keeps the notice that background work is giving way from flickering.
	yieldingFor = time.Second
)

// spareLane is background work, which takes the cores that live runs leave.
type spareLane struct {
	busy      int
	waiting   []chan struct{}
	yieldedAt time.Time
}

// Spare enters one goroutine's background work, such as a study's. The work
// calls pause between its steps, which waits while live runs need the cores, and done at its end.
func (s *Scheduler) Spare(ctx context.Context) (pause, done func()) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.spare.busy++
	since := time.Now()
	pause = func() {
		if worked := time.Since(since); worked >= Slice {
			s.giveWay(ctx, worked)
			since = time.Now()
		}
	}
	done = func() {
		s.mutex.Lock()
		defer s.mutex.Unlock()
		s.spare.busy--
		s.grantSpare()
	}
	return pause, done
}

// giveWay hands back a core, and waits in line for one.
func (s *Scheduler) giveWay(ctx context.Context, worked time.Duration) {
	granted, began := make(chan struct{}), time.Now()
	s.mutex.Lock()
	s.spare.busy--
	s.spare.waiting = append(s.spare.waiting, granted)
	s.grantSpare()
	s.mutex.Unlock()

	runtime.Gosched() // sockets take no turns
	select {
	case <-granted:
	case <-ctx.Done():
	case <-time.After(min(waitPerWork*worked, longestWait)):
	}

	s.mutex.Lock()
	defer s.mutex.Unlock()
	if at := slices.Index(s.spare.waiting, granted); at >= 0 {
		s.spare.waiting = slices.Delete(s.spare.waiting, at, at+1)
		s.spare.busy++
	}
	if time.Since(began) > 2*worked {
		s.spare.yieldedAt = time.Now()
	}
}

// grantSpare gives out the free cores. A long turn leaves none, since its step is split among them all.
func (s *Scheduler) grantSpare() {
	for len(s.spare.waiting) > 0 && s.long.busy == 0 && s.short.busy+s.spare.busy < s.cores {
		s.spare.busy++
		close(s.spare.waiting[0])
		s.spare.waiting = slices.Delete(s.spare.waiting, 0, 1)
	}
}

// Yielding reports whether background work has lately waited much more than it worked.
func (s *Scheduler) Yielding() bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	return len(s.spare.waiting) > 0 && s.long.busy > 0 || time.Since(s.spare.yieldedAt) < yieldingFor
}
