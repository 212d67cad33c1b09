package main

import (
	"bufio"
	"fmt"
	"io"
	"net"
	"os"
	"os/exec"
	"runtime"
	"sync"
	"time"

	"github.com/gorilla/websocket"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/sim/live"
	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

// serverRole, in the environment, makes this program the server. A process of
// its own keeps the clients' memory and time out of the server's figures.
const serverRole = "FILTERSCOPE_LOAD_SERVER"

// beServer prints its port, answers each line of input with its usage, and ends with its input.
func beServer() int {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	// Abandoned runs go sooner than usual, so that a soak sees many of them freed.
	dashboard, err := api.New(api.Options{Limits: api.Limits{Live: live.Limits{Linger: 10 * time.Second}}})
	if err != nil {
		fmt.Fprintln(os.Stderr, err)
		return 1
	}
	go dashboard.HTTPServer().Serve(listener)
	fmt.Println(listener.Addr().(*net.TCPAddr).Port)
	for input := bufio.NewScanner(os.Stdin); input.Scan(); {
		runtime.GC()
		var memory runtime.MemStats
		runtime.ReadMemStats(&memory)
		fmt.Println(float64(memory.HeapAlloc)/1e6, float64(memory.Sys-memory.HeapReleased)/1e6, runtime.NumGoroutine())
	}
	return 0
}

// server is the clients' handle on that process.
type server struct {
	process *exec.Cmd
	input   io.WriteCloser
	output  *bufio.Reader
	port    int
	needs   string

	mutex   sync.Mutex
	sockets map[*wireclient.Socket]bool
}

func startServer(needs string) (*server, error) {
	self, err := os.Executable()
	if err != nil {
		return nil, err
	}
	s := &server{process: exec.Command(self), needs: needs, sockets: map[*wireclient.Socket]bool{}}
	s.process.Env, s.process.Stderr = append(os.Environ(), serverRole+"=1"), os.Stderr
	s.input, err = s.process.StdinPipe()
	if err != nil {
		return nil, err
	}
	output, err := s.process.StdoutPipe()
	if err != nil {
		return nil, err
	}
	if err := s.process.Start(); err != nil {
		return nil, err
	}
	s.output = bufio.NewReader(output)
	if _, err := fmt.Fscanln(s.output, &s.port); err != nil {
		s.stop()
		return nil, fmt.Errorf("the server did not start: %w", err)
	}
	return s, nil
}

// connect opens a socket over a link of some speed, subscribes as a page does, and sends one more message.
func (s *server) connect(speed int, format string, args ...any) (*wireclient.Socket, error) {
	dialer := &websocket.Dialer{ReadBufferSize: 32 << 10, HandshakeTimeout: time.Minute}
	dialer.NetDial = func(network, address string) (net.Conn, error) {
		conn, err := net.Dial(network, address)
		return &link{Conn: conn, speed: speed}, err
	}
	socket, err := wireclient.Dial(dialer, fmt.Sprintf("ws://127.0.0.1:%d/ws", s.port), nil)
	if err != nil {
		return nil, err
	}
	s.mutex.Lock()
	s.sockets[socket] = true
	s.mutex.Unlock()
	if s.needs != "" {
		if err := socket.Do(`"type":"subscribe","needs":%s`, s.needs); err != nil {
			return nil, err
		}
	}
	return socket, socket.Do(format, args...)
}

func (s *server) start(experiment string, speed float64) (*wireclient.Socket, error) {
	return s.connect(unlimited, startMessage, experiment, speed)
}

const startMessage = `"type":"start","experiment":%s,"speed":%g`

func (s *server) join(run string, speed int) (*wireclient.Socket, error) {
	return s.connect(speed, `"type":"join","run":%q`, run)
}

func (s *server) hangUp(socket *wireclient.Socket) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	delete(s.sockets, socket)
	socket.Conn.Close()
}

type usage struct {
	heapMB, heldMB float64 // live after a collection, and held from the system
	goroutines     int
}

func (s *server) usage() (u usage, err error) {
	fmt.Fprintln(s.input)
	_, err = fmt.Fscanln(s.output, &u.heapMB, &u.heldMB, &u.goroutines)
	return u, err
}

// stop ends the server and its sockets, and returns the processor time that it used.
func (s *server) stop() time.Duration {
	s.input.Close()
	s.process.Wait() // a fault has shown itself to the clients
	for socket := range s.sockets {
		s.hangUp(socket)
	}
	return s.process.ProcessState.UserTime() + s.process.ProcessState.SystemTime()
}
