package main

import (
	"fmt"
	"os"
	"strings"
)

// region names a stretch of a page that holds figures.
type region string

const timedRegion, armRegion region = "bench", "arm"

// marks returns the two lines that the figures stand between.
func (r region) marks() (start, end string) {
	return fmt.Sprintf("<!-- %s: start -->\n", r), fmt.Sprintf("<!-- %s: end -->\n", r)
}

// readPage returns what comes before a page's figures, and what comes after.
func (r region) readPage(path string) (before, after string, err error) {
	startMark, endMark := r.marks()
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

func (r region) updatePage(path, figures string) error {
	before, after, err := r.readPage(path)
	if err != nil {
		return err
	}
	return os.WriteFile(path, []byte(before+figures+after), 0o644)
}
