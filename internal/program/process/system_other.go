//go:build !linux

package process

import (
	"os"
	"os/exec"
)

func widen(*os.File) {}

type sharedMemory struct{}

func (*sharedMemory) offer(*exec.Cmd)                               {}
func (*sharedMemory) withdraw()                                     {}
func (*sharedMemory) WithShared(int, func([]float64)) (bool, error) { return false, nil }
