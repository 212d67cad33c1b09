package api

import (
	"bytes"
	"encoding/json"
	"io"
	"log"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

// lightRun takes 100 cheap steps a second.
const lightRun = `{"preset":"lorenz63-classic","pace":1,"endless":true,"filters":[{"method":"enkf","members":10}]}`

// site is a server under test, on a loopback port of its own.
type site struct {
	*testing.T
	server *Server
	front  *httptest.Server

	logMutex sync.Mutex
	logged   bytes.Buffer
}

// openSite lets each adjust change the servers before they start.
func openSite(t *testing.T, options Options, adjust ...func(*Server, *http.Server)) *site {
	s := &site{T: t}
	options.Log = log.New(s, "", 0)
	var err error
	s.server, err = New(options)
	if err != nil {
		t.Fatal(err)
	}
	s.front = httptest.NewUnstartedServer(nil)
	s.front.Config = s.server.HTTPServer()
	for _, f := range adjust {
		f(s.server, s.front.Config)
	}
	s.front.Start()
	t.Cleanup(s.close)
	return s
}

func (s *site) close() {
	s.server.Close()
	s.front.Close()
}

// Write takes the server's log.
func (s *site) Write(text []byte) (int, error) {
	s.logMutex.Lock()
	defer s.logMutex.Unlock()
	return s.logged.Write(text)
}

func (s *site) log() string {
	s.logMutex.Lock()
	defer s.logMutex.Unlock()
	return s.logged.String()
}

func (s *site) must(err error) {
	s.Helper()
	if err != nil {
		s.Fatal(err)
	}
}

func (s *site) await(what string, condition func() bool) {
	s.Helper()
	for began := time.Now(); !condition(); time.Sleep(2 * time.Millisecond) {
		if time.Since(began) > time.Minute {
			s.Fatalf("still waiting for %s", what)
		}
	}
}

type response struct {
	status int
	header http.Header
	body   string
}

// headers reads names and values in turn.
func headers(pairs ...string) http.Header {
	header := http.Header{}
	for i := 0; i < len(pairs); i += 2 {
		header.Set(pairs[i], pairs[i+1])
	}
	return header
}

// request takes a route such as "GET /healthz". A Host header changes only what the site is called.
func (s *site) request(route, body string, header ...string) response {
	s.Helper()
	method, path, _ := strings.Cut(route, " ")
	request, err := http.NewRequest(method, s.front.URL+path, strings.NewReader(body))
	s.must(err)
	request.Header = headers(header...)
	request.Host = request.Header.Get("Host")
	answer, err := s.front.Client().Do(request)
	s.must(err)
	defer answer.Body.Close()
	text, err := io.ReadAll(answer.Body)
	s.must(err)
	return response{answer.StatusCode, answer.Header, string(text)}
}

func (s *site) decode(r response, into any) {
	s.Helper()
	if err := json.Unmarshal([]byte(r.body), into); err != nil || r.status != http.StatusOK {
		s.Fatalf("status %d, %v: %.300s", r.status, err, r.body)
	}
}

// refused checks a refusal's status, and that its path and message hold some words.
func (s *site) refused(r response, status int, words ...string) {
	s.Helper()
	var refusal struct{ Error param.Error }
	err := json.Unmarshal([]byte(r.body), &refusal)
	if err != nil || r.status != status || !containsAll(refusal.Error.Path+": "+refusal.Error.Message, words) {
		s.Errorf("got %d %.300s, want %d with %q", r.status, r.body, status, words)
	}
}

func containsAll(text string, words []string) bool {
	for _, word := range words {
		if !strings.Contains(text, word) {
			return false
		}
	}
	return true
}

// visitor reads only when told to.
type visitor struct {
	*wireclient.Socket
	site *site
}

func (s *site) dial(header ...string) (*wireclient.Socket, error) {
	return wireclient.Dial(new(websocket.Dialer), "ws://"+s.front.Listener.Addr().String()+"/ws", headers(header...))
}

func (s *site) connect() visitor {
	s.Helper()
	socket, err := s.dial()
	s.must(err)
	s.Cleanup(func() { socket.Conn.Close() })
	return visitor{socket, s}
}

func (s *site) start(experiment string) visitor {
	s.Helper()
	v := s.connect()
	v.do(`"type":"start","experiment":%s`, experiment)
	return v
}

func (s *site) join(run visitor) visitor {
	s.Helper()
	v := s.connect()
	v.do(`"type":"join","run":%q`, run.Hello.Run)
	return v
}

func (v visitor) do(format string, args ...any) {
	v.site.Helper()
	v.site.must(v.Do(format, args...))
}

func (v visitor) until(condition func() bool) {
	v.site.Helper()
	v.site.must(v.Until(condition))
}

func (v visitor) step() int {
	frame, _ := v.Frame()
	return frame.Step
}

func (v visitor) playTo(step int) {
	v.site.Helper()
	v.until(func() bool { return v.step() >= step })
}

// refused takes the JSON between a message's braces.
func (v visitor) refused(message, code string, words ...string) {
	v.site.Helper()
	answer, err := v.Ask("%s", message)
	if err != nil || answer.Code != code || !containsAll(answer.Path+": "+answer.Message, words) {
		v.site.Errorf("%.80s: got %+v, %v; want %s with %q", message, answer, err, code, words)
	}
}

// readToEnd returns the error that ends the connection.
func (v visitor) readToEnd() error { return v.Until(func() bool { return false }) }
