package process

import (
	"os"

	"golang.org/x/sys/unix"
)

// widen lets a pipe hold more, so that a large batch takes fewer turns. A narrow one works too.
func widen(pipe *os.File) {
	const bytes = 1 << 20
	if raw, err := pipe.SyscallConn(); err == nil {
		_ = raw.Control(func(fd uintptr) { _, _ = unix.FcntlInt(fd, unix.F_SETPIPE_SZ, bytes) })
	}
}
