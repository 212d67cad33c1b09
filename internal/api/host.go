//go:build !js

package api

import (
	"github.com/go-chi/chi/v5"
	"github.com/go-chi/chi/v5/middleware"
)

// hostRoutes need a network, a disk or a life longer than one request.
func (s *Server) hostRoutes(r chi.Router) {
	r.Use(middleware.GetHead) // monitors ask with HEAD
	s.pageRoutes(r)
	s.liveRoutes(r)
	s.lessonRoutes(r)
	s.studyRoutes(r)
}

func checkHost(options Options) error { return checkLessons(options) }
