package browsertest

import (
	"bytes"
	"compress/flate"
	"encoding/base64"
	"io"
	"net/http"
	"net/http/httptest"
	"sync/atomic"
	"testing"

	"github.com/filterscope/filterscope/internal/api"
)

// Site is a server on a loopback port, which it keeps when it is stopped and started again.
type Site struct {
	URL     string // ends in a slash
	t       testing.TB
	owner   owner
	options api.Options
	server  atomic.Pointer[api.Server]
}

// Serve starts a server that lasts as long as the test.
func Serve(t testing.TB, options api.Options) *Site {
	t.Helper()
	requireBrowser(t)
	site := &Site{t: t, owner: runningTest(), options: options}
	site.Start()
	listener := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if server := site.server.Load(); server != nil {
			server.ServeHTTP(w, r)
		} else {
			http.Error(w, "stopped", http.StatusServiceUnavailable)
		}
	}))
	site.URL = listener.URL + "/"
	t.Cleanup(func() {
		site.Stop()
		listener.Close()
	})
	return site
}

// Start puts a new server, with no runs, at the site's address.
func (s *Site) Start() {
	s.t.Helper()
	server, err := api.New(s.options)
	if err != nil {
		s.t.Fatal(err)
	}
	s.server.Store(server)
}

// Stop ends the server's runs and sockets.
func (s *Site) Stop() {
	if server := s.server.Swap(nil); server != nil {
		server.Close()
	}
}

// Link gives the fragment, with its #, that opens an experiment written as JSON.
func Link(experiment string) string {
	var packed bytes.Buffer
	w, _ := flate.NewWriter(&packed, flate.DefaultCompression) // the level is valid, and a Buffer takes every write
	io.WriteString(w, experiment)
	w.Close()
	return "#v1=" + base64.RawURLEncoding.EncodeToString(packed.Bytes())
}
