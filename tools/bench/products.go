package main

import (
	_ "embed"
	"fmt"
	"math"
	"os"
	"os/exec"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/linalg/simd"
)

// shape is a product of an m×k and a k×n matrix.
type shape struct{ m, k, n int }

var shapes = []shape{{100, 32, 2048}, {32, 100, 2048}, {100, 2048, 32}, {1000, 40, 13}}

// A timing of products is the fastest of several batches, each of about this many operations.
const batches, batchFlops = 20, 5e7

func (s shape) flops() float64 { return 2 * float64(s.m*s.k*s.n) }
func (s shape) calls() int     { return int(math.Ceil(batchFlops / s.flops())) }

func (s shape) String() string { return fmt.Sprintf("%d, %d, %d", s.m, s.k, s.n) }

// rate is the cell of GFLOP/s for a product that takes this long.
func (s shape) rate(seconds float64) string { return fmt.Sprintf("%.1f", s.flops()/seconds/1e9) }

func (s shape) timing(path simd.Path) func() (float64, error) {
	dst, a, b := linalg.New(s.m, s.n), normals(s.m, s.k), normals(s.k, s.n)
	return func() (float64, error) {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
		best := math.Inf(1)
		for active := range simd.Each {
			for batch := 0; batch < batches && active == path; batch++ {
				start := time.Now()
				for range s.calls() {
					linalg.Mul(dst, 1, a, b, 0)
				}
				best = min(best, time.Since(start).Seconds()/float64(s.calls()))
			}
		}
		return best, nil
	}
}

//go:embed openblas.py
var openBLASScript string

// avx2Core is OpenBLAS's name for its AVX2 kernels.
const avx2Core = "Haswell"

// openBLAS times one product in NumPy, and makes sure that the AVX2 kernels did it.
func (b *bench) openBLAS(s shape) (float64, error) {
	command := exec.Command(b.python, append([]string{"-c", openBLASScript}, strings.Fields(fmt.Sprint(s.m, s.k, s.n, s.calls(), batches))...)...)
	var log strings.Builder
	command.Stderr = &log
	text, err := output(command, "OPENBLAS_NUM_THREADS=1", "OPENBLAS_VERBOSE=2", "OPENBLAS_CORETYPE="+avx2Core)
	if err != nil {
		return 0, fmt.Errorf("%w%s", err, strings.TrimSpace(log.String()))
	}
	if !strings.Contains(log.String(), "Core: "+avx2Core) {
		return 0, fmt.Errorf("the NumPy of %s does not use OpenBLAS's AVX2 kernels", b.python)
	}
	return strconv.ParseFloat(strings.TrimSpace(string(text)), 64)
}

func (b *bench) products() (*table, error) {
	const target = 70
	compare := simd.Active >= simd.AVX2
	if compare {
		if _, err := b.openBLAS(shapes[0]); err != nil {
			fmt.Fprintf(os.Stderr, "bench: OpenBLAS is left out (see --python): %v\n", err)
			compare = false
		}
	}
	header := []string{"m, k, n"}
	for _, path := range paths() {
		header = append(header, path.String())
	}
	t := newTable("Matrix products on one core, in GFLOP/s", append(header, "OpenBLAS, AVX2", "Our AVX2 against it", "Target")...)
	for _, s := range shapes {
		var timings []func() (float64, error)
		for _, path := range paths() {
			timings = append(timings, s.timing(path))
		}
		if compare {
			timings = append(timings, func() (float64, error) { return b.openBLAS(s) })
		}
		seconds, err := b.fastest(timings...)
		if err != nil {
			return nil, err
		}
		row := []string{s.String()}
		for _, each := range seconds {
			row = append(row, s.rate(each))
		}
		if !compare {
			t.add(append(row, absent, absent, fmt.Sprintf("≥ %d%%", target))...)
			continue
		}
		share := 100 * seconds[len(seconds)-1] / seconds[slices.Index(paths(), simd.AVX2)]
		t.add(append(row, fmt.Sprintf("%.0f%%", share), atLeast(share, target, "%"))...)
	}
	return t, nil
}
