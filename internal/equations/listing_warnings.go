package equations

import (
	"fmt"
	"slices"
	"strings"
)

// Warning is a sentence about a line that is valid, but may not do what its author meant.
type Warning struct {
	Line    int    `json:"line"`
	Column  int    `json:"column"`
	Message string `json:"message"`
	// Unused is the name that no equation uses, if that is the matter. A sensor may still use it.
	Unused string `json:"unused,omitempty"`
}

func (p piece) warnf(format string, args ...any) Warning {
	return Warning{Line: p.line, Column: p.column, Message: fmt.Sprintf(format, args...)}
}

func (l *lister) unusedNames() (warnings []Warning) {
	for _, s := range l.each(givesName, givesInput) {
		if l.scope.used[nameKey(s.name.text)] {
			continue
		}
		warning := s.name.warnf("%s", strings.TrimSpace(fmt.Sprintf("No equation uses %s. %s", s.name.text, l.likelyIntent(s))))
		warning.Unused = s.name.text
		warnings = append(warnings, warning)
	}
	return warnings
}

// likelyIntent guesses from an unused name what it was meant to set.
func (l *lister) likelyIntent(s statement) string {
	if s.kind == givesInput {
		return ""
	}
	name, value := strings.ToLower(nameKey(s.name.text)), tidy(s.formula.text)
	isOneOf := func(words, suffix string) bool {
		return slices.ContainsFunc(strings.Fields(words), func(word string) bool { return name == word+suffix })
	}
	const noiseWords = "noise sigma sd std q processnoise modelnoise diffusion"
	for _, variable := range l.Variables {
		switch key := strings.ToLower(nameKey(variable)); {
		case isOneOf(key+"0 "+key+"init "+key+"start init"+key+" initial"+key, ""):
			return fmt.Sprintf("For where %s starts, write %[1]s(0) = %s.", variable, value)
		case isOneOf(noiseWords, key):
			return fmt.Sprintf("For noise in %s, write noise %[1]s = %s.", variable, s.name.text)
		}
	}
	switch {
	case isOneOf("x y u", "0"):
		return fmt.Sprintf("For where a variable starts, write %s(0) = %s.", l.Variables[0], value)
	case name == "noise":
		return fmt.Sprintf("Name the variable that it drives, as in noise %s = %s.", l.Variables[0], value)
	case isOneOf(noiseWords, ""):
		return fmt.Sprintf("For noise, write noise %s = %s.", l.Variables[0], s.name.text)
	case isOneOf("dt h deltat timestep stepsize", ""):
		return "The time step is set on the Run tab."
	case isOneOf("t tmax tend tf tfinal duration steps nsteps", ""):
		return "The duration is set on the Run tab."
	case isOneOf("obsnoise sigmaobs obsvar obserror measurementnoise", ""), s.name.text == "R":
		return "The error of the readings is set on the Observations tab."
	case strings.HasPrefix(name, "d") && l.scope.declared[nameKey(s.name.text[1:])] != "":
		return fmt.Sprintf("For an equation, write %s/dt = %s.", s.name.text, value)
	}
	return ""
}

// unnumberedProcess warns of a plain dW in several equations, which is often meant loosely as a process for each.
func (l *lister) unnumberedProcess() []Warning {
	var last statement
	var variables []string
	for _, s := range l.each(givesNoise) {
		if s.differential && len(s.process) == 1 && (variables == nil || s.process == last.process) {
			last, variables = s, append(variables, s.name.text)
		}
	}
	if len(variables) < 2 {
		return nil
	}
	return []Warning{last.name.warnf("One process, %s, drives %s. For independent noise, number them: d%[1]s1, d%[1]s2.", last.process, strings.Join(variables, " and "))}
}
