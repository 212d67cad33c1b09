package cli

import (
	"context"
	"fmt"

	"github.com/spf13/pflag"
)

// version is set by the linker in a release archive.
var version = "0.1.0-dev"

var versionCommand = command{"version", "", "Print the version", func(*pflag.FlagSet) action {
	return func(_ context.Context, c *console, args []string) error {
		if err := noArguments(args); err != nil {
			return err
		}
		_, err := fmt.Fprintln(c.out, "filterscope", version)
		return err
	}
}}
