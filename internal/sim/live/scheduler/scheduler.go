// Package scheduler shares the processor fairly among live runs, and gives studies what they leave.
//
// Left to the Go scheduler, fifty busy runs would keep a socket waiting for
// fifty time slices. Here only a few compute at once, and the one that has had
// the least time goes next, so a light run keeps its pace beside greedy ones.
package scheduler

import (
	"context"
	"runtime"
	"slices"
	"sync"
	"time"
)

// Slice is how long a turn should last. A single step may take longer.
const Slice = 5 * time.Millisecond

const (
	// longTurn sends a turn to a lane of its own, so that short ones never wait for it.
	longTurn = 4 * Slice
	// credit is the most that a run saves up by resting.
	credit = 4 * Slice
)

// Scheduler hands out turns.
type Scheduler struct {
	cores int

	mutex       sync.Mutex
	short, long lane
	spare       spareLane
}

type lane struct {
	busy    int
	waiting []*Account
	// clock is the most time used by any run when it was given a turn.
	clock time.Duration
}

// Account is one run's record of time used. The zero value is ready, for one goroutine.
type Account struct {
	used    time.Duration
	lane    *lane
	granted chan struct{}
}

// New returns a scheduler that runs as many short turns at once as there are cores, and as many long ones.
func New(cores int) *Scheduler { return &Scheduler{cores: cores} }

// Take waits for a turn that is expected to last so long, and does work in it.
// Work that reports more to do may be called again: it stays in line, or else
// a run with short turns would have to give way after each. Take reports whether ctx is still live.
func (s *Scheduler) Take(ctx context.Context, account *Account, expected time.Duration, work func() (more bool)) bool {
	s.enter(account, expected)
	for s.turn(ctx, account, work) {
		runtime.Gosched() // let the sockets send what this turn made
	}
	return ctx.Err() == nil
}

// turn waits in line, works, and reports whether the account is in line again.
func (s *Scheduler) turn(ctx context.Context, account *Account, work func() bool) (again bool) {
	select {
	case <-account.granted:
	case <-ctx.Done():
		if s.withdraw(account) {
			return false
		}
		<-account.granted
	}
	p := &place{account.lane, time.Now()}
	defer time.AfterFunc(2*longTurn, func() { s.overrun(p) }).Stop()
	defer func() { again = s.leave(account, p, again) }() // after a panic too
	return ctx.Err() == nil && work()
}

// place is a turn under way. Its lane is nil once it has ended.
type place struct {
	lane  *lane
	began time.Time
}

// overrun moves a turn that was expected to be short out of the short ones' way.
func (s *Scheduler) overrun(p *place) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if p.lane == &s.short && s.long.busy < 2*s.cores {
		p.lane = &s.long
		s.long.busy++
		s.short.busy--
		s.grant(&s.short)
	}
}

func (s *Scheduler) laneFor(turn time.Duration) *lane {
	if turn > longTurn {
		return &s.long
	}
	return &s.short
}

func (s *Scheduler) enter(account *Account, expected time.Duration) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	l := s.laneFor(expected)
	if account.lane != l {
		*account = Account{lane: l, granted: make(chan struct{}, 1)}
	}
	account.used = max(account.used, l.clock-credit)
	l.waiting = append(l.waiting, account)
	s.grant(l)
}

func (s *Scheduler) grant(l *lane) {
	if l.busy >= s.cores || len(l.waiting) == 0 {
		return
	}
	next := 0
	for i, account := range l.waiting {
		if account.used < l.waiting[next].used {
			next = i
		}
	}
	l.busy++
	l.clock = max(l.clock, l.waiting[next].used)
	l.waiting[next].granted <- struct{}{}
	l.waiting = slices.Delete(l.waiting, next, next+1)
}

// withdraw reports whether the account was still waiting.
func (s *Scheduler) withdraw(account *Account) bool {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	l := account.lane
	at := slices.Index(l.waiting, account)
	if at >= 0 {
		l.waiting = slices.Delete(l.waiting, at, at+1)
	}
	return at >= 0
}

func (s *Scheduler) leave(account *Account, p *place, more bool) (again bool) {
	spent := time.Since(p.began)
	s.mutex.Lock()
	defer s.mutex.Unlock()
	account.used += spent
	l := p.lane
	l.busy, p.lane = l.busy-1, nil
	again = more && l == account.lane && l == s.laneFor(spent)
	if again {
		l.waiting = append(l.waiting, account)
	}
	s.grant(l)
	s.grantSpare()
	return again
}
