package simd

import (
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"
)

// Without this, the kernels' tests could pass on Arm and never run a kernel.
func TestArmTakesNEON(t *testing.T) {
	if strings.Contains(os.Getenv("GODEBUG"), "cpu.") {
		t.Skip("GODEBUG limits the kernels")
	}
	visited := slices.Collect(Each)
	if visited[0] != Portable || visited[len(visited)-1] != Active || (Active == NEON) != (runtime.GOARCH == "arm64") {
		t.Errorf("%s has the paths %v, and takes %v", runtime.GOARCH, visited, Active)
	}
}
