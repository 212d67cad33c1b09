package cli

import (
	"context"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

// experimentFlags are the flags that change an experiment.
type experimentFlags struct {
	sets, filters   []string
	reference, seed string
	memory          byteSize
	models          modelFiles
}

// addSettingFlags adds the flags that apply to a model without filters too.
func addSettingFlags(flags *pflag.FlagSet) *experimentFlags {
	f := &experimentFlags{memory: 16 << 30}
	flags.StringArrayVar(&f.sets, "set", nil, "change a setting: `KEY=VALUE`, as in observations.variance=0.1 (repeatable)")
	flags.StringVar(&f.seed, "seed", "", "the seed `N` of all random draws")
	flags.Var(&f.memory, "max-memory", "refuse an experiment that would need more than this")
	f.models.addFlag(flags, modelUsage)
	return f
}

func addExperimentFlags(flags *pflag.FlagSet) *experimentFlags {
	f := addSettingFlags(flags)
	flags.StringArrayVar(&f.filters, "filter", nil, "run this filter in place of the experiment's: `SPEC`, as in dlr-jmco:members=100,rank=13 (repeatable)")
	flags.StringVar(&f.reference, "reference", "", "the filter `SPEC` to compare the others with, or none")
	return f
}

// apply changes the document as the flags say.
func (f *experimentFlags) apply(doc experiment.Document) error {
	var list []any
	for _, spec := range f.filters {
		filter, err := experiment.ParseFilter(spec)
		if err != nil {
			return param.Under("--filter", err)
		}
		list = append(list, filter)
	}
	var errs []error
	if list != nil {
		errs = append(errs, doc.Set("filters", list))
	}
	if f.reference != "" {
		errs = append(errs, doc.Set("reference", f.reference))
	}
	for _, setting := range f.sets {
		errs = append(errs, applySetting(doc, setting))
	}
	if f.seed != "" {
		errs = append(errs, doc.Set("seed", f.seed))
	}
	if i := slices.IndexFunc(errs, func(err error) bool { return err != nil }); i >= 0 {
		return errs[i]
	}
	return nil
}

func applySetting(doc experiment.Document, setting string) error {
	key, text, ok := strings.Cut(setting, "=")
	key = strings.TrimSpace(key)
	if !ok || strings.TrimSpace(text) == "" {
		return param.Errorf("--set", "%s is not KEY=VALUE, as in observations.variance=0.1", param.Describe(setting))
	}
	if key == "preset" {
		return param.Errorf("--set", "the preset is the command's first argument, or a line of the experiment file")
	}
	value := experiment.ParseSetting(key, text)
	if key == "observations.file" && value != nil {
		// A path on the command line starts from here, and not from the experiment's folder.
		var err error
		value, err = filepath.Abs(text)
		if err != nil {
			return err
		}
	}
	return doc.Set(key, value)
}

// options starts the programs that --model and the argument's own document ask for, and gives what to resolve that document with.
func (f *experimentFlags) options(ctx context.Context, c *console, arg string, doc experiment.Document) (experiment.Options, error) {
	if _, err := f.models.open(ctx, c, experiment.Limits{}); err != nil {
		return experiment.Options{}, err
	}
	f.models = nil
	_, err := c.openProgram(ctx, arg, doc)
	return experiment.Options{Files: true, Dir: filepath.Dir(arg), Limits: experiment.Limits{Bytes: float64(f.memory), Programs: c.programs}}, err
}

// resolve gives the experiment that a command's one argument and flags describe.
func (f *experimentFlags) resolve(ctx context.Context, c *console, args []string, extra ...string) (*experiment.Experiment, error) {
	if len(args) == 0 {
		return nil, param.Errorf("", "name a preset (%s) or an experiment file", strings.Join(experiment.PresetNames(), ", "))
	}
	if err := noArguments(args[1:]); err != nil {
		return nil, err
	}
	doc, err := readDocument(args[0])
	if err != nil {
		return nil, err
	}
	f.sets = append(f.sets, extra...)
	if err := f.apply(doc); err != nil {
		return nil, err
	}
	options, err := f.options(ctx, c, args[0], doc)
	if err != nil {
		return nil, err
	}
	return experiment.Resolve(doc, options)
}

// readDocument reads a preset or a file.
func readDocument(arg string) (doc experiment.Document, err error) {
	if slices.Contains(experiment.PresetNames(), arg) {
		return experiment.Document{"preset": arg}, nil
	}
	if _, err := os.Stat(arg); err != nil && !strings.ContainsAny(arg, `./\`) {
		return nil, param.Unknown("preset", arg, experiment.PresetNames())
	}
	data, err := experiment.ReadFile(arg, experiment.MaxDocumentBytes)
	if err != nil {
		return nil, err
	}
	doc, err = experiment.Parse(data)
	if err != nil {
		return nil, param.Errorf("", "%s: %v", arg, err)
	}
	return doc, nil
}

// byteSize is a flag such as 512MB or 4GB, in units of 1024.
type byteSize float64

func (b *byteSize) String() string {
	return strings.ReplaceAll(experiment.FormatBytes(float64(*b)), " ", "")
}

func (b *byteSize) Type() string { return "SIZE" }

func (b *byteSize) Set(text string) error {
	text = strings.TrimSuffix(strings.TrimSuffix(strings.ToUpper(strings.TrimSpace(text)), "B"), "I")
	unit := 1.0
	for i, prefix := range []string{"K", "M", "G", "T"} {
		if number, ok := strings.CutSuffix(text, prefix); ok {
			text, unit = number, float64(int64(1)<<(10*(i+1)))
			break
		}
	}
	number, err := param.Number(text)
	if err != nil || number <= 0 {
		return errors.New("use a size such as 512MB or 4GB")
	}
	*b = byteSize(number * unit)
	return nil
}
