//go:build unix

package process

import (
	"os/exec"
	"strconv"
	"syscall"
	"time"
)

// family is a process and its descendants, as a process group. Being a group of
// its own also keeps a terminal's Ctrl-C from it, so that Filterscope ends it in order.
type family struct {
	group int
	guard *exec.Cmd // nil where there is no shell
}

// guardScript ends a group once its own input does, which is when Filterscope has been killed outright.
const guardScript = `read -r never; kill -s TERM -- "-$1" && sleep 1 && kill -s KILL -- "-$1"`

func (f *family) start(cmd *exec.Cmd) error {
	cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if err := cmd.Start(); err != nil {
		return err
	}
	f.group = cmd.Process.Pid
	guard := exec.Command("/bin/sh", "-c", guardScript, "filterscope-guard", strconv.Itoa(f.group))
	guard.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	if _, err := guard.StdinPipe(); err == nil && guard.Start() == nil {
		f.guard = guard
	}
	return nil
}

func (f *family) dismissGuard() {
	if f.guard != nil {
		_ = f.guard.Process.Kill()
		_ = f.guard.Wait() // it reports the kill
	}
}

// signal reports whether any member was there.
func (f *family) signal(s syscall.Signal) bool { return syscall.Kill(-f.group, s) == nil }

func (f *family) terminate() { f.signal(syscall.SIGTERM) }
func (f *family) kill()      { f.signal(syscall.SIGKILL) }

// release ends those that outlive the first process, such as a launcher that a script started.
func (f *family) release() {
	defer f.dismissGuard()
	deadline := time.Now().Add(timeToTidy / 2)
	for left := f.signal(syscall.SIGTERM); left; left = f.signal(0) {
		if time.Now().After(deadline) {
			f.kill()
			return
		}
		time.Sleep(10 * time.Millisecond)
	}
}
