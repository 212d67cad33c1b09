package program

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"regexp"
	"slices"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/filterscope/filterscope/internal/linalg"
	"github.com/filterscope/filterscope/internal/param"
)

const (
	timeToExit      = time.Second
	longestGreeting = 256 << 20
	longestPreamble = 64 << 10
	// pipeBytes fit in any system's pipe, so that writing them cannot block.
	pipeBytes = 4096

	strayAdvice = "standard output is for the protocol alone, so send messages to standard error"
)

// Fault is a program's crash, hang or breach of the protocol.
type Fault struct {
	Cause  string
	Stderr string // the last lines
}

func (f *Fault) Error() string {
	if f.Stderr == "" {
		return f.Cause
	}
	return f.Cause + ". Its last lines on stderr:\n" + Indented(f.Stderr)
}

// Indented sets a program's own lines apart from a message.
func Indented(text string) string { return "    " + strings.ReplaceAll(text, "\n", "\n    ") }

// worker speaks the protocol with one copy. After an error it has been stopped.
type worker struct {
	Process
	output         *bufio.Reader
	timeout        time.Duration
	preamble       string    // the first line that came before the description, quoted
	request, reply []float64 // without the states, if those are in shared memory
}

func newWorker(process Process, timeout time.Duration) *worker {
	return &worker{Process: process, output: bufio.NewReader(process), timeout: timeout}
}

func (w *worker) fault(cause string) error { return &Fault{cause, w.Stderr()} }

// silence is a copy's output ending, or stalling, before all that is due has come.
type silence struct{ awaited string }

func (s silence) Error() string { return "the program never sent " + s.awaited }

// supervise runs a conversation. It stops the copy, which ends any read or write, if that takes too long or ctx ends.
func (w *worker) supervise(ctx context.Context, talk func() error) error {
	limited, cancel := context.WithTimeout(ctx, w.timeout)
	defer cancel()
	release := context.AfterFunc(limited, func() { w.Stop(0) })
	err := talk()
	interrupted := !release()
	if err == nil && !interrupted {
		return nil
	}
	quiet, wentQuiet := errors.AsType[silence](err)
	patience := time.Duration(0)
	if wentQuiet {
		patience = timeToExit // to finish its last words
	}
	ending := w.Stop(patience)
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case err != nil && !wentQuiet:
		return w.fault(err.Error())
	case interrupted:
		return w.fault(fmt.Sprintf("the program was stopped after %v without sending %s; if it is slow, raise model.timeout, and otherwise see that it flushes its output",
			w.timeout, cmp.Or(quiet.awaited, "its answer")))
	}
	return w.fault(fmt.Sprintf("the program %s without sending %s", cmp.Or(ending, "closed its output"), quiet.awaited))
}

var startOfObject = regexp.MustCompile(`^\{\s*"`)

// greeting passes over the lines before the description, since login shells and libraries print as they start.
func (w *worker) greeting(ctx context.Context) (line []byte, err error) {
	err = w.supervise(ctx, func() error {
		for skipped := 0; skipped < longestPreamble; skipped += len(line) + 1 {
			line, err = w.readLine()
			switch described := startOfObject.Match(line); {
			case described && err == nil:
				return nil
			case !described && len(line) > 0 && w.preamble == "":
				w.preamble = quote(line)
			}
			switch {
			case err == nil:
			case startOfObject.Match(line):
				return silence{"the line break that ends its description"}
			case w.preamble != "":
				return silence{"its description (it wrote " + w.preamble + ")"}
			default:
				return silence{"its description"}
			}
		}
		return fmt.Errorf("the program wrote %s and much more in place of its description; %s", cmp.Or(w.preamble, "blank lines"), strayAdvice)
	})
	return line, err
}

// readLine cuts a line short where it is longer than a description can be, or than anything else may be.
func (w *worker) readLine() ([]byte, error) {
	var line []byte
	for {
		part, err := w.output.ReadSlice('\n')
		line = append(line, part...)
		trimmed := bytes.Trim(line, " \t\r\n\ufeff")
		if err != bufio.ErrBufferFull {
			return trimmed, err
		}
		if len(line) > longestGreeting || len(line) > longestPreamble && !startOfObject.Match(trimmed) {
			return line, nil
		}
	}
}

// step is what a batch is advanced by.
type step struct {
	t, dt  float64
	params []float64
}

// advance sends the columns of x, and replaces them by the answer.
func (w *worker) advance(ctx context.Context, x linalg.Matrix, s step) error {
	count := x.Rows * x.Cols
	stateByState := func(data []float64) linalg.Matrix {
		return linalg.Matrix{Rows: x.Cols, Cols: x.Rows, Stride: x.Rows, Data: data}
	}
	pack := func(data []float64) { linalg.Transpose(stateByState(data), x) }
	unpack := func(data []float64) { linalg.Transpose(x, stateByState(data)) }

	w.request = append(append(w.request[:0], math.Float64frombits(uint64(x.Cols)), s.t, s.dt), s.params...)
	shared, err := w.WithShared(count, pack)
	if err != nil {
		return err
	}
	if !shared {
		head := len(w.request)
		w.request, w.reply = slices.Grow(w.request, count)[:head+count], linalg.Resized(w.reply, count)
		pack(w.request[head:])
	}
	err = w.supervise(ctx, func() error { return w.exchange(x.Cols, x.Rows) })
	switch {
	case err != nil:
	case shared:
		shared, err = w.WithShared(count, unpack)
		if !shared {
			err = cmp.Or(err, errClosed)
		}
	default:
		unpack(w.reply)
	}
	return err
}

// exchange reads while it writes, since a program may answer each state as it comes.
func (w *worker) exchange(states, size int) error {
	sent := make(chan error, 1)
	send := func() {
		_, err := w.Write(bytesOf(w.request))
		sent <- err
	}
	if 8*len(w.request) <= pipeBytes {
		send()
	} else {
		go send()
	}
	if err := w.receive(states, size); err != nil {
		return err
	}
	if <-sent != nil {
		return errors.New("the program answered without reading the whole batch")
	}
	return nil
}

// receive reads a count, the numbers and the count again. Anything else on the way moves the second count.
func (w *worker) receive(states, size int) error {
	want := uint64(states * size)
	count, err := w.peekCount()
	switch stray := w.strayText(); {
	case count == want && err == nil:
	case stray != "":
		return fmt.Errorf("the program wrote %s in place of an answer; %s", stray, strayAdvice)
	case err != nil:
		return silence{"an answer"}
	case count < 1<<32:
		return fmt.Errorf("the program answered with %d numbers, where %d×%d were due (states × variables)", count, states, size)
	default:
		return fmt.Errorf("the program's answer began with %#016x, and not with its count of numbers, %d, as a little-endian int64", count, want)
	}
	_, _ = w.output.Discard(8) // they are in the buffer
	got, err := io.ReadFull(w.output, bytesOf(w.reply))
	if err != nil {
		return silence{fmt.Sprintf("all of its answer (%d of %d bytes came; each number is a float64)", got, 8*want)}
	}
	count, err = w.peekCount()
	if err != nil {
		return silence{"the count that ends an answer"}
	}
	if count != want {
		return fmt.Errorf("the program's answer did not end after %d numbers, so it holds too many or something else; %s", want, strayAdvice)
	}
	_, err = w.output.Discard(8)
	return err
}

func (w *worker) peekCount() (uint64, error) {
	word, err := w.output.Peek(8)
	if err != nil {
		return 0, err
	}
	return binary.LittleEndian.Uint64(word), nil
}

// strayText quotes the output that has come and is unread, if it starts as a line of text does.
func (w *worker) strayText() string {
	const surelyText = 6
	unread, _ := w.output.Peek(w.output.Buffered())
	end := bytes.IndexFunc(unread, func(r rune) bool { return r == utf8.RuneError || !unicode.IsPrint(r) && !unicode.IsSpace(r) })
	if end >= 0 {
		unread = unread[:end]
	}
	// The low byte of a count may look like a character, or like a line break.
	line, _, whole := bytes.Cut(unread, []byte("\n"))
	if len(unread) >= surelyText || whole && len(line) > 0 {
		return quote(bytes.TrimSpace(line))
	}
	return ""
}

func quote(text []byte) string { return param.Describe(string(text[:min(len(text), 400)])) }

// bytesOf views numbers as they lie in memory. Every system that Filterscope is built for is little-endian.
func bytesOf(values []float64) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(values))), 8*len(values))
}
