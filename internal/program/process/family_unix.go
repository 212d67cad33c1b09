//go:build unix

package process

import (
	"os/exec"
	"syscall"
	"time"
)

// family is a process and its descendants, as a process group. Being a group of
// its own also keeps a terminal's Ctrl-C from it, so that Filterscope ends it in order.
type family struct{ group int }

func (f *family) start(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	dieWithParent(cmd.SysProcAttr)
	if err := cmd.Start(); err != nil {
		return err
	}
	f.group = cmd.Process.Pid
	return nil
}

// signal reports whether any member was there.
func (f *family) signal(s syscall.Signal) bool { return syscall.Kill(-f.group, s) == nil }

func (f *family) terminate() { f.signal(syscall.SIGTERM) }
func (f *family) kill()      { f.signal(syscall.SIGKILL) }

// release ends those that outlive the first process, such as a launcher that a script started.
func (f *family) release() {
	deadline := time.Now().Add(timeToTidy / 2)
	for left := f.signal(syscall.SIGTERM); left; left = f.signal(0) {
		if time.Now().After(deadline) {
			f.kill()
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
}
