package process

import (
	"crypto/rand"
	"fmt"
	"os"
	"os/exec"
	"sync"
	"unsafe"

	"golang.org/x/sys/unix"
)

// sharedMemory spares the states two trips through a pipe. It is a file in memory, handed over as
// descriptor 3, which begins with a token. A launcher may pass on the environment without the
// descriptor, so a program takes up the offer only if it finds the token, by overwriting it.
type sharedMemory struct {
	mutex  sync.Mutex
	file   *os.File // nil if there is no offer
	token  string
	mapped []byte // nil until the offer is known to be taken up
}

// offer does nothing where the system refuses, since the pipes will do.
func (s *sharedMemory) offer(cmd *exec.Cmd) {
	fd, err := unix.MemfdCreate("filterscope", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return
	}
	file, token := os.NewFile(uintptr(fd), "shared memory"), rand.Text()
	_, writeErr := file.WriteString(token)
	// Reading a part that the program had cut off would crash Filterscope.
	_, sealErr := unix.FcntlInt(uintptr(fd), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK)
	if writeErr != nil || sealErr != nil {
		file.Close()
		return
	}
	s.file, s.token = file, token
	cmd.ExtraFiles, cmd.Env = []*os.File{file}, append(cmd.Environ(), "FILTERSCOPE_SHARED="+token)
}

func (s *sharedMemory) withdraw() {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.unmap()
	s.file.Close() // nil is allowed
	s.file, s.token = nil, ""
}

func (s *sharedMemory) unmap() {
	if s.mapped != nil {
		_ = unix.Munmap(s.mapped) // it is a whole mapping
		s.mapped = nil
	}
}

func (s *sharedMemory) takenUp() bool {
	start := make([]byte, len(s.token))
	_, err := s.file.ReadAt(start, 0)
	return err == nil && string(start) != s.token
}

func (s *sharedMemory) WithShared(count int, use func([]float64)) (bool, error) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.mapped == nil && !s.takenUp() {
		return false, nil
	}
	if len(s.mapped) < 8*count {
		if err := s.grow(max(8*count, len(s.token))); err != nil {
			return false, fmt.Errorf("no memory could be shared with the program: %w", err)
		}
	}
	use(unsafe.Slice((*float64)(unsafe.Pointer(&s.mapped[0])), count))
	return true, nil
}

func (s *sharedMemory) grow(bytes int) (err error) {
	s.unmap()
	if err := s.file.Truncate(int64(bytes)); err != nil {
		return err
	}
	s.mapped, err = unix.Mmap(int(s.file.Fd()), 0, bytes, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	return err
}
