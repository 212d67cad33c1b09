// Package testtool is for tests that need more than Go. Where a tool is missing,
// such a test skips and says so; with CI set, it fails. Ask for the tool before
// anything else, so that the test skips whole.
package testtool

import (
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"
)

// Find gives the path of a program, or else ends the test as Missing does.
func Find(t testing.TB, program string) string {
	t.Helper()
	path, err := exec.LookPath(program)
	if err != nil {
		Missing(t, program+" is not installed")
	}
	return path
}

// Python gives a Python that can import the modules, or else ends the test as Missing does.
// Debian's packages serve its own Python, which need not be the first on the path.
func Python(t testing.TB, modules ...string) string {
	t.Helper()
	probe := "import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, sys.argv[1:])))"
	for _, python := range []string{"/usr/bin/python3", "python3"} {
		if exec.Command(python, append([]string{"-c", probe}, modules...)...).Run() == nil {
			return python
		}
	}
	Missing(t, "Python with "+strings.Join(modules, ", ")+" is not installed")
	return ""
}

// Missing ends a test that lacks a tool. The reason says what to install.
//
// If SKIPPED_TESTS names a file, a line is added to it: the package's folder, a
// tab, and a -run pattern for the test. So .ci/run can come back to just these.
func Missing(t testing.TB, reason string) {
	t.Helper()
	if os.Getenv("CI") != "" {
		t.Fatal(reason)
	}
	if list := os.Getenv("SKIPPED_TESTS"); list != "" {
		if err := record(list, t.Name()); err != nil {
			t.Fatal(err)
		}
	}
	t.Skip(reason)
}

// packageDir is read at the start, since a test may change folder.
var packageDir, _ = os.Getwd()

func record(list, test string) error {
	file, err := os.OpenFile(list, os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o666)
	if err != nil {
		return err
	}
	defer file.Close()
	_, err = fmt.Fprintf(file, "%s\t^%s$\n", packageDir, strings.ReplaceAll(regexp.QuoteMeta(test), "/", "$/^"))
	return err
}
