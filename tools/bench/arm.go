package main

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/linalg/fft"
	"github.com/filterscope/filterscope/internal/linalg/simd"
	"github.com/filterscope/filterscope/internal/models/stencil"
	"github.com/filterscope/filterscope/internal/random"
)

// Instructions are counted in qemu's log of this same program, built for arm64. With
// tracedVariable set, it runs each workload on each path between two calls of mark.
const tracedVariable = "BENCH_TRACED"

// The log's first processor is the main thread.
func init() {
	if os.Getenv(tracedVariable) != "" {
		runtime.LockOSThread()
	}
}

//go:noinline
func mark() {}

var workloads = []struct {
	name    string
	prepare func() (run func())
}{
	{"Product a·b, 100 × 32 × 64", func() func() {
		dst, a, b := normals(100, 64), normals(100, 32), normals(32, 64)
		return func() { linalg.Mul(dst, 1, a, b, 0) }
	}},
	{"Product a·bᵀ, 32 × 512 × 32", func() func() {
		dst, a, b := normals(32, 32), normals(32, 512), normals(32, 512)
		return func() { linalg.MulNT(dst, 1, a, b, 0) }
	}},
	{"Dot product of 1,000", onVectors(func(x, y []float64) { linalg.Dot(x, y) })},
	{"y + αx of 1,000", onVectors(func(x, y []float64) { linalg.Axpy(y, 2, x) })},
	{"exp of 1,000", onVectors(linalg.Exp)},
	{"Lorenz-96 stencil of 1,000", onVectors(func(x, y []float64) { stencil.Lorenz96(y, x, x, x, x, 8) })},
	{"Four Fourier transforms of 32", func() func() {
		plan, cells := fft.NewPlan(32), make([]fft.Cell, 32)
		return func() { plan.Forward(cells, 1, cells, 1) }
	}},
	{"1,024 normal draws", func() func() {
		rng, x := random.New(1, "draws"), make([]float64, 1024)
		return func() { rng.Normals(x) }
	}},
	{"A step of `lorenz96`, `dlr-jmco:members=100,rank=13`", stepOf("lorenz96", "dlr-jmco:members=100,rank=13")},
	{"A step of `lorenz96-classic`, `enkf:members=40`", stepOf("lorenz96-classic", "enkf:members=40")},
	{"A step of `lorenz96-classic`, `letkf:members=7,radius=4`", stepOf("lorenz96-classic", "letkf:members=7,radius=4")},
}

func normals(rows, cols int) linalg.Matrix {
	m := linalg.New(rows, cols)
	random.New(1, "operands").Normals(m.Data)
	return m
}

func onVectors(operation func(x, y []float64)) func() func() {
	return func() func() {
		both := normals(2, 1000)
		return func() { operation(both.Row(0), both.Row(1)) }
	}
}

func stepOf(preset, filter string) func() func() {
	return func() func() {
		s, err := newJob(preset, filter).start()
		return func() {
			if err == nil {
				err = s.Step()
			}
			if err != nil {
				panic(err)
			}
		}
	}
}

func runWorkloads() {
	for _, w := range workloads {
		for range simd.Each {
			run := w.prepare()
			run() // makes the scratch space
			mark()
			run()
			mark()
		}
	}
}

// countInstructions reads qemu's log, which lists each block of code once, after "IN:",
// and has a line "Trace" whenever one runs. It returns a count for each pair of marks.
func countInstructions(log io.Reader) ([]int, error) {
	var counts []int
	sizes, block, marked := map[string]int{}, "", false
	lines := bufio.NewScanner(log)
	for lines.Scan() {
		switch line := lines.Text(); {
		case strings.HasPrefix(line, "IN:"):
			block = ""
		case strings.HasPrefix(line, "0x"):
			if block == "" {
				address, _, _ := strings.Cut(line, ":")
				block = strings.TrimLeft(address, "0x")
				sizes[block] = 0
			}
			sizes[block]++
		case strings.HasSuffix(line, "] main.mark"):
			marked = !marked
			if marked {
				counts = append(counts, 0)
			}
		case marked && strings.HasPrefix(line, "Trace 0:") && !scheduling(line):
			_, rest, _ := strings.Cut(line, "/")
			address, _, _ := strings.Cut(rest, "/")
			size, known := sizes[strings.TrimLeft(address, "0")]
			if !known {
				return nil, fmt.Errorf("qemu ran a block that it had not listed: %s", line)
			}
			counts[len(counts)-1] += size
		}
	}
	return counts, lines.Err()
}

// scheduling tells a block of Go's runtime, other than a copy or a clearing. So slow a
// run is often interrupted, and that is no part of the work.
func scheduling(line string) bool {
	_, function, _ := strings.Cut(line, "] ")
	return slices.ContainsFunc([]string{"runtime.", "internal/runtime/", "gogo"}, func(start string) bool {
		return strings.HasPrefix(function, start) && !strings.HasPrefix(function, "runtime.mem")
	})
}

func (b *bench) arm() (*table, error) {
	qemu, err := exec.LookPath("qemu-aarch64")
	if err != nil {
		return nil, fmt.Errorf("%w; Debian has it in qemu-user", err)
	}
	binary := filepath.Join(b.current.built, "bench-arm64")
	if err := b.current.goCommand([]string{"GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0"}, "build", "-o", binary, "./tools/bench"); err != nil {
		return nil, err
	}
	command := exec.Command(qemu, "-d", "in_asm,exec,nochain", "-D", "/dev/stdout", binary)
	command.Env = []string{tracedVariable + "=1", "GOMAXPROCS=1", "GOGC=off", "GODEBUG=asyncpreemptoff=1"}
	command.Stderr = os.Stderr
	log, err := command.StdoutPipe()
	if err == nil {
		err = command.Start()
	}
	if err != nil {
		return nil, err
	}
	counts, err := countInstructions(log)
	if err != nil {
		return nil, errors.Join(err, command.Process.Kill())
	}
	if err := command.Wait(); err != nil {
		return nil, err
	}
	if len(counts) != 2*len(workloads) {
		return nil, fmt.Errorf("qemu's log has %d marked stretches, not %d", len(counts), 2*len(workloads))
	}
	t := newTable("Instructions executed on arm64", "Work", "Portable", "NEON", "Share", "Target")
	for i, w := range workloads {
		portable, neon := counts[2*i], counts[2*i+1]
		share := 100 * float64(neon) / float64(portable)
		t.add(w.name, fmt.Sprint(portable), fmt.Sprint(neon), fmt.Sprintf("%.0f%%", share), verdict(3*neon <= portable, "≤ ⅓"))
	}
	return t, nil
}
