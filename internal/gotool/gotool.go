// Package gotool runs the go command, to build a release or a published site's engine.
package gotool

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Target is a module and the system to build it for.
type Target struct {
	Dir               string // the module's root; empty for the working folder
	System, Processor string // as GOOS and GOARCH
}

// Run gives a go command's output.
func (t Target) Run(ctx context.Context, args ...string) (string, error) {
	var complaints bytes.Buffer
	cmd := exec.CommandContext(ctx, "go", args...)
	cmd.Dir, cmd.Stderr = t.Dir, &complaints
	cmd.Env = append(cmd.Environ(), "GOOS="+t.System, "GOARCH="+t.Processor, "CGO_ENABLED=0", "GOWORK=off")
	text, err := cmd.Output()
	if ctx.Err() != nil {
		return "", ctx.Err()
	}
	if err != nil {
		return "", fmt.Errorf("go %s: %w\n%s", args[0], err, bytes.TrimSpace(complaints.Bytes()))
	}
	return strings.TrimSpace(string(text)), nil
}

// Build compiles a main package, and gives the program.
func (t Target) Build(ctx context.Context, pkg string, flags ...string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "filterscope-build-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	program := filepath.Join(dir, "program")
	if _, err := t.Run(ctx, slices.Concat([]string{"build", "-trimpath", "-o", program}, flags, []string{pkg})...); err != nil {
		return nil, err
	}
	return os.ReadFile(program)
}
