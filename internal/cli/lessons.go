package cli

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/lesson"
	"github.com/filterscope/filterscope/internal/param"
)

var lessonsCommand = command{"lessons", "[NAME|FILE|DIR]... [flags]", "Check lessons: read them, run them and test what they claim", func(flags *pflag.FlagSet) action {
	seeds := flags.Int("other-seeds", 4, "also run with `N` other seeds, of which three quarters must agree")
	memory := byteSize(16 << 30)
	flags.Var(&memory, "max-memory", "refuse an experiment that would need more than this")
	var models modelFiles
	models.addFlag(flags, modelUsage)
	return func(ctx context.Context, c *console, args []string) error {
		if _, err := (param.Spec{Kind: param.Int, Max: 1000}).Check(*seeds); err != nil {
			return param.Under("--other-seeds", err)
		}
		if _, err := models.open(ctx, c, experiment.Limits{}); err != nil {
			return err
		}
		lessons, err := chooseLessons(args, experiment.Limits{Bytes: float64(memory), Programs: c.programs})
		if err != nil {
			return err
		}
		var all []lesson.Verdict
		for _, l := range lessons {
			fmt.Fprintf(c.out, "%s (%s)\n", l.Title, l.Name)
			verdicts, err := l.Check(ctx, *seeds)
			if ctx.Err() != nil {
				return ctx.Err()
			} else if err != nil {
				return fmt.Errorf("%s: %w", l.Name, err)
			}
			printVerdicts(c, verdicts)
			all = append(all, verdicts...)
		}
		total := len(all)
		if failed := len(slices.DeleteFunc(all, lesson.Verdict.Upheld)); failed > 0 {
			return fmt.Errorf("claims that do not hold: %d of %d", failed, total)
		}
		fmt.Fprintf(c.out, "Claims that hold: %d of %d.\n", total, total)
		return nil
	}
}}

func chooseLessons(args []string, limits experiment.Limits) (chosen []*lesson.Lesson, err error) {
	if len(args) == 0 {
		return lesson.BuiltIn().Lessons, nil
	}
	for _, arg := range args {
		if builtIn := lesson.BuiltIn().Find(arg); builtIn != nil {
			chosen = append(chosen, builtIn)
			continue
		}
		folder, err := lesson.Read(arg, limits)
		if err == nil {
			err = folder.Err()
		}
		if err != nil {
			return nil, err
		}
		chosen = append(chosen, folder.Lessons...)
	}
	return chosen, nil
}

func printVerdicts(c *console, verdicts []lesson.Verdict) {
	if len(verdicts) == 0 {
		fmt.Fprint(c.out, "  It reads well, and makes no claims.\n\n")
		return
	}
	rows := [][]string{{"", "step", "", "claim", "needs", "measured", "other seeds", "agree"}}
	for _, v := range verdicts {
		outcome, others := "ok", ""
		if !v.Upheld() {
			outcome = "FAILS"
		}
		if len(v.Others) > 0 {
			others = measuredValue(slices.Min(v.Others)) + " to " + measuredValue(slices.Max(v.Others))
		}
		rows = append(rows, []string{"", strconv.Itoa(v.Step), outcome, param.Describe(v.Says), v.Range(),
			measuredValue(v.Shown), others, fmt.Sprintf("%d/%d", v.Agreeing(), len(v.Others))})
	}
	c.table(rows, 4)
	fmt.Fprintln(c.out)
}

func measuredValue(x float64) string {
	if math.IsNaN(x) {
		return "none"
	}
	return strconv.FormatFloat(x, 'g', 3, 64)
}
