package api

import (
	"fmt"
	"io"
	"net"
	"net/http"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/gorilla/websocket"

	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

// slowLink is a connection in memory whose client reads so many bytes a second, on a simulated clock.
type slowLink struct {
	net.Conn
	rate int
}

func (l slowLink) Read(data []byte) (int, error) {
	n, err := l.Conn.Read(data[:min(len(data), l.rate/50)])
	time.Sleep(time.Duration(n) * time.Second / time.Duration(l.rate))
	return n, err
}

// buffered stands for the queues along a network path: writes return at once while there is room.
func buffered(to net.Conn, room int) net.Conn {
	const packet = 1 << 10
	near, far := net.Pipe()
	relay := func(from, to net.Conn) {
		queue := make(chan []byte, room/packet)
		go func() {
			defer to.Close()
			for data := range queue {
				to.Write(data)
			}
		}()
		defer close(queue)
		for {
			data := make([]byte, packet)
			n, err := from.Read(data)
			if err != nil {
				return
			}
			queue <- data[:n]
		}
	}
	go relay(far, to)
	go relay(to, far)
	return near
}

// pipeListener serves connections in memory.
type pipeListener chan net.Conn

func (l pipeListener) Accept() (net.Conn, error) {
	if conn, open := <-l; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (l pipeListener) Close() error   { return nil }
func (l pipeListener) Addr() net.Addr { return new(net.TCPAddr) }

// overLinks runs a server on a simulated clock. dial opens a socket to it over a link of so many bytes a second.
func overLinks(t *testing.T, test func(s *site, dial func(rate int) visitor)) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1)) // linalg's helpers poll the clock, which would stand still for them
	synctest.Test(t, func(t *testing.T) {
		server, err := New(Options{})
		s := &site{T: t, server: server}
		s.must(err)
		defer server.Close()
		listener := make(pipeListener)
		defer close(listener)
		go server.HTTPServer().Serve(listener)
		defer time.Sleep(time.Minute) // for the links to drain
		test(s, func(rate int) visitor {
			client, other := net.Pipe()
			listener <- buffered(other, 256<<10)
			dialer := &websocket.Dialer{NetDial: func(string, string) (net.Conn, error) { return slowLink{client, rate}, nil }}
			socket, err := wireclient.Dial(dialer, "ws://localhost/ws", nil)
			s.must(err)
			socket.Patience = time.Hour
			t.Cleanup(func() { socket.Conn.Close() })
			return visitor{socket, s}
		})
	})
}

const fastLink = 1 << 30

func TestSlowLinkJoinsARunOnALargeTable(t *testing.T) {
	overLinks(t, func(s *site, dial func(int) visitor) {
		var table strings.Builder
		table.WriteString("t,x,y,z,note\n")
		for row := range 2000 {
			fmt.Fprintf(&table, "%d,1,2,3,%s\n", row, strings.Repeat("n", 1000))
		}
		presenter := dial(fastLink)
		presenter.do(`"type":"start","paused":true,"experiment":{"model":{"name":"lorenz63"},"dt":0.1,"filters":[{"method":"enkf","members":5}],
			"observations":{"data":%q,"time":"t","columns":{"x":"x"}}}`, table.String())
		viewer, began := dial(20e3), time.Now()
		viewer.do(`"type":"join","run":%q`, presenter.Hello.Run)
		viewer.do(`"type":"subscribe","needs":{}`)
		if took := time.Since(began); viewer.Bytes < table.Len() || took < usualLinkTimes.silence {
			s.Errorf("%d bytes in %v do not test the deadlines", viewer.Bytes, took)
		}
		viewer.Conn.Close()
	})
}

func TestViewerOnASlowLinkStaysNearThePresentAndLosesNoCurve(t *testing.T) {
	overLinks(t, func(s *site, dial func(int) visitor) {
		presenter, viewer := dial(fastLink), dial(20e3)
		presenter.do(`"type":"subscribe","needs":{}`)
		presenter.do(`"type":"start","experiment":{"preset":"lorenz63-classic","pace":0.3,"filters":[{"method":"enkf","members":400}]}`)
		began := time.Now()
		viewer.do(`"type":"subscribe","needs":{"frame":{},"recent.0.rmse":{}}`) // several times what the link carries
		viewer.do(`"type":"join","run":%q`, presenter.Hello.Run)
		viewer.until(func() bool { return time.Since(began) > 20*time.Second })
		const stepsASecond = 30
		lag := time.Since(began).Seconds() - float64(viewer.step())/stepsASecond
		if rows := viewer.Recent.Column("0.rmse"); lag > 2.5 || len(rows) < min(viewer.step(), viewer.Recent.Capacity) {
			s.Errorf("it is %.1f s behind, with %d rows at step %d", lag, len(rows), viewer.step())
		}
		viewer.Conn.Close()
	})
}

func TestSlowDownloadsHoldUpNoOther(t *testing.T) {
	s := openSite(t, Options{}, func(_ *Server, front *http.Server) {
		front.ConnState = func(conn net.Conn, _ http.ConnState) { conn.(*net.TCPConn).SetWriteBuffer(8 << 10) }
	})
	const large = "POST /api/export/estimates?steps=10000" // a megabyte or so
	for range cap(s.server.exports) {
		method, path, _ := strings.Cut(large, " ")
		request, err := http.NewRequest(method, s.front.URL+path, strings.NewReader(lightRun))
		s.must(err)
		stalled, err := s.front.Client().Do(request)
		s.must(err)
		defer stalled.Body.Close()
		defer func() {
			if n, err := io.Copy(io.Discard, stalled.Body); err != nil || n != stalled.ContentLength || n < 1e6 {
				t.Errorf("a slow download ended after %d of %d bytes: %v", n, stalled.ContentLength, err)
			}
		}()
	}
	if answer := s.request("POST /api/export/series?steps=5", lightRun); answer.status != http.StatusOK {
		t.Errorf("got %d %s", answer.status, answer.body)
	}
}
