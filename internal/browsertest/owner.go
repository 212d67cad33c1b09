package browsertest

import (
	"runtime"
	"strings"
)

// An owner is the function that a test or subtest runs. A subtest that used its
// parent's tab could lean on what its siblings left there, and fail when run alone.
type owner string

// runningTest gives the owner on this goroutine's stack, or "" if there is none.
func runningTest() owner {
	var callers [64]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(1, callers[:])])
	for inner, more := "", true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if frame.Function == "testing.tRunner" && !strings.HasPrefix(inner, "testing.") {
			return owner(inner)
		}
		inner = frame.Function
	}
	return ""
}

func (o owner) check() {
	if user := runningTest(); user != "" && user != o {
		panic("a subtest must open its own site and tab; use Tab.Step for the parts of one story")
	}
}
