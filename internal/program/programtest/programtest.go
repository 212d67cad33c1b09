// Package programtest lets a test binary stand in for a user's program, sound or faulty,
// so that tests need no Python. It shares no code with the other side of the protocol.
package programtest

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"os/exec"
	"os/signal"
	"slices"
	"strconv"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/program"
	"github.com/filterscope/filterscope/internal/program/process"
)

const mark = "-as-a-program"

// Ring describes Lorenz-96 as the preset lorenz96-classic has it. Any other description gets
// a decay at the rate of its first parameter.
var Ring = `{"filterscope": 1, "size": 40, "geometry": "ring", "params": [{"name": "forcing", "default": 8, "min": 0, "max": 16}],` +
	`"prior_mean": [1` + strings.Repeat(", 0", 39) + `], "prior_variance": 0.001}`

// Model is the model of an experiment file, as JSON. The fault, if there is one, is one of those in serve.
// Each process adds its id to the file pids, in the folder where it runs.
func Model(greeting, fault string) string {
	self, _ := os.Executable()
	text, _ := json.Marshal(map[string]any{"name": "program", "command": []string{self, mark, greeting, fault}})
	return string(text)
}

// Open does with the text of an experiment file what the command line does, in a folder of its own. The program is called mine.
func Open(t testing.TB, text string) (*experiment.Experiment, error) {
	t.Helper()
	doc, err := experiment.Parse([]byte(text))
	if err != nil {
		t.Fatal(err)
	}
	name, launch, err := doc.TakeLaunch(t.TempDir() + "/mine.yaml")
	if err != nil {
		return nil, err
	}
	p, err := program.Open(t.Context(), name, *launch, process.Start)
	if err != nil {
		return nil, err
	}
	t.Cleanup(p.Close)
	return experiment.Resolve(doc, experiment.Options{Limits: experiment.Limits{Programs: []*program.Program{p}}})
}

// Started lists the processes that have run in a folder.
func Started(dir string) (pids []int) {
	text, _ := os.ReadFile(dir + "/pids")
	for word := range strings.FieldsSeq(string(text)) {
		pid, _ := strconv.Atoi(word)
		pids = append(pids, pid)
	}
	return pids
}

// Running lists those of them that have not ended. It finds none where there is no /proc.
func Running(dir string) []int {
	return slices.DeleteFunc(Started(dir), func(pid int) bool {
		status, err := os.ReadFile(fmt.Sprintf("/proc/%d/stat", pid))
		return err != nil || strings.Contains(string(status), ") Z ")
	})
}

// Hung is the latest process to hang there, or 0.
func Hung(dir string) int {
	text, _ := os.ReadFile(dir + "/hung")
	pid, _ := strconv.Atoi(string(text))
	return pid
}

// Await fails the test unless the condition comes true.
func Await(t testing.TB, what string, condition func() bool) {
	t.Helper()
	for began := time.Now(); !condition(); time.Sleep(5 * time.Millisecond) {
		if time.Since(began) > 30*time.Second {
			t.Fatalf("still waiting for %s", what)
		}
	}
}

func init() {
	if len(os.Args) == 4 && os.Args[1] == mark {
		if pids, err := os.OpenFile("pids", os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666); err == nil {
			fmt.Fprintln(pids, os.Getpid())
		}
		serve(os.Args[2], os.Args[3])
		os.Exit(0)
	}
}

func serve(greeting, fault string) {
	var described struct {
		Size   int
		Shape  []int
		Params []any
	}
	_ = json.Unmarshal([]byte(greeting), &described) // a bad one is sent all the same
	d := cmp.Or(described.Size, 1)
	for _, length := range described.Shape {
		d *= length
	}
	switch fault {
	case "banner":
		fmt.Println("Welcome")
	case "stubborn":
		signal.Ignore(syscall.SIGTERM)
		time.Sleep(time.Hour)
	case "with a child":
		_ = exec.Command(os.Args[0], mark, "", "stubborn").Start()
		for len(Started(".")) < 2 {
			time.Sleep(time.Millisecond)
		}
	}
	fmt.Println(greeting)
	in, out := bufio.NewReader(os.Stdin), bufio.NewWriter(os.Stdout)
	put := func(value any) { _ = binary.Write(out, binary.LittleEndian, value) }
	for call := 1; ; call++ {
		var n int64
		head := make([]float64, 2+len(described.Params))
		if cmp.Or(binary.Read(in, binary.LittleEndian, &n), binary.Read(in, binary.LittleEndian, head)) != nil {
			return
		}
		t, dt, rate, count := head[0], head[1], append(head, 1)[2], n*int64(d)
		switch {
		case fault == "crash" && n > 1 && t > 0, fault == "crash at 13" && rate == 13:
			fmt.Fprintf(os.Stderr, "%s\x1bthe solver gave up\n", strings.Repeat("chatter\n", 20000))
			os.Exit(3)
		case fault == "hang", fault == "hang at 13" && rate == 13:
			fmt.Fprintln(os.Stderr, "thinking")
			_ = os.WriteFile("hung", fmt.Append(nil, os.Getpid()), 0o666)
			time.Sleep(time.Hour)
		case fault == "print":
			fmt.Println("t =", t)
		case fault == "one short":
			count--
		case fault == "fixed step":
			dt = 0.05
		}
		put(count)
		// Each state is answered as it comes, which fills the pipe before a large batch is sent.
		for j := range n {
			x := make([]float64, d)
			_ = binary.Read(in, binary.LittleEndian, x)
			if greeting == Ring {
				x = lorenz96(x, dt, rate)
			} else {
				x = plus(x, math.Expm1(-rate*dt), x)
			}
			x[0] += map[string]float64{"nan": math.NaN(), "random": rand.Float64(), "memory": float64(call), "batch": float64(j), "pid": 1 / float64(os.Getpid())}[fault]
			if fault == "float32" {
				put(make([]float32, d))
			} else {
				put(x)
			}
		}
		if fault == "print within" {
			out.WriteString("done\n")
		}
		put(count)
		out.Flush()
	}
}

func plus(x []float64, weight float64, y []float64) []float64 {
	sum := slices.Clone(x)
	for i := range sum {
		sum[i] += weight * y[i]
	}
	return sum
}

func lorenz96(x []float64, dt, forcing float64) []float64 {
	d := len(x)
	drift := func(x []float64) []float64 {
		slope := make([]float64, d)
		for i := range slope {
			slope[i] = (x[(i+1)%d]-x[(i+d-2)%d])*x[(i+d-1)%d] - x[i] + forcing
		}
		return slope
	}
	k1 := drift(x)
	k2 := drift(plus(x, dt/2, k1))
	k3 := drift(plus(x, dt/2, k2))
	k4 := drift(plus(x, dt, k3))
	return plus(plus(x, dt/6, plus(k1, 1, k4)), dt/3, plus(k2, 1, k3))
}
