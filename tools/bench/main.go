// Command bench measures Filterscope against its speed and memory targets, and
// prints the figures of docs/performance.md as Markdown. Run it inside the module:
//
//	go run ./tools/bench [--baseline filters.py | --arm] [--update docs/performance.md]
package main

import (
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/linalg/simd"
)

// bench holds what all the measurements share.
type bench struct {
	out                       io.Writer
	current, released         tree
	python, baseline, against string
	rounds                    int
	region                    region
}

type section struct {
	name    string
	measure func(*bench) (*table, error)
}

var sections = []section{
	{"release", (*bench).release},
	{"filters", (*bench).againstBaseline},
	{"cores", (*bench).cores},
	{"scaling", (*bench).scaling},
	{"products", (*bench).products},
	{"portable", (*bench).portable},
}

func main() {
	if os.Getenv(tracedVariable) != "" {
		runWorkloads()
		return
	}
	b := &bench{out: os.Stdout, region: timedRegion}
	pflag.StringVar(&b.against, "against", releasedCommit, "the `commit` that the tables release and portable compare this tree with")
	arm := pflag.Bool("arm", false, "time nothing, and count the NEON kernels' instructions under qemu-aarch64")
	pflag.StringVar(&b.baseline, "baseline", "", "the NumPy baseline `script`; without it, the filters' seconds stand alone")
	pflag.StringVar(&b.python, "python", "python3", "a Python `interpreter` with NumPy on OpenBLAS, and SciPy for the baseline")
	pflag.IntVar(&b.rounds, "rounds", 5, "how often to take each timing; the fastest counts")
	only := pflag.String("only", "", "measure one `table`: release, filters, cores, scaling, products or portable")
	page := pflag.String("update", "", "also write all the tables into this Markdown `page`, in place of its old ones")
	pflag.Parse()
	chosen := slices.DeleteFunc(slices.Clone(sections), func(s section) bool { return *only != "" && s.name != *only })
	if *arm {
		chosen, b.region = []section{{"arm", (*bench).arm}}, armRegion
	}
	if len(chosen) == 0 || b.rounds < 1 || pflag.NArg() > 0 || *only != "" && (*page != "" || *arm) {
		fmt.Fprintln(os.Stderr, "bench: it takes only these flags, with at least one round, and --only without --update or --arm:")
		pflag.PrintDefaults()
		os.Exit(2)
	}
	if err := b.publish(chosen, *page); err != nil {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// publish prints the tables, and puts them into the page if there is one.
func (b *bench) publish(chosen []section, page string) error {
	if page == "" {
		return b.report(chosen)
	}
	if _, _, err := b.region.readPage(page); err != nil { // before minutes of measuring
		return err
	}
	var figures strings.Builder
	b.out = io.MultiWriter(b.out, &figures)
	if err := b.report(chosen); err != nil {
		return err
	}
	return b.region.updatePage(page, figures.String())
}

func (b *bench) report(chosen []section) error {
	dir, err := os.MkdirTemp("", "filterscope-bench")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	if err := b.prepare(dir, chosen); err != nil {
		return err
	}
	for _, s := range chosen {
		t, err := s.measure(b)
		if err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
		t.write(b.out)
	}
	return nil
}

// prepare finds the trees that the sections need, and says where the timings are taken.
func (b *bench) prepare(scratch string, chosen []section) (err error) {
	b.current, err = workingTree(scratch)
	if err != nil || b.region == armRegion {
		return err
	}
	if slices.ContainsFunc(chosen, func(s section) bool { return s.name == "release" || s.name == "portable" }) {
		b.released, err = b.current.checkOut(b.against)
		if err != nil {
			return err
		}
	}
	fmt.Fprintf(b.out, "%s. Each timing is the fastest of %d.\n", hardware(), b.rounds)
	return b.current.build()
}

// fastest takes the timings in turn, round after round, so that a busy period of
// the machine falls on all alike. It returns the least of each.
func (b *bench) fastest(timings ...func() (float64, error)) ([]float64, error) {
	best := slices.Repeat([]float64{math.Inf(1)}, len(timings))
	for range b.rounds {
		for i, timing := range timings {
			seconds, err := timing()
			if err != nil {
				return nil, err
			}
			best[i] = min(best[i], seconds)
		}
	}
	return best, nil
}

// output runs a command with more environment variables. An error quotes its complaint.
func output(command *exec.Cmd, environment ...string) ([]byte, error) {
	command.Env = append(os.Environ(), environment...)
	text, err := command.Output()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		err = fmt.Errorf("%s: %w: %s", filepath.Base(command.Path), err, strings.TrimSpace(string(exit.Stderr)))
	}
	return text, err
}

func hardware() string {
	processor := "An unnamed processor"
	info, _ := os.ReadFile("/proc/cpuinfo") // only Linux has it
	for line := range strings.Lines(string(info)) {
		if key, name, _ := strings.Cut(line, ":"); strings.TrimSpace(key) == "model name" {
			processor = strings.TrimSpace(name)
		}
	}
	return fmt.Sprintf("%s, %d cores, %v kernels, %s/%s, %s", processor, runtime.NumCPU(), simd.Active, runtime.GOOS, runtime.GOARCH, runtime.Version())
}
