package api

import "github.com/go-chi/chi/v5"

// hostRoutes are left out of a published site's engine, which runs in the browser.
func (s *Server) hostRoutes(chi.Router) {}

func checkHost(Options) error { return nil }
