package process

import (
	"os/exec"
	"sync"
	"syscall"
	"unsafe"

	"golang.org/x/sys/windows"
)

// family is a process and its descendants, as a job. They end when its handle is closed, so at the latest with Filterscope.
type family struct {
	job     windows.Handle
	closing sync.Once
}

func (f *family) start(cmd *exec.Cmd) (err error) {
	f.job, err = windows.CreateJobObject(nil, nil)
	if err != nil {
		return err
	}
	cmd.SysProcAttr = &syscall.SysProcAttr{CreationFlags: windows.CREATE_NEW_PROCESS_GROUP} // Ctrl-C is for Filterscope
	if err := cmd.Start(); err != nil {
		f.kill()
		return err
	}
	if err := f.adopt(cmd.Process.Pid); err != nil {
		f.kill()
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		return err
	}
	return nil
}

func (f *family) adopt(pid int) error {
	var limits windows.JOBOBJECT_EXTENDED_LIMIT_INFORMATION
	limits.BasicLimitInformation.LimitFlags = windows.JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE
	_, err := windows.SetInformationJobObject(f.job, windows.JobObjectExtendedLimitInformation, uintptr(unsafe.Pointer(&limits)), uint32(unsafe.Sizeof(limits)))
	if err != nil {
		return err
	}
	handle, err := windows.OpenProcess(windows.PROCESS_SET_QUOTA|windows.PROCESS_TERMINATE, false, uint32(pid))
	if err != nil {
		return err
	}
	defer windows.CloseHandle(handle)
	return windows.AssignProcessToJobObject(f.job, handle)
}

func (f *family) kill()      { f.closing.Do(func() { _ = windows.CloseHandle(f.job) }) }
func (f *family) terminate() { f.kill() }
func (f *family) release()   { f.kill() }
