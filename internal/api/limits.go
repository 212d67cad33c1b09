package api

import (
	"bytes"
	"cmp"
	"context"
	"fmt"
	"io"
	"net/http"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim/live"
)

// Limits bounds what visitors may ask of the server. A zero field takes its
// default. docs/limits.md gives each one's flag.
type Limits struct {
	Live         live.Limits
	MessageBytes float64       // of a socket's message or a request's body
	ExportBytes  float64       // of one download
	RequestTime  time.Duration // of the computing for one request
}

// WithDefaults fills in the zero fields.
func (l Limits) WithDefaults() Limits {
	l.Live = l.Live.WithDefaults()
	l.MessageBytes = cmp.Or(l.MessageBytes, 16<<20)
	l.ExportBytes = cmp.Or(l.ExportBytes, 64<<20)
	l.RequestTime = cmp.Or(l.RequestTime, time.Minute)
	return l
}

// tooLarge is the refusal of a message or body over the limit, which it holds.
type tooLarge float64

func (limit tooLarge) Error() string {
	return fmt.Sprintf("the message is over the limit of %s; --max-message raises it", experiment.FormatBytes(float64(limit)))
}

// gate lets a few pieces of work through at a time. The others wait in line.
type gate chan struct{}

// longestQueue is how long work waits at a gate.
const longestQueue = 20 * time.Second

// enter waits for a place, which the caller gives back with leave.
func (g gate) enter(ctx context.Context) error {
	select {
	case g <- struct{}{}:
		return nil
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(longestQueue):
		return live.Refusef(live.Full, "the server is full: it is busy with other requests; try again soon")
	}
}

func (g gate) leave() { <-g }

// limited is middleware for routes that read a large body or compute for a moment.
func (s *Server) limited(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		leave, err := s.awaitReading(r)
		if err != nil {
			refuse(w, err)
			return
		}
		defer leave()
		next.ServeHTTP(w, r)
	})
}

// awaitReading waits for a request's turn to be read. A small body is taken in
// first, and large ones have their own line, so slow uploads hold up no small request.
func (s *Server) awaitReading(r *http.Request) (leave func(), err error) {
	start, err := io.ReadAll(io.LimitReader(r.Body, smallMessage+1))
	if err != nil {
		return nil, err
	}
	r.Body = io.NopCloser(io.MultiReader(bytes.NewReader(start), r.Body))
	g := s.readers
	if len(start) > smallMessage {
		g = s.uploads
	}
	return g.leave, g.enter(r.Context())
}

// compute does long work for a request: in its turn at a gate, within the
// server's memory, and until the client leaves, time is up or the server closes.
func (s *Server) compute(r *http.Request, g gate, bytes float64, work func(context.Context) error) error {
	ctx, cancel := context.WithCancelCause(r.Context())
	defer cancel(nil)
	defer context.AfterFunc(s.ctx, func() { cancel(errStopping) })()
	if err := g.enter(ctx); err != nil {
		return err
	}
	defer g.leave()
	release, err := s.runs.Reserve(bytes)
	if err != nil {
		return err
	}
	defer release()
	limit := s.options.Limits.RequestTime
	ctx, stopTimer := context.WithTimeoutCause(ctx, limit, live.Refusef(live.OverLimit,
		"this takes longer than the limit of %v; use the command line, or raise the limit with --max-request-time", limit))
	defer stopTimer()
	if err = work(ctx); err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	return nil
}

var errStopping = live.Refusef(live.Full, "the server is stopping; try again when it is back")

// HTTPServer returns a server for s with timeouts, so that no idle or crawling client holds on for long.
func (s *Server) HTTPServer() *http.Server {
	const transfer = time.Minute
	return &http.Server{
		Handler:           s,
		ErrorLog:          s.options.Log,
		MaxHeaderBytes:    64 << 10,
		ReadHeaderTimeout: 10 * time.Second,
		ReadTimeout:       transfer,
		WriteTimeout:      2*longestQueue + s.options.Limits.RequestTime + transfer,
		IdleTimeout:       2 * time.Minute,
	}
}
