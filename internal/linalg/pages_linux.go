package linalg

import (
	"unsafe"

	"golang.org/x/sys/unix"
)

// adviseHugePages asks for large pages under a large array, so that a walk down
// its columns does not run out of address translations. It is only advice, and a
// refusal costs nothing but speed.
func adviseHugePages[T any](v []T) {
	const hugePage = 2 << 20
	if bytes := uintptr(len(v)) * unsafe.Sizeof(v[0]); bytes >= 2*hugePage {
		_ = unix.Madvise(unsafe.Slice((*byte)(unsafe.Pointer(&v[0])), bytes), unix.MADV_HUGEPAGE)
	}
}
