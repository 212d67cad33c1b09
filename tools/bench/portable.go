package main

import (
	"fmt"
	"os/exec"
	"path/filepath"
	"regexp"
	"strconv"
	"strings"
)

// platform is where the portable products run.
type platform struct {
	name     string
	target   []string // the go command's environment
	launcher []string
}

// platforms has WebAssembly if Node.js is there to run it.
func platforms() []platform {
	all := []platform{{name: "native"}}
	root, err := output(exec.Command("go", "env", "GOROOT"))
	if _, missing := exec.LookPath("node"); missing != nil || err != nil {
		return all
	}
	script := filepath.Join(strings.TrimSpace(string(root)), "lib", "wasm", "wasm_exec_node.js")
	return append(all, platform{"WebAssembly", []string{"GOOS=js", "GOARCH=wasm"}, []string{"node", script}})
}

var nanoseconds = regexp.MustCompile(`([\d.]+) ns/op`)

// productTimings builds a tree's BenchmarkProducts, and returns a timing for each shape.
func (p platform) productTimings(t tree) ([]func() (float64, error), error) {
	binary := filepath.Join(t.built, p.name+".test.exe")
	var timings []func() (float64, error)
	for _, s := range shapes {
		timings = append(timings, func() (float64, error) {
			words := append(append([]string{}, p.launcher...), binary, "-test.run=^$", "-test.cpu=1", "-test.count=5",
				fmt.Sprintf("-test.benchtime=%dx", s.calls()), fmt.Sprintf("-test.bench=Products/portable/^Mul$/^%dx%dx%d$", s.m, s.k, s.n))
			command := exec.Command(words[0], words[1:]...)
			command.Env = []string{} // WebAssembly has room for a few variables only
			text, err := command.Output()
			if err != nil {
				return 0, err
			}
			return leastSeconds(string(text))
		})
	}
	return timings, t.goCommand(p.target, "test", "-c", "-o", binary, "./internal/linalg")
}

// leastSeconds reads the output of a Go benchmark.
func leastSeconds(text string) (float64, error) {
	least := 0.0
	for _, match := range nanoseconds.FindAllStringSubmatch(text, -1) {
		value, err := strconv.ParseFloat(match[1], 64)
		if err == nil && (least == 0 || value < least) {
			least = value
		}
	}
	if least == 0 {
		return 0, fmt.Errorf("the benchmark printed no timing: %s", text)
	}
	return least / 1e9, nil
}

func (b *bench) portable() (*table, error) {
	t := newTable(fmt.Sprintf("Portable products against commit %.7s, in GFLOP/s", b.against), "m, k, n", "Build", "Before", "Now", "Speed-up", "Target")
	for _, p := range platforms() {
		before, err := p.productTimings(b.released)
		if err != nil {
			return nil, err
		}
		now, err := p.productTimings(b.current)
		if err != nil {
			return nil, err
		}
		for i, s := range shapes {
			seconds, err := b.fastest(before[i], now[i])
			if err != nil {
				return nil, err
			}
			ratio := seconds[0] / seconds[1]
			t.add(s.String(), p.name, s.rate(seconds[0]), s.rate(seconds[1]), fmt.Sprintf("%.2f×", ratio), atLeast(ratio, 1.5, "×"))
		}
	}
	return t, nil
}
