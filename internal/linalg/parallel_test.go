package linalg

import (
	"sync"
	"sync/atomic"
	"testing"

	"go.uber.org/goleak"
)

type taskFunc func(part, worker int)

func (f taskFunc) Run(part, worker int) { f(part, worker) }

// checkParallel runs n parts, and checks that each ran once, alone under its worker number.
func checkParallel(t *testing.T, n int, inside func()) {
	runs, busy := make([]int, n), make([]atomic.Bool, Workers())
	Parallel(n, taskFunc(func(part, worker int) {
		if busy[worker].Swap(true) {
			t.Errorf("two parts ran at once as worker %d", worker)
		}
		runs[part]++
		inside()
		busy[worker].Store(false)
	}))
	for part, count := range runs {
		if count != 1 {
			t.Errorf("part %d of %d ran %d times", part, n, count)
		}
	}
}

func TestParallelNestsAndLeavesNoGoroutine(t *testing.T) {
	defer goleak.VerifyNone(t)
	var callers sync.WaitGroup
	for range 3 {
		callers.Go(func() {
			for n := range 30 {
				checkParallel(t, n, func() { checkParallel(t, 5, func() { sumPortable(make([]float64, 500)) }) })
			}
		})
	}
	callers.Wait()
}

func TestParallelUsesASecondCore(t *testing.T) {
	if usableCores() < 2 {
		t.Skip("one core")
	}
	meeting := make(chan int)
	Parallel(2, taskFunc(func(part, worker int) {
		if part == 0 {
			meeting <- worker
		} else if other := <-meeting; other == worker {
			t.Errorf("both parts ran as worker %d", worker)
		}
	}))
}

func TestParallelRaisesAPanicInTheCaller(t *testing.T) {
	for failing := range 4 {
		cause := panicOf(func() {
			Parallel(4, taskFunc(func(part, _ int) {
				if part == failing {
					panic(part)
				}
			}))
		})
		if cause != failing {
			t.Errorf("part %d panicked, and the caller saw %v", failing, cause)
		}
		checkParallel(t, 4, func() {})
	}
}
