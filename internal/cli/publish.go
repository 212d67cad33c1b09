package cli

import (
	"context"
	"fmt"
	"io/fs"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/publish"
)

// Source is the program's own, from which publish takes the engine. Package main sets it.
var Source fs.FS

var publishCommand = command{"publish", "--out DIR [flags]", "Write the dashboard as a site that needs no server", func(flags *pflag.FlagSet) action {
	var options publish.Options
	flags.StringVar(&options.Out, "out", "", "the `DIR` to write, which any web host can serve")
	flags.StringVar(&options.LessonDir, "lessons", "", "offer the lessons in this `DIR` too")
	return func(ctx context.Context, c *console, args []string) error {
		if err := noArguments(args); err != nil {
			return err
		}
		if options.Out == "" {
			return param.Errorf("--out", "name the folder to write, as in --out site")
		}
		options.Version = version
		options.Engine = func() (publish.Engine, error) {
			if engine, ok := publish.PrebuiltEngine(Source); ok {
				return engine, nil
			}
			fmt.Fprintln(c.err, "Compiling the engine for browsers. The first time, this takes about a minute.")
			return publish.BuildEngine(ctx, Source)
		}
		size, err := publish.Write(options)
		if err != nil {
			return err
		}
		fmt.Fprintf(c.out, "Wrote %s (%.1f MB). Put the whole folder on a web host.\n", options.Out, float64(size)/1e6)
		return nil
	}
}}
