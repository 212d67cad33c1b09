package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os/exec"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/score"
	"github.com/filterscope/filterscope/internal/sim"
)

// job is one filter on a preset.
type job struct {
	preset, filter string
	settings       []string // KEY=VALUE
}

func newJob(preset, filter string, settings ...string) job { return job{preset, filter, settings} }

func (j job) arguments() []string {
	arguments := []string{"run", j.preset, "--filter", j.filter}
	for _, setting := range j.settings {
		arguments = append(arguments, "--set", setting)
	}
	return arguments
}

func (j job) String() string { return strings.Join(j.arguments(), " ") }

const sizeSetting = "model.params.size="

// world names the preset for a table, with its size if the job changes that.
func (j job) world() string {
	for _, setting := range j.settings {
		if size, ok := strings.CutPrefix(setting, sizeSetting); ok {
			return fmt.Sprintf("`%s`, d = %s", j.preset, size)
		}
	}
	return "`" + j.preset + "`"
}

// outcome is what one run of the command line showed.
type outcome struct {
	seconds   float64 // in the filter
	peakBytes float64 // of the whole process; 0 where the system does not tell
}

func (t tree) run(j job, cores int, environment ...string) (outcome, error) {
	command := exec.Command(t.binary(), append(j.arguments(), "--reference", "none", "--json")...)
	text, err := output(command, append(environment, fmt.Sprint("GOMAXPROCS=", cores))...)
	if err != nil {
		return outcome{}, err
	}
	var results struct{ Filters []sim.Result }
	if err := json.Unmarshal(text, &results); err != nil {
		return outcome{}, err
	}
	filter := results.Filters[0]
	if filter.Status == score.StateFailed {
		return outcome{}, fmt.Errorf("%v failed: %s", j, filter.Failure)
	}
	return outcome{filter.Seconds, peakBytes(command.ProcessState)}, nil
}

func (t tree) timing(j job, cores int, environment ...string) func() (float64, error) {
	return func() (float64, error) {
		o, err := t.run(j, cores, environment...)
		return o.seconds, err
	}
}

// start begins the job in this process. The caller closes it.
func (j job) start() (*sim.Simulation, error) {
	filter, err := experiment.ParseFilter(j.filter)
	if err != nil {
		return nil, err
	}
	document := experiment.Document{"version": 1, "preset": j.preset, "filters": []any{filter}, "reference": nil}
	for _, setting := range j.settings {
		key, value, _ := strings.Cut(setting, "=")
		if err := document.Set(key, experiment.ParseValue(value)); err != nil {
			return nil, err
		}
	}
	e, err := experiment.Resolve(document, experiment.Options{})
	if err != nil {
		return nil, err
	}
	return sim.New(context.Background(), e)
}
