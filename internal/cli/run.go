package cli

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
)

var runCommand = command{"run", "PRESET|FILE [flags]", "Run an experiment and print each filter's scores", func(flags *pflag.FlagSet) action {
	changes := addExperimentFlags(flags)
	asJSON := flags.Bool("json", false, "print the resolved experiment and all scores as JSON")
	out := flags.String("out", "", "write the time series as CSV, the scores and the resolved experiment to `DIR`")
	netCDF := flags.Bool("netcdf", false, "with --out, also write the truth, estimates, spread and observations to run.nc")
	return func(ctx context.Context, c *console, args []string) error {
		if *netCDF && *out == "" {
			return param.Errorf("--netcdf", "name the folder for run.nc with --out DIR")
		}
		e, err := changes.resolve(ctx, c, args)
		if err != nil {
			return err
		}
		results, err := runExperiment(ctx, c, e, *out, *netCDF)
		if err != nil {
			return err
		}
		if *asJSON {
			return c.json(results)
		}
		printResults(c, results)
		return nil
	}
}}

func runExperiment(ctx context.Context, c *console, e *experiment.Experiment, out string, netCDF bool) (*sim.Results, error) {
	if len(e.Labels()) == 0 && out == "" {
		return nil, param.Errorf("filters", "there is no filter to score; add one, as with --filter enkf")
	}
	notes := e.Notes()
	printNotes(c, notes)
	folder, err := newRunFolder(out, e, netCDF)
	if err != nil {
		return nil, err
	}
	defer folder.discard()
	stale := folder.staleNotes()
	printNotes(c, stale)
	notes = append(notes, stale...)
	bar := c.progress("Running")
	defer bar.clear()
	results, err := sim.Run(ctx, e, func(s *sim.Simulation) error {
		bar.show(float64(s.Steps())/float64(max(e.Steps(), 1)), "")
		return folder.record(s)
	})
	if err != nil {
		return nil, err
	}
	bar.clear()
	printNotes(c, results.Notes)
	results.Notes = append(notes, results.Notes...)
	results.Experiment = results.Experiment.WithLaunch()
	return results, folder.finish(results)
}

func printNotes(c *console, notes []string) {
	for _, note := range notes {
		fmt.Fprintln(c.err, note)
	}
}

var scoreColumns = []struct {
	name   string
	digits int
	read   func(sim.Result) *float64
}{
	{"rmse", 4, func(r sim.Result) *float64 { return r.RMSE }},
	{"rmse_analysis", 4, func(r sim.Result) *float64 { return r.RMSEAnalysis }},
	{"rmse_smoothed", 4, func(r sim.Result) *float64 { return r.RMSESmoothed }},
	{"spread", 4, func(r sim.Result) *float64 { return r.Spread }},
	{"crps", 4, func(r sim.Result) *float64 { return r.CRPS }},
	{"mean_error", 4, func(r sim.Result) *float64 { return r.MeanError }},
	{"cov_error", 4, func(r sim.Result) *float64 { return r.CovError }},
	{"innovation", 4, func(r sim.Result) *float64 { return r.Innovation }},
	{"log_likelihood", 7, func(r sim.Result) *float64 { return r.LogLikelihood }},
	{"ess", 2, func(r sim.Result) *float64 { return r.ESS }},
	{"mean_rank", 3, func(r sim.Result) *float64 { return r.Rank }},
	{"seconds", 3, func(r sim.Result) *float64 { return &r.Seconds }},
}

// printResults leaves out the scores that no filter has. With a truth, it also
// leaves out the two that stand in for the error where there is none.
func printResults(c *console, results *sim.Results) {
	all := slices.Clip(results.Filters)
	if results.Reference != nil {
		all = append(all, *results.Reference)
	}
	rows := [][]string{{"filter", "status"}}
	for _, result := range all {
		rows = append(rows, []string{result.Label, result.Health.State})
	}
	for _, column := range scoreColumns {
		standIn := column.name == "innovation" || column.name == "log_likelihood"
		if standIn && results.Experiment.HasTruth() || !slices.ContainsFunc(all, func(r sim.Result) bool { return column.read(r) != nil }) {
			continue
		}
		rows[0] = append(rows[0], column.name)
		for i, result := range all {
			rows[i+1] = append(rows[i+1], formatScore(column.read(result), column.digits))
		}
	}
	c.table(rows, 2)
	for _, result := range all {
		if result.Status == score.StateFailed {
			fmt.Fprintf(c.out, "\n%s failed at t = %.6g: %s.\n", result.Label, *result.FailedAt, result.Failure)
		}
	}
}

func formatScore(value *float64, digits int) string {
	switch {
	case value == nil:
		return "-"
	case *value >= 100 && *value < 1e7 && digits < 7:
		return strconv.FormatFloat(*value, 'f', 0, 64)
	}
	return fmt.Sprintf("%#.*g", digits, *value)
}
