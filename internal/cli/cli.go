// Package cli holds the commands. Results go to stdout, progress and errors to stderr.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/param"
)

// command is one verb. Its setup declares the flags and returns what uses them.
type command struct {
	name, usage, summary string
	setup                func(*pflag.FlagSet) action
}

// action does a command's work. Its context ends on Ctrl-C.
type action func(ctx context.Context, c *console, args []string) error

// commands is in the order of the help. The first runs when none is named.
func commands() []command {
	return []command{
		serveCommand,
		runCommand,
		fitCommand,
		sweepCommand,
		reportCommand,
		lyapunovCommand,
		checkCommand,
		helperCommand,
		lessonsCommand,
		publishCommand,
		listCommand,
		versionCommand,
		{"help", "[COMMAND]", "Show the commands, or one command's flags", func(*pflag.FlagSet) action { return help }},
	}
}

// The exit statuses.
const (
	exitOK       = 0
	exitFault    = 1
	exitBadInput = 2
)

// Main runs the command that args name, and returns the exit status.
func Main(args []string, stdout, stderr io.Writer) int {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	context.AfterFunc(ctx, stop) // a second Ctrl-C ends the program at once
	return execute(ctx, &console{out: stdout, err: stderr}, args)
}

func execute(ctx context.Context, c *console, args []string) int {
	defer c.closePrograms()
	err := dispatch(ctx, c, args)
	if err == nil {
		return exitOK
	}
	if err == context.Canceled {
		err = errors.New("interrupted")
	}
	fmt.Fprintln(c.err, "filterscope:", err)
	if refusal := new(param.Error); errors.As(err, &refusal) {
		return exitBadInput
	}
	return exitFault
}

func dispatch(ctx context.Context, c *console, args []string) error {
	name := commands()[0].name
	switch {
	case len(args) == 0:
	case args[0] == "-h" || args[0] == "--help":
		name, args = "help", args[1:]
	case args[0] == "--version":
		name, args = "version", args[1:]
	case !strings.HasPrefix(args[0], "-"):
		name, args = args[0], args[1:]
	}
	cmd, err := findCommand(name)
	if err != nil {
		return err
	}
	flags := newFlags(cmd)
	act := cmd.setup(flags)
	if err := flags.Parse(args); errors.Is(err, pflag.ErrHelp) {
		return help(ctx, c, []string{name})
	} else if err != nil {
		return flagRefusal(flags, err)
	}
	return act(ctx, c, flags.Args())
}

func findCommand(name string) (command, error) {
	var names []string
	for _, cmd := range commands() {
		names = append(names, cmd.name)
	}
	if i := slices.Index(names, name); i >= 0 {
		return commands()[i], nil
	}
	return command{}, param.Unknown("command", name, names)
}

func newFlags(cmd command) *pflag.FlagSet {
	flags := pflag.NewFlagSet(cmd.name, pflag.ContinueOnError)
	flags.SetOutput(io.Discard)
	flags.SortFlags = false
	return flags
}

func flagRefusal(flags *pflag.FlagSet, err error) error {
	var unknown *pflag.NotExistError
	if !errors.As(err, &unknown) {
		return param.Errorf("", "%v", err)
	}
	var names []string
	flags.VisitAll(func(flag *pflag.Flag) { names = append(names, "--"+flag.Name) })
	given := "--" + unknown.GetSpecifiedName()
	if short := unknown.GetSpecifiedShortnames(); short != "" {
		given = "-" + short
	}
	return param.Unknown("flag", given, names)
}

func help(_ context.Context, c *console, args []string) error {
	if len(args) > 0 {
		cmd, err := findCommand(args[0])
		if err != nil {
			return err
		}
		flags := newFlags(cmd)
		cmd.setup(flags)
		fmt.Fprintf(c.out, "%s.\n\nUsage: filterscope %s %s\n", cmd.summary, cmd.name, cmd.usage)
		if flags.HasFlags() {
			fmt.Fprintf(c.out, "\n%s", flags.FlagUsagesWrapped(110))
		}
		return nil
	}
	fmt.Fprint(c.out, "Filterscope shows data assimilation filters at work, and compares them.\n\nUsage: filterscope [COMMAND] [flags]\n\n")
	var rows [][]string
	for _, cmd := range commands() {
		rows = append(rows, []string{"  " + cmd.name, cmd.summary})
	}
	c.table(rows, 2)
	fmt.Fprint(c.out, "\nWith no command it opens the dashboard. \"filterscope help COMMAND\" lists a command's flags.\n")
	return nil
}

// noArguments refuses the words that a command has no use for.
func noArguments(args []string) error {
	if len(args) > 0 {
		return param.Errorf("", "unexpected argument %s", param.Describe(args[0]))
	}
	return nil
}
