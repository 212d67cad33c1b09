package main

import (
	"fmt"
	"math"
	"os"
	"os/exec"
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

var qgDLR = newJob("qg", "dlr-jmco:members=100,rank=32", "duration=3")

// benchmarks are the runs that the baseline makes too, with the least speed-up over it.
var benchmarks = []struct {
	name   string
	job    job
	target float64
}{
	{"lorenz63-dlr", newJob("lorenz63", "dlr-jmco:members=100,rank=2", "duration=20"), 12},
	{"lorenz63-pf", newJob("lorenz63", "pf:members=10000", "duration=10"), 3},
	{"lorenz96-dlr", newJob("lorenz96", "dlr-jmco:members=100,rank=13", "duration=20"), 4},
	{"lorenz96-enkf", newJob("lorenz96", "enkf:members=100", "duration=20"), 4},
	{"advection-dlr", newJob("advection", "dlr-jmco:members=400,rank=12", "duration=10"), 5},
	{"qg-dlr", qgDLR, 5},
}

// limitTo returns the environment variable that keeps a process to a path.
func limitTo(path simd.Path) string {
	switch path {
	case simd.Active:
		return "GODEBUG=" + os.Getenv("GODEBUG")
	case simd.AVX2:
		return "GODEBUG=cpu.avx512f=off"
	}
	if simd.Active == simd.NEON {
		return "GODEBUG=cpu.asimd=off"
	}
	return "GODEBUG=cpu.avx2=off"
}

// paths lists this processor's kernels, the default first.
func paths() []simd.Path {
	all := slices.Collect(simd.Each)
	slices.Reverse(all)
	return all
}

// parseBaseline reads lines of the form "NAME SECONDS s run ARGUMENTS...", and
// returns the seconds in the order of benchmarks. The arguments must be ours.
func parseBaseline(text string) ([]float64, error) {
	lines := map[string][]string{}
	for line := range strings.Lines(text) {
		if fields := strings.Fields(line); len(fields) > 3 {
			lines[fields[0]] = fields
		}
	}
	var all []float64
	for _, c := range benchmarks {
		fields, ok := lines[c.name]
		if !ok {
			return nil, fmt.Errorf("the baseline printed no line for %s", c.name)
		}
		seconds, err := strconv.ParseFloat(fields[1], 64)
		if err != nil || !(seconds > 0) {
			return nil, fmt.Errorf("the baseline printed %q for the seconds of %s", fields[1], c.name)
		}
		if theirs := strings.Join(fields[3:], " "); theirs != c.job.String() {
			return nil, fmt.Errorf("the baseline's %s is %q, and ours is %q", c.name, theirs, c.job)
		}
		all = append(all, seconds)
	}
	return all, nil
}

func (b *bench) againstBaseline() (*table, error) {
	theirs := slices.Repeat([]float64{math.Inf(1)}, len(benchmarks))
	timings := []func() (float64, error){func() (float64, error) { return 0, b.runBaseline(theirs) }}
	for _, c := range benchmarks {
		for _, path := range paths() {
			timings = append(timings, b.current.timing(c.job, 1, limitTo(path)))
		}
	}
	ours, err := b.fastest(timings...)
	if err != nil {
		return nil, err
	}
	header := []string{"Benchmark", "NumPy", "Filterscope", "Speed-up", "Target"}
	for _, path := range paths()[1:] {
		header = append(header, fmt.Sprintf("On the %v path", path))
	}
	t := newTable("Filters against NumPy, on one core", header...)
	for i, c := range benchmarks {
		seconds := ours[1+i*len(paths()):][:len(paths())]
		row := []string{c.name, absent, fmt.Sprintf("%.3g s", seconds[0]), absent, fmt.Sprintf("≥ %g×", c.target)}
		ratio := theirs[i] / seconds[0]
		if b.baseline != "" {
			row[1], row[3], row[4] = fmt.Sprintf("%.2f s", theirs[i]), fmt.Sprintf("%.1f×", ratio), atLeast(ratio, c.target, "×")
		}
		for _, other := range seconds[1:] {
			if b.baseline == "" {
				row = append(row, fmt.Sprintf("%.3g s", other))
			} else {
				row = append(row, fmt.Sprintf("%.1f×", theirs[i]/other))
			}
		}
		t.add(row...)
	}
	return t, nil
}

// runBaseline lowers each of best to the baseline's seconds, if there is a baseline.
func (b *bench) runBaseline(best []float64) error {
	if b.baseline == "" {
		return nil
	}
	text, err := output(exec.Command(b.python, b.baseline), "OPENBLAS_NUM_THREADS=1")
	if err != nil {
		return err
	}
	all, err := parseBaseline(string(text))
	for i, seconds := range all {
		best[i] = min(best[i], seconds)
	}
	return err
}
