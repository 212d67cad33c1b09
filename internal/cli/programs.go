package cli

import (
	"context"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/program"
	"github.com/filterscope/filterscope/internal/program/process"
)

// This file is the only place where a command is run, and only files that the command line names reach it.

// openProgram starts the program of a local file, if it has a command, and adds it to c.programs.
// It leaves the document with the program's name in place of the command.
func (c *console) openProgram(ctx context.Context, file string, doc experiment.Document) (*program.Program, error) {
	name, launch, err := doc.TakeLaunch(file)
	if err != nil || launch == nil {
		return nil, err
	}
	if slices.ContainsFunc(c.programs, func(p *program.Program) bool { return p.Name == name }) {
		return nil, param.Errorf("model.program", "two programs are called %s; rename a file, or give one this key", param.Describe(name))
	}
	fmt.Fprintf(c.err, "%s starts a program: %s (in %s)\n", file, legible(launch.Command...), legible(launch.Directory))
	p, err := program.Open(ctx, name, *launch, process.Start)
	if err == nil {
		c.programs = append(c.programs, p)
	}
	return p, err
}

// legible joins words so that none can hide another from the reader.
func legible(words ...string) string {
	shown := slices.Clone(words)
	for i, word := range words {
		if word == "" || strings.ContainsFunc(word, func(r rune) bool { return r == ' ' || r == '"' || !unicode.IsPrint(r) }) {
			shown[i] = strconv.Quote(word)
		}
	}
	return strings.Join(shown, " ")
}

func (c *console) closePrograms() {
	for _, p := range c.programs {
		p.Close()
	}
}

// modelFiles is the flag --model: experiment files whose programs other experiments may name.
type modelFiles []string

func (m *modelFiles) addFlag(flags *pflag.FlagSet, usage string) {
	flags.StringArrayVar((*[]string)(m), "model", nil, usage+" (repeatable)")
}

const modelUsage = "start the program of this experiment `FILE`, for experiments that only name it"

// open starts the files' programs, and gives their experiments.
func (m modelFiles) open(ctx context.Context, c *console, limits experiment.Limits) (experiments []*experiment.Experiment, err error) {
	for _, file := range m {
		doc, err := readDocument(file)
		if err != nil {
			return nil, param.Under("--model", err)
		}
		p, err := c.openProgram(ctx, file, doc)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		if p == nil {
			return nil, param.Errorf("--model", "%s has no model.command, so it starts no program", file)
		}
		limits.Programs = c.programs
		e, err := experiment.Resolve(doc, experiment.Options{Files: true, Dir: filepath.Dir(file), Limits: limits})
		if err != nil {
			return nil, fmt.Errorf("%s: %w", file, err)
		}
		experiments = append(experiments, e)
	}
	return experiments, nil
}
