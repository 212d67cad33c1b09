package cli

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/lesson"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/study"
)

var listCommand = command{"list", "", "List the presets, studies, models, filters and settings", func(*pflag.FlagSet) action {
	return func(_ context.Context, c *console, args []string) error {
		if err := noArguments(args); err != nil {
			return err
		}
		for i, section := range listSections() {
			if i > 0 {
				fmt.Fprintln(c.out)
			}
			fmt.Fprintln(c.out, section.title)
			c.table(section.rows, 2)
		}
		return nil
	}
}}

type listSection struct {
	title string
	rows  [][]string
}

func (s *listSection) add(name, help string, specs []param.Spec) {
	s.rows = append(s.rows, []string{"  " + name, help})
	var defaults []string
	for _, spec := range specs {
		defaults = append(defaults, fmt.Sprintf("%s=%v", spec.Name, spec.Default))
	}
	if defaults != nil {
		s.rows = append(s.rows, []string{"", "  " + strings.Join(defaults, ", ")})
	}
}

func listSections() []listSection {
	presets := listSection{title: "Presets (filterscope run NAME)"}
	for _, preset := range experiment.Presets() {
		presets.add(preset.Name, preset.Help, nil)
	}
	studies := listSection{title: "Studies (filterscope sweep NAME --out DIR)"}
	for _, set := range study.Sets {
		studies.add(set.Name, set.Help, nil)
		for _, builtin := range set.Listings() {
			studies.add(builtin.Name, builtin.Title+". "+builtin.Help, nil)
		}
	}
	lessons := listSection{title: "Lessons (in the page's Lessons menu)"}
	for _, l := range lesson.BuiltIn().Lessons {
		lessons.add(l.Name, l.Summary, nil)
	}
	systems := listSection{title: "Models, with their defaults (--set model.params.KEY=VALUE)"}
	for _, model := range models.All {
		systems.add(model.Name, model.Help, model.Params)
	}
	systems.add("equations", "Your own, typed into an experiment file or the page.", nil)
	methods := listSection{title: "Filters, with their defaults (--filter NAME:KEY=VALUE,...)"}
	for _, method := range slices.Concat(filters.ByFamily()...) {
		methods.add(method.Name, method.Help, method.Params)
		methods.rows = append(methods.rows, []string{"", fmt.Sprintf("  %s family. %s", method.Family, method.Advice())})
	}
	settings := listSection{title: "Settings (--set KEY=VALUE)"}
	for _, spec := range experiment.Settings() {
		settings.add(spec.Name, spec.Help, nil)
	}
	return []listSection{presets, studies, lessons, systems, methods, settings}
}
