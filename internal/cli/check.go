package cli

import (
	"context"
	"fmt"
	"io"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/examples"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/program"
)

var checkCommand = command{"check", "FILE [flags]", "Try the program that an experiment file starts, and say what is wrong with it", func(flags *pflag.FlagSet) action {
	changes := addSettingFlags(flags)
	return func(ctx context.Context, c *console, args []string) error {
		if len(args) == 0 {
			return param.Errorf("", "name the experiment file whose program is to be tried")
		}
		e, err := changes.resolve(ctx, c, args)
		if err != nil {
			return err
		}
		if e.Program() == nil {
			return param.Errorf("model", "%s is a sound experiment, but its model is no program, so there is nothing to try", args[0])
		}
		printNotes(c, e.Notes())
		faults := 0
		trial := program.Trial{
			Params: e.Model.Params, Prior: e.NewPrior(), Bounds: e.Actual.Shape.Bounds,
			T: e.StartTime(), Dt: e.Dt, Steps: e.Steps(), Seed: e.Seed,
		}
		e.Program().Check(ctx, trial, func(finding program.Finding) {
			fmt.Fprintf(c.out, "%-5s  %s\n", finding.Verdict, finding.Text)
			if finding.Verdict == program.Fails {
				faults++
			}
		})
		if err := ctx.Err(); err != nil {
			return err
		}
		if faults > 0 {
			return fmt.Errorf("faults in the program: %d", faults)
		}
		fmt.Fprintln(c.out, "\nThe program is ready to use.")
		return nil
	}
}}

var helperCommand = command{"helper", "> filterscope.py", "Print the Python helper, which makes a program of a model in NumPy", func(*pflag.FlagSet) action {
	return func(_ context.Context, c *console, args []string) error {
		if err := noArguments(args); err != nil {
			return err
		}
		_, err := io.WriteString(c.out, examples.PythonHelper)
		return err
	}
}}
