package filters

import (
	"runtime"
	"testing"

	"github.com/filterscope/filterscope/internal/models"
)

func heap() (live, allocated float64) {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc), float64(stats.TotalAlloc)
}

// heapUse brackets the peak memory of a filter that starts, steps and is scored:
// it is at least what the filter holds at the end, and at most all that it allocated.
func heapUse(t *testing.T, w world, name string, given settings) (held, allocated float64) {
	all, prior, model := w.observations(t, 2), w.priorOf(t), w.newModel(t)
	w.custom = func() models.SDE { return model }
	variances := make([]float64, model.Shape().Size)
	if name == "dlr-adaptive" {
		prior = flatPrior(len(variances), 1, 0) // so that the rank grows, which takes the most memory
	}
	heldBefore, allocatedBefore := heap()
	f := w.build(t, name, given, 1)
	must(t, f.Start(prior))
	for n := range all {
		w.drive(t, f, all, n, n+1)
		f.Estimate().Variances(variances)
		f.Estimate().CRPS(0, 1)
	}
	held, allocated = heap()
	runtime.KeepAlive([]any{f, all, prior, variances})
	return held - heldBefore, allocated - allocatedBefore
}

func TestCostIsCloseToTheHeapInUse(t *testing.T) {
	if testing.Short() {
		t.Skip("large ensembles")
	}
	wide := channel.with(settings{"size": 260, "length": 50})
	wide.sensors, wide.prior = 130, flatPrior(260, 0, 1)
	long := ring.with(settings{"size": 5000})
	long.sensors, long.prior = 2500, flatPrior(5000, 0, 1)
	for _, c := range []struct {
		given  settings
		worlds []world
	}{
		{settings{"members": 30_000, "rank": 2, "max_rank": 2, "radius": 0.1, "threshold": 0.5}, []world{butterfly, channel}},
		{settings{"members": 500, "rank": 8, "max_rank": 3, "radius": 0.5}, []world{wide}},
		{settings{"members": 30, "rank": 20, "max_rank": 3, "rotate": true, "jitter": 1}, []world{wide, long}},
	} {
		everyMethod(t, c.given, c.worlds, func(t *testing.T, w world, name string) {
			held, allocated := heapUse(t, w, name, c.given)
			method, values := resolve(t, name, c.given)
			const smallChange = 1 << 17
			cost := method.Cost(w.problem(t), values)
			if held > cost.Bytes+smallChange { // linalg's scratch, which all filters share, may have grown
				held, allocated = heapUse(t, w, name, c.given)
			}
			if held > cost.Bytes+smallChange || cost.Bytes > 3*(allocated+smallChange) || !(cost.Flops > 0) {
				t.Errorf("holds %.0f kB of %.0f kB allocated, against a cost of %.0f kB and %g flops", held/1e3, allocated/1e3, cost.Bytes/1e3, cost.Flops)
			}
		})
	}
}

func TestABillionMembersAreLeftToTheMemoryLimit(t *testing.T) {
	given := merged(small, settings{"members": 1e9})
	everyMethod(t, given, []world{channel}, func(t *testing.T, w world, name string) {
		method, values := resolve(t, name, given)
		least := 0.0
		if values.Has("members") {
			least = 8 * 1e9 * 3 // the coefficients of rank 3
		}
		if cost := method.Cost(w.problem(t), values); !(cost.Bytes >= least && cost.Flops >= least) {
			t.Errorf("a cost of %g bytes and %g flops", cost.Bytes, cost.Flops)
		}
	})
}
