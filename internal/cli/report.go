package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/study"
)

var reportCommand = command{"report", "DIR... [flags]", "Merge the parts of a study, and write its tables, figures and report", func(flags *pflag.FlagSet) action {
	out := flags.String("out", "", "merge into `DIR` and leave the parts alone (default: into the first)")
	scores := flags.String("scores", "", "the scores that the figures show: `NAME,...`, as in rmse,crps")
	asJSON := flags.Bool("json", false, "print the medians and quartiles as JSON")
	return func(ctx context.Context, c *console, args []string) error {
		shown, err := study.ReadScores(*scores)
		if err != nil {
			return param.Under("--scores", err)
		}
		merges, err := findParts(args, *out)
		if err != nil {
			return err
		}
		var gaps []string
		for _, m := range merges {
			folder, err := m.merge(ctx, c)
			if err != nil {
				return err
			}
			if len(shown) > 0 {
				folder.Plan.Scores = shown
			}
			if err := writeReport(c, folder, *asJSON); err != nil {
				return err
			}
			if missing := folder.Missing(); missing != "" {
				gaps = append(gaps, fmt.Sprintf("%s is incomplete: %s", folder.Dir, missing))
			}
		}
		if gaps != nil {
			return errors.New(strings.Join(gaps, "\n"))
		}
		return nil
	}
}}

// studyParts is the folders of one study, and where they come together.
type studyParts struct {
	member string // the study's folder within a set; empty if it stands alone
	into   string
	parts  []*study.Folder
}

// findParts opens the folders. Each is a study, or a set that holds a folder for each of its studies.
func findParts(dirs []string, out string) ([]*studyParts, error) {
	if len(dirs) == 0 {
		return nil, param.Errorf("", "name the folder that filterscope sweep wrote, or one for each shard")
	}
	var merges []*studyParts
	for _, dir := range dirs {
		members := study.Within(dir)
		if study.Holds(dir) || members == nil {
			members = []string{""}
		}
		for _, member := range members {
			folder, err := study.Open(filepath.Join(dir, member))
			if err != nil {
				return nil, err
			}
			i := slices.IndexFunc(merges, func(m *studyParts) bool { return m.member == member })
			if i < 0 {
				if len(merges) > 0 && (member == "" || merges[0].member == "") {
					return nil, param.Errorf("", "of %s and %s, one is a study and the other a set of studies; name folders of one kind", dirs[0], dir)
				}
				i, merges = len(merges), append(merges, &studyParts{member: member, into: filepath.Join(cmp.Or(out, dirs[0]), member)})
			} else if err := merges[i].parts[0].Matches(folder); err != nil {
				return nil, err
			}
			merges[i].parts = append(merges[i].parts, folder)
		}
	}
	return merges, nil
}

func (m *studyParts) merge(ctx context.Context, c *console) (*study.Folder, error) {
	merged, err := study.Create(m.into, m.parts[0].Plan)
	if err != nil {
		return nil, err
	}
	for _, part := range m.parts {
		warnOfDamage(c, part)
		if err := cmp.Or(ctx.Err(), merged.Merge(part)); err != nil {
			return nil, err
		}
	}
	return merged, nil
}

func warnOfDamage(c *console, folder *study.Folder) {
	for _, path := range folder.Damaged {
		fmt.Fprintf(c.err, "%s is damaged or of another study, and is ignored.\n", path)
	}
}

// writeReport writes a study's report, and prints its medians.
func writeReport(c *console, folder *study.Folder, asJSON bool) error {
	folder.ClearCheckpoints()
	if err := folder.WriteReport(); err != nil {
		return err
	}
	defer fmt.Fprintf(c.err, "Wrote %s, with its tables and figures.\n", filepath.Join(folder.Dir, study.ReportFile))
	if asJSON {
		return c.json(folder.Overview())
	}
	const mostRows = 80
	table := folder.Table()
	rows := [][]string{table.Header}
	for _, cells := range table.Rows[:min(len(table.Rows), mostRows)] {
		var row []string
		for _, cell := range cells {
			row = append(row, cell.Text)
		}
		rows = append(rows, row)
	}
	c.table(rows, table.Labels)
	if more := len(table.Rows) - mostRows; more > 0 {
		fmt.Fprintf(c.out, "and %d more rows, in %s\n", more, study.SummaryFile)
	}
	return nil
}
