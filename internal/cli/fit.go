package cli

import (
	"context"
	"fmt"
	"regexp"
	"runtime"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/fit"
	"github.com/filterscope/filterscope/internal/param"
)

var fitCommand = command{"fit", "PRESET|FILE --fit KEY... [flags]", "Find the settings that make the readings most likely, and check the model", func(flags *pflag.FlagSet) action {
	keys := flags.StringSlice("fit", nil, "fit these settings: `KEY` or KEY=LOW:HIGH, as in observations.variance (repeatable; with none, only check the model)")
	changes := addExperimentFlags(flags)
	mostRuns := flags.Int("max-runs", fit.DefaultRuns, "stop after `N` runs of the filter")
	asJSON := flags.Bool("json", false, "print the estimates, profiles and innovations as JSON")
	return func(ctx context.Context, c *console, args []string) error {
		if *mostRuns < 1 {
			return param.Errorf("--max-runs", "use a whole number from 1")
		}
		options := fit.Options{Keys: *keys, MostRuns: *mostRuns}
		if len(*keys) > 0 && len(args) > 1 {
			options.Keys, args = append(options.Keys, args[1:]...), args[:1] // as in --fit Q R
		}
		e, err := changes.resolve(ctx, c, args)
		if err != nil {
			return err
		}
		options.Filter = filterNamedIn(options.Keys)
		result, err := runFit(ctx, c, e, options, float64(changes.memory))
		if err != nil {
			return err
		}
		if len(e.Filters) > 1 {
			result.Notes = append(result.Notes, fmt.Sprintf("The likelihood is that of %s. To use another filter, give it with --filter.", result.Filter))
		}
		printNotes(c, result.Notes)
		if *asJSON {
			printNotes(c, result.Warnings)
			return c.json(result)
		}
		printFit(c, result)
		if len(options.Keys) == 0 {
			printTunables(c, e.Tunables(options.Filter))
		}
		return nil
	}
}}

var filterKey = regexp.MustCompile(`^\s*filters\.(\d+)\.`)

// filterNamedIn is the filter whose own setting is to be fitted, or else the first.
func filterNamedIn(keys []string) int {
	for _, key := range keys {
		match := filterKey.FindStringSubmatch(key)
		if match != nil {
			index, _ := strconv.Atoi(match[1]) // one out of range is refused as no filter's
			return index
		}
	}
	return 0
}

func runFit(ctx context.Context, c *console, e *experiment.Experiment, options fit.Options, memory float64) (*fit.Result, error) {
	bar := c.progress("Fitting")
	defer bar.clear()
	options.Progress = func(p fit.Progress) {
		stage := "searching"
		if p.Profile != "" {
			stage = "profile of " + p.Profile
		}
		bar.show(p.Done, fmt.Sprintf("%d runs, %s", p.Runs, stage))
	}
	if e.Model.Name != "program" { // a program has its own number of workers
		options.Workers = int(max(1, min(float64(runtime.GOMAXPROCS(0)), memory/e.Cost().Bytes/2)))
	}
	problem, err := fit.New(e, options)
	if err != nil {
		return nil, err
	}
	bytes := problem.Bytes()
	if bytes > memory {
		return nil, param.Errorf("--max-memory", "the fit keeps every reading, and needs about %s; shorten the run, or raise the limit", experiment.FormatBytes(bytes))
	}
	return problem.Run(ctx)
}

func printTunables(c *console, tunables []experiment.Tunable) {
	rows := [][]string{{"--fit takes", "", "now"}}
	for _, t := range tunables {
		if strings.HasSuffix(t.Key, "."+t.Label) {
			t.Label = ""
		}
		rows = append(rows, []string{t.Key, t.Label, fmt.Sprintf("%.6g", t.Value)})
	}
	fmt.Fprintln(c.out)
	c.table(rows, 2)
}
