//go:build !linux

package process

import (
	"os"
	"syscall"
)

func dieWithParent(*syscall.SysProcAttr) {}

func widen(*os.File) {}
