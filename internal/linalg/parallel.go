package linalg

import (
	"runtime"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Task is work in independent parts. No two parts run at the same time under
// the same worker number within one call of Parallel.
type Task interface {
	Run(part, worker int)
}

var workers = runtime.GOMAXPROCS(0)

// Workers bounds the worker numbers that a Task sees, as does its number of parts.
// It never changes.
func Workers() int { return workers }

// Parallel runs parts 0 to n−1 of task on the calling goroutine and on the
// cores that are free, and returns when all are done. Calls may nest and may
// come from many goroutines. A panic in a part is raised again in the caller.
// A task that is a pointer costs no allocation.
func Parallel(n int, task Task) {
	cores := 1
	if n > 1 {
		cores = usableCores()
	}
	if cores == 1 {
		for part := range n {
			task.Run(part, 0)
		}
		return
	}
	j := jobs.get()
	j.task, j.seats, j.seated = task, min(n, cores), 1
	j.remaining.Store(uint64(n))
	crew.post(j, cores)
	j.work(0)
	crew.withdraw(j)
	j.awaitHelpers()
	failure := j.failure.Swap(nil)
	j.task = nil
	jobs.put(j)
	if failure != nil {
		panic(*failure)
	}
}

func usableCores() int {
	if workers == 1 {
		return 1
	}
	return min(workers, runtime.GOMAXPROCS(0))
}

// patience is how long a goroutine polls before it gives up its core. It spans
// the serial stretches within a filter's step, since waking a core takes about
// as long as the products that are worth sharing.
const patience = 250 * time.Microsecond

// job is one call of Parallel.
type job struct {
	task          Task
	remaining     atomic.Uint64 // the unclaimed parts: first<<32 | end
	seats, seated int           // worker numbers available and given out; crew's lock guards them
	helping       atomic.Int32
	helpers       sync.WaitGroup
	failure       atomic.Pointer[any]
}

var jobs freeList[job]

// claim gives the caller parts from the front and helpers parts from the back,
// so that from call to call a core tends to meet the data that it has cached.
func (j *job) claim(worker int) (part int, ok bool) {
	for {
		old := j.remaining.Load()
		first, end := int(old>>32), int(uint32(old))
		switch {
		case first == end:
			return 0, false
		case worker == 0 && j.remaining.CompareAndSwap(old, old+1<<32):
			return first, true
		case worker != 0 && j.remaining.CompareAndSwap(old, old-1):
			return end - 1, true
		}
	}
}

func (j *job) work(worker int) {
	defer func() {
		if cause := recover(); cause != nil {
			failure := cause // a copy, so that only a panic allocates
			j.failure.CompareAndSwap(nil, &failure)
			j.remaining.Store(0)
		}
	}()
	for part, ok := j.claim(worker); ok; part, ok = j.claim(worker) {
		j.task.Run(part, worker)
	}
}

// awaitHelpers lends the caller's core to the crew if the wait is long.
func (j *job) awaitHelpers() {
	if !poll(func() bool { return j.helping.Load() == 0 }) {
		crew.lent.Add(1)
		defer crew.lent.Add(-1)
	}
	j.helpers.Wait()
}

// poll waits a short while for a condition, letting other goroutines run.
func poll(condition func() bool) bool {
	if condition() {
		return true
	}
	for start := time.Now(); time.Since(start) < patience; runtime.Gosched() {
		for range 2000 {
			if condition() {
				return true
			}
		}
	}
	return condition()
}

// helperCrew matches jobs with helper goroutines. Helpers start on demand and
// end when they run out of patience, so an idle program has none.
type helperCrew struct {
	sync.Mutex
	open    []*job
	alive   int
	lent    atomic.Int32  // cores of callers that are blocked
	notices atomic.Uint64 // counts posts, so that helpers can poll without the lock
}

var crew helperCrew

func (c *helperCrew) post(j *job, cores int) {
	c.Lock()
	c.open = append(c.open, j)
	wanted := 0
	for _, open := range c.open {
		wanted += open.seats - 1
	}
	missing := max(0, min(wanted, cores-1+int(c.lent.Load()))-c.alive)
	c.alive += missing
	c.Unlock()
	c.notices.Add(1)
	for range missing {
		go help()
	}
}

func (c *helperCrew) withdraw(j *job) {
	c.Lock()
	at := slices.Index(c.open, j)
	c.open = slices.Delete(c.open, at, at+1)
	c.Unlock()
}

// join seats a helper at the oldest job with parts left. If there is none and
// the helper is leaving, it is struck off under the same lock, so that no post
// counts on it.
func (c *helperCrew) join(leaving bool) (j *job, worker int) {
	c.Lock()
	defer c.Unlock()
	for _, j := range c.open {
		if left := j.remaining.Load(); j.seated < j.seats && uint32(left>>32) != uint32(left) {
			j.seated++
			j.helping.Add(1)
			j.helpers.Add(1)
			return j, j.seated - 1
		}
	}
	if leaving {
		c.alive--
	}
	return nil, 0
}

func help() {
	for leaving := false; ; {
		seen := crew.notices.Load()
		j, worker := crew.join(leaving)
		switch {
		case j != nil:
			j.work(worker)
			j.helping.Add(-1)
			j.helpers.Done()
			leaving = false
		case leaving:
			return
		default:
			leaving = !poll(func() bool { return crew.notices.Load() != seen })
		}
	}
}
