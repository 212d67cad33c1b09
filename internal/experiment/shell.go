package experiment

import (
	"regexp"
	"runtime"
	"strings"
)

// Shell is a way of quoting the words of a command line.
type Shell int

// The shells. One spelling for Windows serves both PowerShell and cmd, since nothing tells which a user will paste into.
const (
	POSIX Shell = iota
	Windows
)

// LocalShell is the shell of the system that the program runs on.
func LocalShell() Shell {
	if runtime.GOOS == "windows" {
		return Windows
	}
	return POSIX
}

var (
	plainInPOSIX = regexp.MustCompile(`^[\w.,:=+/-]+$`)
	// PowerShell reads a comma as a list, and may split a word at a dot or colon after a leading dash.
	plainInWindows = regexp.MustCompile(`^(--[\w-]+|[\w.][\w.:=+/\\-]*)$`)
	// activeInWindows is what one shell or the other acts on even between double quotes.
	activeInWindows = regexp.MustCompile("[\"“”„$`%!\\pC]|\\\\$|^$")
	// backslashesBeforeQuote are those that a Windows program reads as escapes.
	backslashesBeforeQuote = regexp.MustCompile(`(\\*)("|$)`)
)

// Word quotes a word if need be. One that the shell cannot carry is quoted for cmd.
func (s Shell) Word(word string) string {
	switch {
	case s == POSIX && plainInPOSIX.MatchString(word), s == Windows && plainInWindows.MatchString(word):
		return word
	case s == POSIX:
		return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
	}
	return `"` + backslashesBeforeQuote.ReplaceAllString(word, "$1$1$2$2") + `"`
}

// carries reports whether a quoted word reaches the program as it is.
func (s Shell) carries(word string) bool { return s == POSIX || !activeInWindows.MatchString(word) }

// value writes a setting for --set. Windows' shells disagree on double quotes within a word, so they get YAML's single ones.
func (s Shell) value(value any) string {
	text := toJSON(value)
	single := strings.ReplaceAll(text, `"`, "'")
	if s == Windows && !strings.ContainsAny(text, `'\`) && toJSON(ParseValue(single)) == text {
		return single
	}
	return text
}
