package cli

import (
	"context"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/study"
)

// sweepFlags are the flags that say what a study is, and how to run it.
type sweepFlags struct {
	*experimentFlags
	vary                   []string
	seeds, combine, scores string
	size, shard, out       string
	workers                int
	checkpointEvery        time.Duration
	dryRun, asJSON         bool
}

var sweepCommand = command{"sweep", "PRESET|FILE|STUDY [flags] --out DIR", "Run an experiment over a grid of settings and seeds, and draw the scores", func(flags *pflag.FlagSet) action {
	f := new(sweepFlags)
	flags.StringArrayVar(&f.vary, "vary", nil, "try each of these values: `KEY=V1,V2,...`, as in rank=4,8,16 (repeatable)")
	flags.StringVar(&f.seeds, "seeds", "", "run `N` seeds, counting up from --seed (default 5, or the study's own)")
	flags.StringVar(&f.out, "out", "", "keep the results in `DIR`; the same command resumes there")
	f.experimentFlags = addExperimentFlags(flags)
	flags.StringVar(&f.combine, "combine", "", "`HOW` several --vary combine: grid (the default) or separate, which varies one at a time")
	flags.StringVar(&f.scores, "scores", "", "the scores that the figures show: `NAME,...`, as in rmse,crps")
	flags.StringVar(&f.size, "size", string(study.Quick), "which `SIZE` of a study to run: quick or full")
	flags.StringVar(&f.shard, "shard", "", "run only part `I/N` of the study, with I from 1 to N")
	flags.IntVar(&f.workers, "workers", 0, "run `N` cells at once (default: one for each core)")
	flags.DurationVar(&f.checkpointEvery, "checkpoint-every", 0, "save unfinished cells every `TIME`, as in 30s or 10m (default: 1m, and more for a large cell)")
	flags.BoolVar(&f.dryRun, "dry-run", false, "check the study and estimate its time and memory, but run nothing")
	flags.BoolVar(&f.asJSON, "json", false, "print the medians and quartiles as JSON")
	return func(ctx context.Context, c *console, args []string) error {
		tasks, err := f.plan(ctx, c, args, flags)
		if err != nil {
			return err
		}
		if f.dryRun || f.size == string(study.Full) {
			if err := printEstimates(ctx, c, tasks); err != nil || f.dryRun {
				return err
			}
		}
		for _, task := range tasks {
			if err := task.run(ctx, c); err != nil {
				return err
			}
			if err := task.finish(c, f.asJSON); err != nil {
				return err
			}
		}
		return nil
	}
}}

// plan checks everything that the command would run, and writes nothing.
func (f *sweepFlags) plan(ctx context.Context, c *console, args []string, flags *pflag.FlagSet) (tasks []*sweepTask, err error) {
	var shard study.Shard
	switch {
	case len(args) == 0:
		return nil, param.Errorf("", "name a preset, an experiment file, a study file or a built-in study; filterscope list shows the names")
	case len(args) > 1:
		return nil, noArguments(args[1:])
	case f.out == "" && !f.dryRun:
		return nil, param.Errorf("--out", "name the folder for the results")
	case f.workers < 0:
		return nil, param.Errorf("--workers", "%d is not allowed; use 1 or more", f.workers)
	case flags.Changed("checkpoint-every") && f.checkpointEvery <= 0:
		return nil, param.Errorf("--checkpoint-every", "%s is not allowed; use a time such as 30s or 10m", f.checkpointEvery)
	case flags.Changed("shard"):
		shard, err = study.ParseShard(f.shard)
		if err != nil {
			return nil, param.Under("--shard", err)
		}
	}
	studies, err := readStudies(args[0], study.Size(f.size))
	if err != nil {
		return nil, err
	}
	pool := study.NewPool(f.workers, float64(f.memory))
	for _, s := range studies {
		if err := f.change(s, flags); err != nil {
			return nil, err
		}
		options, err := f.options(ctx, c, args[0], s.Experiment)
		if err != nil {
			return nil, err
		}
		task := &sweepTask{dir: f.out, shard: shard, pool: pool, checkpointEvery: f.checkpointEvery}
		task.plan, err = s.Plan(ctx, study.Options{Options: options})
		if err != nil {
			return nil, err
		}
		if len(studies) > 1 && f.out != "" {
			task.dir = filepath.Join(f.out, s.Name)
		}
		task.plan.Release, task.plan.Command = version, sweepLine(args[0], flags)
		if s.Name != "" {
			task.plan.Command = sweepLine(s.Name, flags)
		}
		if task.dir != "" {
			if err := study.Check(task.dir, task.plan); err != nil {
				return nil, err
			}
		}
		tasks = append(tasks, task)
	}
	if len(studies) > 1 && f.out != "" && study.Holds(f.out) {
		return nil, param.Errorf("", "%s holds a different study; choose another folder, or remove that one", f.out)
	}
	return tasks, nil
}

// readStudies gives the studies that an argument names.
func readStudies(arg string, size study.Size) (studies []*study.Study, err error) {
	if size != study.Quick && size != study.Full {
		return nil, param.Under("--size", param.Unknown("size", string(size), []string{string(study.Quick), string(study.Full)}))
	}
	names := experiment.PresetNames()
	for _, set := range study.Sets {
		names = append(append(names, set.Name), set.Studies...)
		for _, name := range set.Studies {
			if arg != name && arg != set.Name {
				continue
			}
			s, err := study.Builtin(name, size)
			if err != nil {
				return nil, err
			}
			studies = append(studies, s)
		}
	}
	if studies != nil {
		return studies, nil
	}
	if _, err := os.Stat(arg); err != nil && !strings.ContainsAny(arg, `./\`) && !slices.Contains(names, arg) {
		return nil, param.Unknown("preset or study", arg, names)
	}
	doc, err := readDocument(arg)
	switch {
	case err != nil:
		return nil, err
	case study.IsStudy(doc):
		s, err := study.Read(doc, size)
		return []*study.Study{s}, err
	case size == study.Full:
		return nil, param.Errorf("--size", "%s is an experiment, and only studies have a full size", arg)
	}
	return []*study.Study{study.Of(doc)}, nil
}

// change alters a study as the flags say.
func (f *sweepFlags) change(s *study.Study, flags *pflag.FlagSet) error {
	for _, axis := range f.vary {
		if err := s.SetAxis(axis); err != nil {
			return err
		}
	}
	for _, key := range []string{"seeds", "combine", "scores"} {
		if flag := flags.Lookup(key); flag.Changed {
			if err := s.Set(key, flag.Value.String()); err != nil {
				return err
			}
		}
	}
	return f.apply(s.Experiment)
}

// sweepLine writes the command that makes a study, without the flags that only say where and how it runs.
func sweepLine(subject string, flags *pflag.FlagSet) string {
	words := []string{"filterscope", "sweep", experiment.LocalShell().Word(subject)}
	flags.Visit(func(flag *pflag.Flag) {
		if slices.Contains([]string{"out", "shard", "workers", "checkpoint-every", "max-memory", "dry-run", "json"}, flag.Name) {
			return
		}
		values := []string{flag.Value.String()}
		if list, ok := flag.Value.(pflag.SliceValue); ok {
			values = list.GetSlice()
		}
		for _, value := range values {
			words = append(words, "--"+flag.Name, experiment.LocalShell().Word(value))
		}
	})
	return strings.Join(words, " ") + " --out DIR"
}

// printEstimates states what the tasks will take, before any of them starts.
func printEstimates(ctx context.Context, c *console, tasks []*sweepTask) error {
	rows := [][]string{{"study", "runs", "most shards", "time", "memory"}}
	var seconds, bytes, atRisk float64
	for _, task := range tasks {
		results := study.NewResults(task.plan)
		if task.dir != "" && study.Holds(task.dir) {
			folder, err := study.Continue(task.dir, task.plan)
			if err != nil {
				return err
			}
			results = folder.Results
		}
		sweep := study.NewSweep(results, task.shard, task.pool)
		sweep.UseCheckpoints(study.Checkpoints{Dir: task.dir, Every: task.checkpointEvery})
		own := sweep.Timing(ctx)
		if err := ctx.Err(); err != nil {
			return err
		}
		seconds, bytes, atRisk = seconds+own.Total, max(bytes, sweep.Bytes()), max(atRisk, own.AtRisk)
		rows = append(rows, []string{task.name(), fmt.Sprint(sweep.Runs()), fmt.Sprint(task.plan.Parts()), roughly(own.Total), experiment.FormatBytes(sweep.Bytes())})
	}
	if len(tasks) > 1 {
		rows = append(rows, []string{"in all", "", "", roughly(seconds), experiment.FormatBytes(bytes)})
	}
	fmt.Fprintln(c.err, "Estimated for this machine, from a short trial:")
	(&console{out: c.err}).table(rows, 1)
	fmt.Fprintf(c.err, "The longest stretch of work that can be lost, if the sweep is killed without warning: %s.\n", roughly(atRisk))
	return nil
}

// roughly writes a length of time in the unit that suits it.
func roughly(seconds float64) string {
	switch {
	case math.IsNaN(seconds):
		return "unknown"
	case seconds < 90:
		return fmt.Sprintf("%.0f s", math.Ceil(seconds))
	case seconds < 90*60:
		return fmt.Sprintf("%.0f min", seconds/60)
	case seconds < 48*3600:
		return fmt.Sprintf("%.1f h", seconds/3600)
	}
	return fmt.Sprintf("%.1f days", seconds/86400)
}
