// Command frontier looks after the frontier studies. Run it from the project's root:
//
//	go run ./tools/frontier tune [STUDY...]   # tunes the filters, and writes the settings into the studies' files
//	go run ./tools/frontier draw DIR          # writes the manual's figure and table from a sweep's folder
package main

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"
	"slices"
	"sync"
)

// problem says how one study is tuned. Its experiment is in its file.
type problem struct {
	study, title string
	budgets      []int // model runs in a step, ascending
	// localUpTo is the largest budget at which filters may localise: the cost grows with its cube.
	localUpTo int
	seeds     int // counting up from firstSeed
	// Every filter's search starts from this inflation and radius.
	inflation, radius float64
}

// firstSeed is past the seeds that the studies score, at either size.
const firstSeed = 1001

var problems = []problem{
	{study: "frontier-lorenz96", title: "Lorenz-96", budgets: []int{4, 8, 16, 32}, localUpTo: 32, seeds: 4, inflation: 1.1, radius: 2},
	{study: "frontier-qg", title: "Gentle ocean", budgets: []int{8, 16, 32, 128}, localUpTo: 32, seeds: 1, inflation: 1, radius: 6},
	{study: "frontier-qg-turbulent", title: "Turbulent ocean", budgets: []int{6, 12, 24}, localUpTo: 24, seeds: 1, inflation: 1.1, radius: 1.5},
}

// marker starts the part of a study's file that this command writes.
const marker = "# From here on, the file is written by: go run ./tools/frontier tune\n"

func main() {
	log.SetFlags(0)
	var err error
	switch args := os.Args[1:]; {
	case len(args) > 0 && args[0] == "tune":
		err = tune(args[1:])
	case len(args) == 2 && args[0] == "draw":
		err = draw(args[1])
	default:
		err = errors.New("usage: frontier tune [STUDY...], or frontier draw DIR")
	}
	if err != nil {
		log.Fatal(err)
	}
}

// tune tunes the named studies, or all.
func tune(names []string) error {
	for _, name := range names {
		if !slices.ContainsFunc(problems, func(p problem) bool { return p.study == name }) {
			return fmt.Errorf("%s is not one of the frontier studies", name)
		}
	}
	for _, p := range problems {
		if len(names) > 0 && !slices.Contains(names, p.study) {
			continue
		}
		if err := p.rewrite(context.Background(), filepath.Join("internal", "study", "builtin", p.study+".yaml")); err != nil {
			return err
		}
	}
	return nil
}

// rewrite tunes the study in a file, and replaces the file's axis.
func (p problem) rewrite(ctx context.Context, path string) error {
	file, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	head, _, _ := bytes.Cut(file, []byte(marker))
	bench, err := newBench(ctx, head, p.seeds)
	if err != nil {
		return err
	}
	lines := make([][]string, len(rivals)) // by rival and budget
	var searches sync.WaitGroup
	for i, rival := range rivals {
		searches.Go(func() { lines[i] = p.tuneAtEachBudget(newSearch(rival, p, bench.score)) })
	}
	searches.Wait()
	if err := context.Cause(bench.ctx); err != nil {
		return err
	}
	axis := bytes.NewBufferString(marker + "vary:\n  - budget:\n")
	for b, budget := range p.budgets {
		fmt.Fprintf(axis, "      %d:\n", budget)
		for i := range rivals {
			fmt.Fprintf(axis, "        filters.%d: %s\n", i, lines[i][b])
		}
	}
	return os.WriteFile(path, slices.Concat(head, axis.Bytes()), 0o644)
}

// tuneAtEachBudget gives the filter for each budget, as the study's file spells it.
func (p problem) tuneAtEachBudget(s *search) []string {
	var lines []string
	for _, budget := range p.budgets {
		line := "null"
		best, found := s.tune(budget, budget <= p.localUpTo)
		if found {
			line = fmt.Sprintf("%s # %.4g, the best of %d", best.filter, best.score, best.tried)
		}
		log.Printf("%s, budget %d: %s", p.study, budget, line)
		lines = append(lines, line)
	}
	return lines
}
