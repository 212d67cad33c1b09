package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/study"
)

// sweepTask is one study, or one shard of it, on its way into a folder.
type sweepTask struct {
	plan   *study.Plan
	dir    string
	shard  study.Shard
	pool   *study.Pool
	folder *study.Folder

	checkpointEvery time.Duration
}

func (t *sweepTask) name() string {
	name := cmp.Or(t.plan.Name, t.plan.Title)
	if t.shard.Count > 0 {
		name += ", shard " + t.shard.String()
	}
	return name
}

func (t *sweepTask) run(ctx context.Context, c *console) (err error) {
	t.folder, err = study.Create(t.dir, t.plan)
	if err != nil {
		return err
	}
	if t.shard.Count > 0 {
		if err := t.folder.MarkShard(t.shard); err != nil {
			return err
		}
	}
	warnOfDamage(c, t.folder)
	for _, note := range t.plan.Notes {
		fmt.Fprintln(c.err, note)
	}
	for _, reason := range t.plan.Skipped {
		fmt.Fprintf(c.err, "Left out: %s.\n", reason)
	}
	sweep := study.NewSweep(t.folder.Results, t.shard, t.pool)
	sweep.Save = t.folder.Save
	fmt.Fprintf(c.err, "%s: %d of the study's %d runs to make, and %d saved already.\n", t.name(), sweep.Runs(), t.plan.Runs(), t.folder.Done())
	notes := make(chan string)
	resumed := sweep.UseCheckpoints(study.Checkpoints{Dir: t.dir, Every: t.checkpointEvery, Note: func(note string) { notes <- note }})
	if resumed > 0 {
		fmt.Fprintf(c.err, "Unfinished cells that go on from a checkpoint: %d.\n", resumed)
	}
	if started := t.folder.Release; started != t.plan.Release && sweep.Runs() > 0 {
		fmt.Fprintf(c.err, "Filterscope %s started this study, and this is %s: their numbers may differ.\n", started, t.plan.Release)
	}

	if err = showProgress(ctx, c, sweep, notes); errors.Is(err, context.Canceled) {
		err = fmt.Errorf("interrupted with %d of %d runs saved in %s; the same command resumes", t.folder.Done(), t.plan.Runs(), t.dir)
	}
	return err
}

// showProgress runs a sweep under a progress bar or, in a log, with a line each minute.
func showProgress(ctx context.Context, c *console, sweep *study.Sweep, notes <-chan string) error {
	bar, interval := c.progress("Sweeping"), 200*time.Millisecond
	defer bar.clear()
	if bar.out == nil {
		interval = time.Minute
	}
	ticker, start := time.NewTicker(interval), time.Now()
	defer ticker.Stop()
	ended := make(chan error)
	go func() { ended <- sweep.Run(ctx) }()
	for {
		select {
		case err := <-ended:
			return err
		case note := <-notes:
			bar.clear()
			fmt.Fprintln(c.err, note)
			continue
		case <-ticker.C:
		}
		done, elapsed, note := sweep.Fraction(), time.Since(start).Seconds(), ""
		if done > 0 && elapsed > 1 {
			note = "about " + roughly(elapsed*(1-done)/done) + " left"
		}
		bar.show(done, note)
		if bar.out == nil {
			fmt.Fprintf(c.err, "%.0f%% done, %s\n", 100*done, cmp.Or(note, "still starting"))
		}
	}
}

// finish writes the report. A shard leaves that to the report command, unless it is the only one.
func (t *sweepTask) finish(c *console, asJSON bool) error {
	if t.shard.Count <= 1 {
		return writeReport(c, t.folder, asJSON)
	}
	if err := t.folder.WriteTables(); err != nil {
		return err
	}
	fmt.Fprintf(c.err, "Shard %s is done. When all are, run: filterscope report %s, followed by any other shards' folders.\n", t.shard, experiment.LocalShell().Word(t.dir))
	if asJSON {
		return c.json(t.folder.Overview())
	}
	return nil
}
