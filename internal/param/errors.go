package param

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Error is a refusal of the user's input, as opposed to a fault of the program.
// The command line exits with status 2 on one, and the page shows it beside
// the field that Path names.
type Error struct {
	Path    string `json:"path"` // dotted, as in "filters.0.rank"; may be empty
	Message string `json:"message"`
}

func (e *Error) Error() string {
	if e.Path == "" {
		return e.Message
	}
	return e.Path + ": " + e.Message
}

// Errorf returns a refusal of the setting at path.
func Errorf(path, format string, args ...any) error {
	return &Error{Path: path, Message: fmt.Sprintf(format, args...)}
}

// Under returns err as a refusal whose path starts with prefix. Nil stays nil.
func Under(prefix string, err error) error {
	if err == nil {
		return nil
	}
	var refusal *Error
	if !errors.As(err, &refusal) {
		refusal = &Error{Message: err.Error()}
	}
	if !printable(prefix) {
		prefix = Describe(prefix)
	}
	return &Error{Path: strings.Trim(prefix+"."+refusal.Path, "."), Message: refusal.Message}
}

func printable(text string) bool {
	return len(text) <= 4*longestQuote && !strings.ContainsFunc(text, func(r rune) bool { return !strconv.IsPrint(r) })
}

// Unknown refuses a mistyped name in one line that gives the nearest match and
// the allowed names.
func Unknown(what, name string, allowed []string) error {
	if len(allowed) == 0 {
		return Errorf("", "unknown %s %s; none is allowed here", what, Describe(name))
	}
	const longestList = 40
	list := strings.Join(allowed[:min(len(allowed), longestList)], ", ")
	if len(allowed) > longestList {
		list += ", … " + allowed[len(allowed)-1]
	}
	return Errorf("", "unknown %s %s (nearest: %q); allowed: %s", what, Describe(name), nearest(name, allowed), list)
}

func nearest(name string, allowed []string) string {
	name = strings.ToLower(shorten(name))
	best, least := "", 0
	for i, candidate := range allowed {
		lower := strings.ToLower(candidate)
		distance := 2 * levenshtein.ComputeDistance(name, lower)
		if len(name) > 2 && strings.Contains(lower, name) {
			distance = min(distance, 3) // an abbreviation beats all but a one-letter slip
		}
		if i == 0 || distance < least {
			best, least = candidate, distance
		}
	}
	return best
}

// Describe quotes a user's value for a one-line message.
func Describe(raw any) string {
	switch v := raw.(type) {
	case nil:
		return "an empty value"
	case string:
		return strconv.Quote(shorten(v))
	case []any:
		return "a list"
	case map[string]any:
		return "a group of settings"
	}
	return shorten(fmt.Sprint(raw))
}

const longestQuote = 60

func shorten(text string) string {
	count := 0
	for i := range text {
		count++
		if count > longestQuote {
			return text[:i] + "…"
		}
	}
	return text
}
