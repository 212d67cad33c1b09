package turns

import (
	"context"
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
		busy := s.Load()
		if time.Sleep(5 * time.Second); busy < 0.95 || s.Load() > 0.05 {
			t.Errorf("load %v when busy, and %v after a rest", busy, s.Load())
		}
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
		if s.Take(t.Context(), new(Account), Slice, func() bool { return false }); time.Since(began) != 2*longTurn {
			t.Errorf("a short turn waited %v", time.Since(began))
		}
		if long.Wait(); s.short.busy != 0 || s.long.busy != 0 {
			t.Errorf("%d short and %d long turns are left", s.short.busy, s.long.busy)
		}
	})
}
