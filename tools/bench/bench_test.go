package main

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/models"
)

func TestParseBaseline(t *testing.T) {
	text := "a warning\n"
	for i, c := range benchmarks {
		text += fmt.Sprintf("%-14s %6.2f s  %v\n", c.name, float64(i+1)/2, c.job)
	}
	if got, err := parseBaseline(text); err != nil || !slices.Equal(got, []float64{0.5, 1, 1.5, 2, 2.5, 3}) {
		t.Errorf("read %v, %v", got, err)
	}
	for _, c := range []struct{ old, new, complaint string }{
		{"qg-dlr", "qg", "no line for qg-dlr"},
		{"1.50", "0.00", `"0.00" for the seconds of lorenz96-dlr`},
		{"rank=32", "rank=16", "the baseline's qg-dlr is"},
	} {
		if _, err := parseBaseline(strings.Replace(text, c.old, c.new, 1)); err == nil || !strings.Contains(err.Error(), c.complaint) {
			t.Errorf("with %s for %s: %v", c.new, c.old, err)
		}
	}
}

func TestTableMarksMissedTargets(t *testing.T) {
	figures := newTable("Title", "Name", "Target")
	figures.add("fast", atLeast(5, 5, "×"))
	figures.add("slow", atLeast(4.99, 5, "×"))
	figures.add("large", atMost(501, 500, " MB"))
	var got strings.Builder
	figures.write(&got)
	const want = "\n### Title\n\n| Name | Target |\n|---|---|\n| fast | ≥ 5×: met |\n| slow | ≥ 5×: **missed** |\n| large | ≤ 500 MB: **missed** |\n"
	if got.String() != want {
		t.Errorf("got %q", got.String())
	}
}

func TestBenchmarksStepWithoutAllocating(t *testing.T) {
	for _, c := range benchmarks {
		if use, err := measureHeap(c.job, 3); err != nil || use.allocations != 0 || use.held <= 0 {
			t.Errorf("%s: %+v, %v", c.name, use, err)
		}
	}
}

func TestShortcutIsComparedWithTheDirectPath(t *testing.T) {
	const members, rank = 300, 4
	expanded, few, err := forecastQG(models.Quadratic, members, rank, 2)
	if err != nil || few != (rank+1)*(rank+2)/2 {
		t.Fatalf("%d drift evaluations, %v", few, err)
	}
	for steps, agrees := range map[int]bool{2: true, 3: false} {
		direct, many, err := forecastQG(models.General, members, rank, steps)
		if err != nil || many != members {
			t.Fatalf("%d drift evaluations, %v", many, err)
		}
		if gap := disagreement(expanded, direct); gap < 1e-8 != agrees {
			t.Errorf("%d steps differ from 2 by %g", steps, gap)
		}
	}
}

func TestUpdateReplacesOnlyTheFigures(t *testing.T) {
	for _, r := range []region{timedRegion, armRegion} {
		if _, _, err := r.readPage("../../docs/performance.md"); err != nil {
			t.Error(err)
		}
	}
	startMark, endMark := timedRegion.marks()
	unmarked := "head\n" + endMark + startMark
	for old, want := range map[string]string{
		"head\n" + startMark + "old\n" + endMark + "foot\n": "head\n" + startMark + "new\n" + endMark + "foot\n",
		unmarked: unmarked,
	} {
		path := filepath.Join(t.TempDir(), "page.md")
		if err := os.WriteFile(path, []byte(old), 0o644); err != nil {
			t.Fatal(err)
		}
		err := timedRegion.updatePage(path, "new\n")
		if got, _ := os.ReadFile(path); string(got) != want || (err != nil) != (old == unmarked) {
			t.Errorf("%q became %q, %v", old, got, err)
		}
	}
}

func TestInstructionsAreCountedBetweenMarksOnTheMainThread(t *testing.T) {
	const (
		listing = "IN: main.work\n0x00084710:  f81f0ffe  str x30\n0x00084714:  f81f83fd  stur x29\n0x00084718:  d65f03c0  ret\n\n"
		work    = "Trace 0: 0x7f00 [0000000001009331/0000000000084710/00000001/00080200] main.work\n"
		marked  = "Trace 0: 0x7f40 [0000000001009331/0000000000084700/00000001/00080200] main.mark\n"
	)
	foreign := strings.Replace(work, "Trace 0", "Trace 1", 1) + strings.Replace(work, "main.work", "runtime.schedule", 1)
	log := listing + work + marked + work + foreign + work + marked + work + marked + work + marked
	if got, err := countInstructions(strings.NewReader(log)); err != nil || !slices.Equal(got, []int{6, 3}) {
		t.Errorf("counted %v, %v", got, err)
	}
	if _, err := countInstructions(strings.NewReader(marked + work)); err == nil {
		t.Error("a block of unknown size was counted")
	}
}

func TestTheFastestLineOfABenchmarkCounts(t *testing.T) {
	if got, err := leastSeconds("BenchmarkA 4 2500 ns/op 7.1 GFLOP/s\nBenchmarkA 4 2000 ns/op\nBenchmarkA 4 3000 ns/op\n"); err != nil || got != 2e-6 {
		t.Errorf("read %v, %v", got, err)
	}
	if _, err := leastSeconds("PASS\n"); err == nil {
		t.Error("a run of no benchmark gave a timing")
	}
}
