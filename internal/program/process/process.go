// Package process runs the copies of a user's program, and leaves none of their children behind.
// Only the command line imports it.
package process

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"sync"
	"sync/atomic"
	"time"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/program"
)

const (
	// timeToTidy lets a launcher such as mpirun end what it has started elsewhere.
	timeToTidy = 2 * time.Second
	// timeToDrain bounds the wait for output once the process is gone, in case a child that left its family holds the pipe.
	timeToDrain = time.Second / 2
)

type process struct {
	input, output *os.File
	stderr        tail
	family        family
	sharedMemory

	ended    chan struct{} // closed once ending is set, and the family is gone
	ending   string
	forced   atomic.Bool
	stopping sync.Once
}

// Start is a program.Starter.
func Start(launch program.Launch) (program.Process, error) {
	var ours, theirs [3]*os.File // stdin, stdout and stderr
	var errs [3]error
	theirs[0], ours[0], errs[0] = os.Pipe()
	ours[1], theirs[1], errs[1] = os.Pipe()
	ours[2], theirs[2], errs[2] = os.Pipe()
	defer closeAll(theirs)
	if err := cmp.Or(errs[:]...); err != nil {
		closeAll(ours)
		return nil, err
	}
	widen(ours[0])
	widen(ours[1])
	cmd := exec.Command(launch.Command[0], launch.Command[1:]...)
	cmd.Dir, cmd.Stdin, cmd.Stdout, cmd.Stderr = launch.Directory, theirs[0], theirs[1], theirs[2]

	p := &process{input: ours[0], output: ours[1], ended: make(chan struct{})}
	p.offer(cmd)
	if err := p.family.start(cmd); err != nil {
		closeAll(ours)
		p.withdraw()
		return nil, startFailure(launch, err)
	}
	go p.follow(cmd, ours[2])
	return p, nil
}

func closeAll(files [3]*os.File) {
	for _, file := range files {
		file.Close() // nil is allowed
	}
}

func startFailure(launch program.Launch, err error) error {
	if info, err := os.Stat(launch.Directory); err != nil || !info.IsDir() {
		return param.Errorf("model.directory", "there is no folder %s", launch.Directory)
	}
	name := launch.Command[0]
	if _, absent := os.Stat(filepath.Join(launch.Directory, name)); absent == nil && (errors.Is(err, exec.ErrNotFound) || errors.Is(err, exec.ErrDot)) {
		return param.Errorf("model.command", "%s is not on the PATH; to run the file of that name, write ./%s, or put its interpreter first", name, name)
	}
	return param.Errorf("model.command", "cannot start %s: %v", param.Describe(name), cmp.Or(errors.Unwrap(err), err))
}

// follow waits for the process to end, and clears up after it.
func (p *process) follow(cmd *exec.Cmd, stderr *os.File) {
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		_, _ = io.Copy(&p.stderr, stderr) // it ends with the pipe
	}()
	_ = cmd.Wait() // the state says it all
	p.ending = fmt.Sprintf("ended (%v)", cmd.ProcessState)
	if p.forced.Load() {
		p.ending = ""
	}
	p.family.release()
	await(drained, timeToDrain)
	stderr.Close()
	_ = p.output.SetReadDeadline(time.Now().Add(timeToDrain)) // Windows has none, and no child leaves a job there
	close(p.ended)
}

// await reports whether done was closed in time.
func await(done <-chan struct{}, patience time.Duration) bool {
	select {
	case <-done:
		return true
	default:
	}
	select {
	case <-done:
		return true
	case <-time.After(patience):
		return false
	}
}

func (p *process) Read(data []byte) (int, error)  { return p.output.Read(data) }
func (p *process) Write(data []byte) (int, error) { return p.input.Write(data) }
func (p *process) Stderr() string                 { return p.stderr.String() }

func (p *process) Stop(patience time.Duration) string {
	p.stopping.Do(func() {
		if patience > 0 {
			p.input.Close()
		}
		if !await(p.ended, patience) {
			p.forced.Store(true)
			p.family.terminate()
			if !await(p.ended, timeToTidy) {
				p.family.kill()
			}
		}
		<-p.ended
		p.input.Close()
		p.output.Close()
		p.withdraw()
	})
	return p.ending
}
