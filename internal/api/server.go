// Package api serves the dashboard: its page and assets, the HTTP routes and
// the websocket that docs/api.md describes, and the checks on who may use them.
package api

import (
	"context"
	"log"
	"net/http"
	"net/netip"

	"github.com/go-chi/chi/v5"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim/live"
)

// Options configures a Server. The zero value serves this machine with the default limits.
type Options struct {
	Version   string
	LessonDir string // a teacher's own lessons
	StudyDir  string // where studies are kept
	// Offers are the operator's experiments on programs. Visitors can use those programs and no others.
	Offers []*experiment.Experiment
	// AllowedHosts are host names to answer to, besides addresses and this machine's own names.
	AllowedHosts []string
	// PublicURL is the page's address as visitors of a reverse proxy see it.
	PublicURL string
	// AllowEmbed lets any other page show the dashboard's embed mode in a frame.
	AllowEmbed bool
	// NetworkAddress, if not nil, gives the address for links that other machines open.
	NetworkAddress func() netip.AddrPort
	Limits         Limits
	// Log takes reports of faults. Nil means the standard logger.
	Log *log.Logger
}

// Server is the dashboard's http.Handler.
type Server struct {
	http.Handler
	options Options
	access  *access
	// ctx ends when the server closes. Background work derives from it.
	ctx     context.Context
	stop    context.CancelFunc
	closers []func()

	runs      *live.Hub
	sockets   socketCount
	linkTimes linkTimes
	// Each kind of work has its own gate, so that none holds up another.
	readers, uploads, exports, spectra, trajectories, fits gate
	answers                                                answerCache
	lessons                                                lessonShelf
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
	options.Limits = options.Limits.WithDefaults()
	for _, e := range options.Offers {
		options.Limits.Live.Run.Programs = append(options.Limits.Live.Run.Programs, e.Program())
	}
	if err := checkHost(options); err != nil {
		return nil, err
	}
	s := &Server{
		options: options, access: access, linkTimes: usualLinkTimes,
		runs:    live.NewHub(options.Limits.Live, options.Log),
		readers: make(gate, 8), uploads: make(gate, 4),
		exports: make(gate, 2), spectra: make(gate, 2), trajectories: make(gate, 2), fits: make(gate, 2),
	}
	// Sockets beyond the limit on viewers can still be told that the server is full.
	s.sockets.room = 2 * options.Limits.Live.Viewers
	s.ctx, s.stop = context.WithCancel(context.Background())

	router := chi.NewRouter()
	router.NotFound(func(w http.ResponseWriter, _ *http.Request) {
		refuseWith(w, http.StatusNotFound, "there is nothing at this address")
	})
	router.MethodNotAllowed(func(w http.ResponseWriter, r *http.Request) {
		refuseWith(w, http.StatusMethodNotAllowed, "this address does not take "+r.Method+" requests")
	})
	for _, mount := range []func(chi.Router){
		s.hostRoutes, // first, for its middleware
		s.experimentRoutes,
		s.tableRoutes,
		s.fitRoutes,
		s.byHandRoutes,
	} {
		mount(router)
	}
	s.Handler = access.guard(router)
	return s, nil
}

// Close ends the server's runs and sockets.
func (s *Server) Close() {
	s.stop()
	s.sockets.drain()
	s.runs.Close()
	for _, closer := range s.closers {
		closer()
	}
}

// onClose has Close call f, after ctx has ended. Call it while routes are mounted.
func (s *Server) onClose(f func()) { s.closers = append(s.closers, f) }
