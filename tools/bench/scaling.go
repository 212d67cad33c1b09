package main

import (
	"fmt"
	"math"
	"runtime"

	"github.com/filterscope/filterscope/internal/filters"
)

func (b *bench) scaling() (*table, error) {
	t := newTable("Ensemble size and model size", "Measure", "From", "Figure", "Target")
	// A child's peak memory counts this process's, so it is taken while that is small.
	for _, measure := range []func(*table) error{b.largeEnsemble, b.paperEnsemble, shortcut, b.longRing, allocations} {
		if err := measure(t); err != nil {
			return nil, err
		}
	}
	return t, nil
}

// steps gives the settings of a run of n steps of dt.
func steps(n int, dt float64) []string {
	return []string{fmt.Sprint("dt=", dt), fmt.Sprintf("duration=%.6g", float64(n)*dt), "burn_in=0"}
}

func perStep(seconds float64, steps int) string {
	return fmt.Sprintf("%.3g ms", 1000*seconds/float64(steps))
}

const qgStep = 0.015

func (b *bench) largeEnsemble(t *table) error {
	const n = 10
	seconds, err := b.fastest(
		b.current.timing(newJob("qg", "dlr-jmco:members=10000,rank=32", steps(n, qgStep)...), 1),
		b.current.timing(newJob("qg", "enkf:members=10000", steps(n, qgStep)...), 1))
	if err == nil {
		ratio := seconds[1] / seconds[0]
		t.add("`qg`, M = 10,000: `dlr-jmco` (k = 32) against `enkf`", perStep(seconds[0], n)+", "+perStep(seconds[1], n)+" a step",
			fmt.Sprintf("%.1f×", ratio), atLeast(ratio, 5, "×"))
	}
	return err
}

func (b *bench) paperEnsemble(t *table) error {
	const name, n, target = "`qg`, M = 100,000, k = 32: peak memory of the process", 20, 500
	o, err := b.current.run(newJob("qg", "dlr-jmco:members=100000,rank=32", steps(n, qgStep)...), 1)
	if megabytes := o.peakBytes / 1e6; megabytes > 0 {
		t.add(name, perStep(o.seconds, n)+" a step", fmt.Sprintf("%.0f MB", megabytes), atMost(megabytes, target, " MB"))
	} else {
		t.add(name, perStep(o.seconds, n)+" a step", absent, fmt.Sprintf("≤ %d MB", target))
	}
	return err
}

// ring is n steps of Lorenz-96 with d variables, half of them observed.
func ring(d, n int) job {
	return newJob("lorenz96", "dlr-jmco:members=50,rank=20",
		append(steps(n, 0.008), fmt.Sprint(sizeSetting, d), fmt.Sprint("observations.count=", d/2), "prior.rank=20")...)
}

func (b *bench) longRing(t *table) error {
	const name, n = "Lorenz-96, d = 40,000 against 4,000 (M = 50, k = 20, half observed): ", 100
	var rings [2]job
	var bytes [2]float64
	for i, d := range []int{4000, 40_000} {
		rings[i] = ring(d, n)
		use, err := measureHeap(rings[i], 1)
		if err != nil {
			return err
		}
		bytes[i] = use.held
	}
	seconds, err := b.fastest(b.current.timing(rings[0], 1), b.current.timing(rings[1], 1))
	if err != nil {
		return err
	}
	time, memory := seconds[1]/seconds[0], bytes[1]/bytes[0]
	t.add(name+"time", perStep(seconds[1], n)+", "+perStep(seconds[0], n)+" a step", fmt.Sprintf("%.1f×", time), atMost(time, 12, "×"))
	t.add("The same: live heap", fmt.Sprintf("%.3g MB, %.3g MB", bytes[1]/1e6, bytes[0]/1e6), fmt.Sprintf("%.1f×", memory), atMost(memory, 12, "×"))
	return nil
}

// heapUse is what a warm simulation holds, and how often it allocated while it stepped on.
type heapUse struct {
	held        float64
	allocations uint64
}

func measureHeap(j job, steps int) (heapUse, error) {
	const warmUp = 20
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	var empty, warm, before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&empty)
	s, err := j.start()
	if err != nil {
		return heapUse{}, err
	}
	defer s.Close()
	advance := func(n int) {
		for ; n > 0 && err == nil; n-- {
			err = s.Step()
		}
	}
	advance(warmUp)
	runtime.GC()
	runtime.Gosched() // the collector's own goroutines finish
	runtime.ReadMemStats(&warm)
	use := heapUse{float64(warm.HeapAlloc) - float64(empty.HeapAlloc), math.MaxUint64}
	// Go fills the cache of each type assertion once, at a random call, so a count gets further tries.
	for try := 0; try < 3 && use.allocations > 0; try++ {
		runtime.ReadMemStats(&before)
		advance(steps)
		runtime.ReadMemStats(&after)
		use.allocations = min(use.allocations, after.Mallocs-before.Mallocs)
	}
	if err == nil && s.Tracks()[0].Estimate() == nil {
		err = fmt.Errorf("%v failed: %s", j, s.Tracks()[0].Health().Message)
	}
	return use, err
}

func allocations(t *table) error {
	const n = 100
	var jobs []job
	for _, c := range benchmarks {
		jobs = append(jobs, c.job)
	}
	for _, method := range filters.All {
		if method.Name != "dlr-adaptive" { // whose arrays grow with its rank
			jobs = append(jobs, newJob("advection", method.Name)) // the one preset that suits all
		}
	}
	var total uint64
	for _, j := range jobs {
		use, err := measureHeap(j, n)
		if err != nil {
			return err
		}
		total += use.allocations
	}
	t.add("Allocations in whole steps, truth and scores included",
		fmt.Sprintf("%d steps of each benchmark, and of each method but `dlr-adaptive` on `advection`", n), fmt.Sprint(total), verdict(total == 0, "0"))
	return nil
}
