package scheduler

import (
	"context"
	"math"
	"sync"
	"testing"
	"testing/synctest"
	"time"
)

func TestTimeIsSharedEquallyWhateverTheLengthOfTurns(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := New(2)
		ctx, cancel := context.WithTimeout(t.Context(), 10*time.Second)
		defer cancel()
		var runs sync.WaitGroup
		for _, length := range []time.Duration{1, 2, 5, 10, 20} {
			runs.Go(func() {
				var account Account
				var used time.Duration
				length *= time.Millisecond
				s.Take(ctx, &account, length, func() bool {
					time.Sleep(length)
					used += length
					return true
				})
				if (used - 4*time.Second).Abs() > 100*time.Millisecond {
					t.Errorf("turns of %v had %v of two cores' ten seconds", length, used)
				}
			})
		}
		runs.Wait()
	})
}

func TestLongTurnsHoldUpOnlyEachOther(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, began := New(1), time.Now()
		var long sync.WaitGroup
		defer long.Wait()
		long.Go(func() {
			s.Take(t.Context(), new(Account), time.Hour, func() bool { time.Sleep(time.Hour); return false })
		})
		synctest.Wait()
		if !s.Take(t.Context(), new(Account), Slice, func() bool { return false }) || time.Since(began) > 0 {
			t.Errorf("a short turn waited %v", time.Since(began))
		}
		ctx, cancel := context.WithTimeout(t.Context(), time.Second)
		defer cancel()
		if s.Take(ctx, new(Account), time.Hour, func() bool { return false }) || time.Since(began) != time.Second {
			t.Errorf("a second long turn did not wait until it was called off, but %v", time.Since(began))
		}
	})
}

func TestTurnThatOverrunsMakesWay(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s, began := New(1), time.Now()
		var long sync.WaitGroup
		long.Go(func() { s.Take(t.Context(), new(Account), Slice, func() bool { time.Sleep(time.Hour); return false }) })
		synctest.Wait()
		s.Take(t.Context(), new(Account), Slice, func() bool { return false })
		if time.Since(began) != 2*longTurn {
			t.Errorf("a short turn waited %v", time.Since(began))
		}
		long.Wait()
		if s.short.busy != 0 || s.long.busy != 0 {
			t.Errorf("%d short and %d long turns are left", s.short.busy, s.long.busy)
		}
	})
}

func TestBackgroundWorkTakesOnlyWhatLiveRunsLeave(t *testing.T) {
	for _, c := range []struct {
		name     string
		runs     int
		turn     time.Duration
		share    float64
		yielding bool
	}{
		{"an idle server", 0, Slice, 1, false},
		{"a core to spare", 1, Slice, 1, false},
		{"no core to spare", 2, Slice, 0.05, true},
		{"a long step, split among the cores", 1, 100 * Slice, 0.05, true},
	} {
		synctest.Test(t, func(t *testing.T) {
			const span = 10 * time.Second
			s := New(2)
			ctx, cancel := context.WithTimeout(t.Context(), span)
			defer cancel()
			var runs sync.WaitGroup
			for range c.runs {
				runs.Go(func() { s.Take(ctx, new(Account), c.turn, func() bool { time.Sleep(c.turn); return true }) })
			}
			pause, done := s.Spare(ctx)
			var worked time.Duration
			for ; ctx.Err() == nil; pause() {
				time.Sleep(time.Millisecond)
				worked += time.Millisecond
			}
			if share := worked.Seconds() / span.Seconds(); math.Abs(share-c.share) > 0.01 || s.Yielding() != c.yielding {
				t.Errorf("with %s it worked %.2f of the time, and yielding is %v", c.name, share, s.Yielding())
			}
			done()
			runs.Wait()
			if s.spare.busy != 0 || len(s.spare.waiting) != 0 {
				t.Errorf("with %s it left %+v", c.name, s.spare)
			}
		})
	}
}
