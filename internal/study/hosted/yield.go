package hosted

import (
	"context"
	"runtime"
	"time"
)

const (
	// slice is how long a cell works before it looks at the live runs again.
	slice = 5 * time.Millisecond
	// leastShare keeps a study moving on a server that is always busy.
	leastShare = 0.05
	// noticeableShare is the share under which the page says that a study is giving way.
	noticeableShare = 0.7
	longestRest     = 5 * time.Second
)

// share is the part of the time for which a study may work while live runs use
// this part of the cores. It leaves them as much again, since they come in bursts.
func share(load float64) float64 { return max(leastShare, 1-2*load) }

// rest is how long to wait after working for so long.
func rest(worked time.Duration, load float64) time.Duration {
	return min(time.Duration(float64(worked)*(1/share(load)-1)), longestRest)
}

// pacer returns the function that one cell calls between its steps.
func (s *Studies) pacer(ctx context.Context) func() {
	since := time.Now()
	return func() {
		worked := time.Since(since)
		if worked < slice {
			return
		}
		if pause := rest(worked, s.options.Host.Load()); pause < slice/10 {
			runtime.Gosched()
		} else {
			select {
			case <-time.After(pause):
			case <-ctx.Done():
			}
		}
		since = time.Now()
	}
}
