// Package api serves the dashboard: its page and assets, the HTTP routes and
// the websocket that docs/api.md describes, and the checks on who may use them.
package api

import (
	"context"
	"log"
	"net/http"

	"github.com/go-chi/chi/v5"
)

// Options configures a Server. The zero value serves this machine with the default limits.
type Options struct {
	Version   string
	LessonDir string // a teacher's own lessons
	StudyDir  string // where studies are kept
	// AllowedHosts are host names to answer to, besides addresses and this machine's own names.
	AllowedHosts []string
	// PublicURL is the page's address as visitors of a reverse proxy see it.
	PublicURL string
	// Log takes reports of faults. Nil means the standard logger.
	Log *log.Logger
}

// Server is the dashboard's http.Handler.
type Server struct {
	http.Handler
	options Options
	access  *access
	// ctx ends when the server closes. Background work derives from it.
	ctx  context.Context
	stop context.CancelFunc
}

// New builds a server. Close it to end its runs and sockets.
func New(options Options) (*Server, error) {
	if options.Log == nil {
		options.Log = log.Default()
	}
	access, err := newAccess(options.AllowedHosts, options.PublicURL)
	if err != nil {
		return nil, err
	}
	s := &Server{options: options, access: access}
	s.ctx, s.stop = context.WithCancel(context.Background())

	router := chi.NewRouter()
	router.NotFound(func(w http.ResponseWriter, _ *http.Request) {
		refuseWith(w, http.StatusNotFound, "there is nothing at this address")
	})
	for _, mount := range []func(chi.Router){
		s.pageRoutes,
		s.tableRoutes,
	} {
		mount(router)
	}
	s.Handler = access.guard(router)
	return s, nil
}

// Close ends the server's runs and sockets.
func (s *Server) Close() {
	s.stop()
}
