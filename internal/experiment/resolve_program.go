package experiment

import (
	"path/filepath"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/program"
)

// Resolve never reads a command. The command line takes it out of a local file with
// TakeLaunch and opens the program, and the document is left with only a name from Limits.Programs.

const programModel = "program"

var launchSettings = []param.Spec{
	{Name: "workers", Kind: param.Int, Default: 1, Min: 1, Max: 1024},
	{Name: "timeout", Kind: param.Float, Default: 60.0, Min: 0.001, Max: 1e9},
}

var launchKeys = append([]string{"command", "directory"}, param.Names(launchSettings)...)

// TakeLaunch removes from a local file's document how to start its program, and leaves a name for
// the program, which is the file's own unless it gives one. The launch is nil if there is no command.
func (d Document) TakeLaunch(file string) (name string, launch *program.Launch, err error) {
	model, _ := d["model"].(map[string]any)
	if model["command"] == nil {
		return "", nil, nil
	}
	launch, err = readLaunch(model, filepath.Dir(file))
	if err != nil {
		return "", nil, param.Under("model", err)
	}
	for _, key := range launchKeys {
		delete(model, key)
	}
	if model["program"] == nil {
		model["program"] = strings.TrimSuffix(filepath.Base(file), filepath.Ext(file))
	}
	model["name"] = programModel
	name, err = readText(model["program"])
	return name, launch, param.Under("model.program", err)
}

func readLaunch(model map[string]any, dir string) (*program.Launch, error) {
	if name, _ := readText(model["name"]); name != "" && !strings.EqualFold(strings.TrimSpace(name), programModel) {
		return nil, param.Errorf("command", "only the model %q has this key", programModel)
	}
	_, v, err := readGroup(model, launchSettings, slices.Concat(modelKeys, launchKeys)...)
	if err != nil {
		return nil, err
	}
	launch := &program.Launch{Workers: v.Int("workers"), Timeout: v.Float("timeout")}
	launch.Command, err = readCommand(model["command"])
	if err != nil {
		return nil, param.Under("command", err)
	}
	own, err := readText(model["directory"])
	if err != nil {
		return nil, param.Under("directory", err)
	}
	if !filepath.IsAbs(own) {
		own = filepath.Join(dir, own)
	}
	launch.Directory, err = filepath.Abs(own)
	return launch, err
}

// readCommand also takes plain words on one line.
func readCommand(raw any) ([]string, error) {
	words, err := readList(raw, readText)
	if line, single := raw.(string); single && !strings.ContainsAny(line, `"'|&;<>$*`) {
		words = strings.Fields(line)
	} else if single {
		words = nil
	}
	if err == nil && (len(words) == 0 || words[0] == "") {
		err = param.Errorf("", "write the program and its arguments as a list, such as [python3, model.py]; no shell reads them")
	}
	return words, err
}

// refuseLaunch only words the refusal. The keys are not among modelKeys in any case.
func refuseLaunch(model map[string]any) error {
	for _, key := range launchKeys {
		if _, given := model[key]; given {
			return param.Errorf(key, "how a program starts is said only in a local file with model.command, which is named on the command line; "+
				"to use one on the page, start the server with: filterscope serve --model FILE")
		}
	}
	return nil
}

func (e *Experiment) readProgram(group map[string]any) (err error) {
	e.program, err = findProgram(group["program"], e.limits.Programs)
	if err != nil {
		return err
	}
	p := e.program
	e.Model.Program = p.Name
	return e.readSystems(group, p.Params, func(values param.Values) (System, error) {
		return System{Shape: p.Shape(values), open: func(bounds models.Bounds) models.Model { return p.NewModel(values, bounds) }}, nil
	})
}

func findProgram(raw any, programs []*program.Program) (*program.Program, error) {
	name, err := readText(raw)
	if err != nil {
		return nil, param.Under("program", err)
	}
	var names []string
	for _, p := range programs {
		if p.Name == name {
			return p, nil
		}
		names = append(names, p.Name)
	}
	switch {
	case name == "":
		return nil, param.Errorf("command", "a program needs one, such as [python3, model.py], in a file that is named on the command line")
	case names == nil:
		return nil, param.Errorf("program", "%s is not on offer here; name the file that starts it with --model FILE", param.Describe(name))
	}
	return nil, param.Under("program", param.Unknown("program", name, names))
}

// Program is the user's program that is the model, or nil.
func (e *Experiment) Program() *program.Program { return e.program }

// Again gives the options under which a Document of this experiment resolves again, with no limit on its size.
func (e *Experiment) Again() Options { return Options{Limits: Limits{Programs: e.limits.Programs}} }

// WithLaunch returns the experiment as a local file has it, with its program's command.
func (e *Experiment) WithLaunch() *Experiment {
	if e.program == nil {
		return e
	}
	local := *e
	local.Model.Launch = &e.program.Launch
	return &local
}
