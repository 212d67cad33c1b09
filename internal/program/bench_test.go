//go:build unix

package program_test

import (
	"fmt"
	"path/filepath"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/testtool"
)

const timedSize = 10000

// timedModel starts testdata/timed.py.
func timedModel(b *testing.B, launcher string, workers int, params string) models.Model {
	script, _ := filepath.Abs("testdata/timed.py")
	examples, _ := filepath.Abs("../../examples/program")
	b.Setenv("PYTHONPATH", examples)
	e := open(b, fmt.Sprintf("{command: [%s%q, -B, %q], workers: %d, params: %s}", launcher, testtool.Python(b, "numpy"), script, workers, params), "seed: 1")
	model := e.Actual.Model("")
	batchTime(b, model, linalg.New(timedSize, workers)) // starts the copies
	return model
}

// batchTime is in milliseconds, as all times here are.
func batchTime(b *testing.B, model models.Model, x linalg.Matrix) float64 {
	start := time.Now()
	if err := model.Advance(b.Context(), x, 0, 0.01, nil); err != nil {
		b.Fatal(err)
	}
	return 1000 * time.Since(start).Seconds()
}

func processorTime() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // the arguments are valid
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e6
}

func median(values []float64) float64 {
	slices.Sort(values)
	return values[len(values)/2]
}

// BenchmarkExchange reports what the exchange adds to the model's own time: on the
// clock, and in processor time of both sides together, which a busy machine disturbs less.
func BenchmarkExchange(b *testing.B) {
	for _, setting := range []struct {
		name, launcher   string
		states, substeps int
	}{
		{"16 states", "", 16, 1},
		{"4 states of 4 substeps", "", 4, 4},
		{"16 states through pipes", "env, FILTERSCOPE_SHARED=, ", 16, 1},
	} {
		b.Run(setting.name, func(b *testing.B) {
			model, x := timedModel(b, setting.launcher, 1, fmt.Sprintf("{substeps: %d}", setting.substeps)), linalg.New(timedSize, setting.states)
			var clock, processor, own []float64
			for b.Loop() {
				before := processorTime() + x.At(2, 0)
				whole := batchTime(b, model, x)
				spent := processorTime() + x.At(2, 0) - before
				clock, processor, own = append(clock, whole/x.At(0, 0)-1), append(processor, spent/x.At(1, 0)-1), append(own, x.At(1, 0))
			}
			b.ReportMetric(median(own), "model-ms")
			b.ReportMetric(100*median(clock), "%-on-clock")
			b.ReportMetric(100*median(processor), "%-of-processor")
		})
	}
}

// BenchmarkTwoWorkers times one worker and two in turn. The model that computes needs two idle cores.
func BenchmarkTwoWorkers(b *testing.B) {
	for _, slow := range [][2]string{{"computing", "{substeps: 20}"}, {"waiting", "{wait: 0.02}"}} {
		b.Run(slow[0], func(b *testing.B) {
			one, two, x := timedModel(b, "", 1, slow[1]), timedModel(b, "", 2, slow[1]), linalg.New(timedSize, 16)
			var alone, paired []float64
			for b.Loop() {
				alone, paired = append(alone, batchTime(b, one, x)), append(paired, batchTime(b, two, x))
			}
			b.ReportMetric(median(alone), "one-ms")
			b.ReportMetric(median(alone)/median(paired), "speed-up")
		})
	}
}
