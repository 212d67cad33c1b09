package api

import (
	"net/http"

	"github.com/go-chi/chi/v5"

	"github.com/filterscope/filterscope/internal/byhand"
)

func (s *Server) byHandRoutes(r chi.Router) {
	r.With(s.limited).Post("/api/update", s.serveUpdate)
}

func (s *Server) serveUpdate(w http.ResponseWriter, r *http.Request) {
	body, err := s.readBody(w, r)
	if err != nil {
		refuse(w, err)
		return
	}
	arrangement, err := byhand.Parse(body)
	if err != nil {
		refuse(w, err)
		return
	}
	writeJSON(w, map[string]any{"updates": arrangement.Updates(r.Context())})
}
