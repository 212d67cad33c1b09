package process

import "os/exec"

// family has nothing to hold where no process can start.
type family struct{}

func (*family) start(cmd *exec.Cmd) error { return cmd.Start() }
func (*family) terminate()                {}
func (*family) kill()                     {}
func (*family) release()                  {}
