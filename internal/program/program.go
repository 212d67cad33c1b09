// Package program makes a model of a user's program, by the protocol of docs/programs.md.
//
// It starts no process by itself. That takes the Starter in package process, which
// only the command line imports, so nothing that a server reads can become a command.
package program

import (
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"sync"
	"time"
)

// Launch is how a local file says to run a program.
type Launch struct {
	Command   []string `json:"command"`
	Directory string   `json:"directory"`
	Workers   int      `json:"workers"`
	Timeout   float64  `json:"timeout"` // seconds, for the start and for each batch
}

// Process is a running copy of a program, with its standard output and input.
type Process interface {
	io.ReadWriter
	// Stop closes its input, gives it so long to end, and then ends it and its children.
	// It says how the process ended, or nothing if it had to be made to. Any goroutine may call it.
	Stop(patience time.Duration) (ending string)
	// WithShared calls use with room for count numbers that the process sees too. It
	// reports false, and calls nothing, unless the process took up that offer as it started.
	WithShared(count int, use func([]float64)) (bool, error)
	// Stderr gives the last lines that it wrote there.
	Stderr() string
}

// Starter starts one copy.
type Starter func(Launch) (Process, error)

// linger is how long copies wait for another run, since a start may take seconds.
const linger = 3 * time.Second

// Program is a described program and its running copies. A copy keeps nothing between
// batches, so any run may borrow any idle one. It is safe for concurrent use.
type Program struct {
	*Description
	// Name is how experiments refer to it.
	Name   string
	Launch Launch
	// Fingerprint changes with the command, the description and the files that the command names.
	Fingerprint string

	start    Starter
	greeting []byte

	mutex   sync.Mutex
	alive   map[*worker]bool
	idle    []*worker
	users   int // models that have taken a step and are still open
	resting *time.Timer
	closed  bool
}

// Open starts a copy, and learns from it what the program is. The caller closes it.
func Open(ctx context.Context, name string, launch Launch, start Starter) (*Program, error) {
	p := &Program{Name: name, Launch: launch, start: start, alive: map[*worker]bool{}}
	w, greeting, err := p.greet(ctx)
	if err != nil {
		return nil, err
	}
	p.Description, err = describe(greeting)
	if err != nil {
		w.Stop(0)
		return nil, w.fault("the program's description is wrong: " + err.Error())
	}
	p.greeting, p.Fingerprint = greeting, fingerprint(launch, greeting)
	p.idle = []*worker{w}
	p.resting = time.AfterFunc(linger, p.rest)
	return p, nil
}

var errClosed = errors.New("the program has been closed")

// greet starts a copy and reads its first line.
func (p *Program) greet(ctx context.Context) (*worker, []byte, error) {
	w, err := p.startWorker()
	if err != nil {
		return nil, nil, err
	}
	greeting, err := w.greeting(ctx)
	if err != nil {
		p.dismiss(w)
		return nil, nil, err
	}
	return w, greeting, nil
}

// startWorker holds the lock, so that Close misses no copy.
func (p *Program) startWorker() (*worker, error) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.closed {
		return nil, errClosed
	}
	process, err := p.start(p.Launch)
	if err != nil {
		return nil, err
	}
	w := newWorker(process, time.Duration(p.Launch.Timeout*float64(time.Second)))
	p.alive[w] = true
	return w, nil
}

// borrow takes an idle copy or starts one, so that no run waits for a copy that hangs in another.
func (p *Program) borrow(ctx context.Context) (*worker, error) {
	if w := p.takeIdle(); w != nil {
		return w, nil
	}
	w, greeting, err := p.greet(ctx)
	if err == nil && !bytes.Equal(greeting, p.greeting) {
		p.dismiss(w)
		return nil, w.fault("the program describes itself differently than at its first start; if you have changed it, start Filterscope again, and otherwise look for unseeded random numbers")
	}
	return w, err
}

func (p *Program) takeIdle() *worker {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	last := len(p.idle) - 1
	if last < 0 {
		return nil
	}
	w := p.idle[last]
	p.idle = p.idle[:last]
	return w
}

func (p *Program) giveBack(w *worker) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.idle = append(p.idle, w)
}

// dismiss ends copies that nobody else holds, side by side.
func (p *Program) dismiss(workers ...*worker) {
	var group sync.WaitGroup
	for _, w := range workers {
		group.Go(func() {
			w.Stop(timeToExit)
			p.mutex.Lock()
			defer p.mutex.Unlock()
			delete(p.alive, w)
		})
	}
	group.Wait()
}

// use counts a model in or out.
func (p *Program) use(change int) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.users += change
	if p.users == 0 && !p.closed {
		p.resting.Reset(linger)
	}
}

// rest ends the idle copies if no run needs them.
func (p *Program) rest() {
	var spare []*worker
	p.mutex.Lock()
	if p.users == 0 {
		spare, p.idle = p.idle, nil
	}
	p.mutex.Unlock()
	p.dismiss(spare...)
}

// Close ends every copy, and waits for it.
func (p *Program) Close() {
	p.mutex.Lock()
	p.closed, p.idle = true, nil
	p.resting.Stop()
	all := slices.Collect(maps.Keys(p.alive))
	p.mutex.Unlock()
	p.dismiss(all...)
}
