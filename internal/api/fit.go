package api

import (
	"context"
	"encoding/json"
	"net/http"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/fit"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim/live"
)

func (s *Server) fitRoutes(r chi.Router) {
	r.Post("/api/fit", s.serveFit)
	r.Post("/api/fit/settings", s.serveFitSettings)
}

// readFit checks a request for a fit.
func (s *Server) readFit(w http.ResponseWriter, r *http.Request, progress func(fit.Progress)) (*fit.Problem, error) {
	e, err := s.readInTurn(w, r)
	if err != nil {
		return nil, err
	}
	filter, err := queryValue(r, param.Spec{Name: "filter", Kind: param.Int, Max: 1000, Default: 0})
	if err != nil {
		return nil, err
	}
	return fit.New(e, fit.Options{Keys: r.URL.Query()["fit"], Filter: filter.(int), Progress: progress})
}

func (s *Server) serveFitSettings(w http.ResponseWriter, r *http.Request) {
	problem, err := s.readFit(w, r, nil)
	if err != nil {
		refuse(w, err)
		return
	}
	writeJSON(w, map[string]any{"settings": problem.Tunables(), "unlimited": experiment.Unlimited})
}

// fitLine is one line of a fit's answer. The last has a result, an error, or both if the time ran out.
type fitLine struct {
	Progress *fit.Progress `json:"progress,omitempty"`
	Result   *fit.Result   `json:"result,omitempty"`
	Error    *param.Error  `json:"error,omitempty"`
}

// serveFit keeps nothing: the fit lasts as long as its request.
func (s *Server) serveFit(w http.ResponseWriter, r *http.Request) {
	const progressInterval = 150 * time.Millisecond
	var lastSent time.Time
	send := func(line fitLine) {
		lastSent = time.Now()
		// A client that has gone ends the request's context.
		_ = json.NewEncoder(w).Encode(line)
		_ = http.NewResponseController(w).Flush()
	}
	problem, err := s.readFit(w, r, func(progress fit.Progress) {
		if time.Since(lastSent) > progressInterval {
			send(fitLine{Progress: &progress})
		}
	})
	if err != nil {
		refuse(w, err)
		return
	}
	var last fitLine
	err = s.compute(r, s.fits, problem.Bytes(), func(ctx context.Context) (err error) {
		w.Header().Set("Content-Type", "application/x-ndjson")
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Accel-Buffering", "no") // or nginx would hold the progress back
		send(fitLine{Progress: &fit.Progress{}})
		last.Result, err = problem.Run(ctx)
		return err
	})
	if lastSent.IsZero() {
		refuse(w, err)
		return
	}
	if err != nil {
		refusal := live.RefusalOf(err)
		last.Error = &param.Error{Path: refusal.Path, Message: refusal.Message}
	}
	send(last)
}
