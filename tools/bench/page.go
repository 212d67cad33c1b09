package main

import (
	"fmt"
	"os"
	"strings"
)

// The figures of a page stand between these two lines.
const startMark, endMark = "<!-- bench: start -->\n", "<!-- bench: end -->\n"

// readPage returns what comes before a page's figures, and what comes after.
func readPage(path string) (before, after string, err error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return "", "", err
	}
	before, rest, _ := strings.Cut(string(text), startMark)
	_, after, found := strings.Cut(rest, endMark)
	if !found {
		return "", "", fmt.Errorf("%s lacks the lines %q and %q, in that order", path, strings.TrimSpace(startMark), strings.TrimSpace(endMark))
	}
	return before + startMark, endMark + after, nil
}

func updatePage(path, figures string) error {
	before, after, err := readPage(path)
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(before+figures+after), 0o644)
}
