// Package simd chooses the instruction set of the vector kernels at run time.
// GODEBUG=cpu.avx512f=off limits the choice to AVX2. GODEBUG=cpu.avx2=off, or on
// Arm GODEBUG=cpu.asimd=off, limits it to portable Go.
//
// A kernel's name ends in the number of lanes of its vectors. AVX2 and NEON, which
// takes its registers in pairs, have the X4 kernels, and AVX-512 has the X8 ones too.
package simd

import (
	"runtime"

	"golang.org/x/sys/cpu"
)

// Path is a set of kernels.
type Path int

// The paths.
const (
	Portable Path = iota
	NEON
	AVX2
	AVX512
)

func (p Path) String() string { return [...]string{"portable", "NEON", "AVX2", "AVX-512"}[p] }

// Active is the path in use. Only tests and benchmarks change it, through Each.
var Active = available[len(available)-1]

var available = detect()

func detect() []Path {
	switch x := &cpu.X86; {
	case runtime.GOARCH == "arm64" && cpu.ARM64.HasASIMD:
		return []Path{Portable, NEON}
	case runtime.GOARCH != "amd64" || !x.HasAVX2 || !x.HasFMA:
		return []Path{Portable}
	case x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL:
		return []Path{Portable, AVX2, AVX512}
	}
	return []Path{Portable, AVX2}
}

// Each makes every path of this processor the active one in turn, the best last.
// No kernel may run on another goroutine while it switches.
func Each(yield func(Path) bool) {
	defer func(before Path) { Active = before }(Active)
	for _, path := range available {
		Active = path
		if !yield(path) {
			return
		}
	}
}
