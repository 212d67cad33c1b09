//go:build !js

package api

import (
	"context"
	"net/http"
	"strconv"

	"github.com/go-chi/chi/v5"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/study"
	"github.com/filterscope/filterscope/internal/study/hosted"
)

func (s *Server) studyRoutes(r chi.Router) {
	studies := hosted.New(s.ctx, hosted.Options{Sim: s.simOptions(), Dir: s.options.StudyDir, Release: s.options.Version, Host: s.runs})
	s.onClose(studies.Close)

	withJob := func(handle func(http.ResponseWriter, *http.Request, *hosted.Job)) http.HandlerFunc {
		return func(w http.ResponseWriter, r *http.Request) {
			if job := studies.Find(chi.URLParam(r, "id")); job != nil {
				handle(w, r, job)
			} else {
				refuseWith(w, http.StatusNotFound, "the server no longer holds this study; start it again")
			}
		}
	}
	r.With(s.limited).Get("/api/studies", func(w http.ResponseWriter, _ *http.Request) {
		writeJSON(w, map[string]any{"builtin": study.Curves(), "saved": studies.Saved()})
	})
	r.With(s.limited).Post("/api/studies", func(w http.ResponseWriter, r *http.Request) {
		job, err := s.startStudy(w, r, studies)
		if err != nil {
			refuse(w, err)
			return
		}
		writeJSON(w, job.Status())
	})
	r.Get("/api/studies/{id}", withJob(func(w http.ResponseWriter, _ *http.Request, job *hosted.Job) {
		writeJSON(w, job.Status())
	}))
	r.Post("/api/studies/{id}/stop", withJob(func(w http.ResponseWriter, _ *http.Request, job *hosted.Job) {
		job.Stop()
		writeJSON(w, job.Status())
	}))
	r.Get("/api/studies/{id}/entries/{entry}", withJob(func(w http.ResponseWriter, r *http.Request, job *hosted.Job) {
		rows, err := job.Rows(indexIn(r, "entry"))
		answerRow(w, rows, err)
	}))
	r.Get("/api/studies/{id}/entries/{entry}/seeds/{seed}", withJob(func(w http.ResponseWriter, r *http.Request, job *hosted.Job) {
		e, err := job.Plan.Experiment(indexIn(r, "entry"), indexIn(r, "seed"))
		answerRow(w, e, err)
	}))
	r.Get("/api/studies/{id}/files/{name}", withJob(s.serveStudyFile))
}

func (s *Server) startStudy(w http.ResponseWriter, r *http.Request, studies *hosted.Studies) (*hosted.Job, error) {
	ctx, cancel := context.WithTimeout(r.Context(), s.options.Limits.RequestTime)
	defer cancel()
	query := r.URL.Query()
	if query.Has("saved") {
		return studies.Open(query.Get("saved"))
	}
	if query.Has("builtin") {
		source, err := study.Builtin(query.Get("builtin"), study.Quick)
		if err != nil {
			return nil, param.Under("builtin", err)
		}
		return studies.Start(ctx, source)
	}
	body, err := s.readBody(w, r)
	if err != nil {
		return nil, err
	}
	doc, err := experiment.Parse(body)
	if err != nil {
		return nil, err
	}
	source, err := study.Read(doc, study.Quick)
	if err != nil {
		return nil, err
	}
	return studies.Start(ctx, source)
}

// indexIn reads a whole number from the path, or gives -1, which names nothing.
func indexIn(r *http.Request, name string) int {
	n, err := strconv.Atoi(chi.URLParam(r, name))
	if err != nil {
		return -1
	}
	return n
}

func answerRow(w http.ResponseWriter, v any, err error) {
	if err != nil {
		refuseWith(w, http.StatusNotFound, err.Error())
		return
	}
	writeJSON(w, v)
}

func (s *Server) serveStudyFile(w http.ResponseWriter, r *http.Request, job *hosted.Job) {
	var kind string
	var write func() []byte
	name := chi.URLParam(r, "name")
	switch {
	case name == study.ResultsFile:
		kind, write = "text/csv; charset=utf-8", job.ResultsCSV
	case name == study.SummaryFile:
		kind, write = "text/csv; charset=utf-8", job.SummaryCSV
	case name == study.ReportFile:
		kind, write = "text/html; charset=utf-8", job.Report
	case name == "study.zip":
		kind, write = "application/zip", job.Archive
	case name == "study.yaml" && job.Source != nil:
		kind, write = "application/yaml", job.Source.YAML
	default:
		refuseWith(w, http.StatusNotFound, "the study has no such file")
		return
	}
	var data []byte
	if err := s.compute(r, s.exports, 0, func(context.Context) error { data = write(); return nil }); err != nil {
		refuse(w, err)
		return
	}
	if err := s.download(w, name, kind, data); err != nil {
		refuse(w, err)
	}
}
