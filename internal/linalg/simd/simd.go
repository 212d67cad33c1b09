// Package simd chooses the instruction set of the vector kernels at run time.
// GODEBUG=cpu.avx512f=off limits the choice to AVX2, and GODEBUG=cpu.avx2=off to
// portable Go.
package simd

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// Path is a set of kernels. A processor that has one has those before it.
type Path int

// The paths.
const (
	Portable Path = iota
	AVX2
	AVX512
)

func (p Path) String() string { return [...]string{"portable", "AVX2", "AVX-512"}[p] }

// Active is the path in use. Only tests and benchmarks change it, through Each.
var Active = best()

func best() Path {
	switch x := &cpu.X86; {
	case runtime.GOARCH != "amd64" || !x.HasAVX2 || !x.HasFMA:
		return Portable
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL:
		return AVX512
	}
	return AVX2
}

// Each makes every path of this processor the active one in turn. No kernel may
// run on another goroutine while it switches.
func Each(yield func(Path) bool) {
	defer func(before Path) { Active = before }(Active)
	for path := range best() + 1 {
		if Active = path; !yield(path) {
			return
		}
	}
}
