package api

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"math"
	"net/http"
	"sync"

	"github.com/go-chi/chi/v5"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/export"
	"github.com/filterscope/filterscope/internal/filters"
	"github.com/filterscope/filterscope/internal/models"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live"
)

func (s *Server) experimentRoutes(r chi.Router) {
	catalog := sync.OnceValue(s.catalog)
	r.Get("/api/catalog", func(w http.ResponseWriter, r *http.Request) { catalog().ServeHTTP(w, r) })
	r.With(s.limited).Post("/api/resolve", s.serveResolve)
	r.Post("/api/export/{table}", s.serveExport)
	r.Post("/api/lyapunov", s.serveLyapunov)
	r.Post("/api/trajectory", s.serveTrajectory)
}

func (s *Server) catalog() *asset {
	presets := experiment.Presets()
	for i, preset := range presets {
		e, err := experiment.Resolve(preset.Experiment, experiment.Options{})
		if err != nil {
			panic(err) // the catalog takes no input
		}
		presets[i].Experiment = e.Document()
	}
	text, err := json.Marshal(map[string]any{
		"version": s.options.Version, "default": experiment.DefaultPreset, "max_filters": s.options.Limits.Live.Run.Filters,
		"presets": presets, "models": models.All, "filters": filters.All, "settings": experiment.Settings(), "programs": s.programs(),
	})
	if err != nil {
		panic(err)
	}
	return newAsset(".json", text)
}

// programs describes the programs on offer. How they start is not for visitors.
func (s *Server) programs() []map[string]any {
	list := []map[string]any{}
	for _, e := range s.options.Offers {
		p, document := e.Program(), e.Document()
		delete(document, "preset") // or the page would take the preset's title
		list = append(list, map[string]any{
			"name": p.Name, "title": cmp.Or(p.Title, p.Name), "help": cmp.Or(p.Help, "A model that runs in a program of its own."),
			"params": p.Params, "experiment": document,
		})
	}
	return list
}

// simOptions are for experiments that visitors send, which may name no files.
func (s *Server) simOptions() experiment.Options {
	return experiment.Options{Limits: s.options.Limits.Live.Run}
}

// resolve checks a visitor's experiment against the server's limits.
func (s *Server) resolve(document experiment.Document) (*experiment.Experiment, error) {
	return experiment.Resolve(document, s.simOptions())
}

// readExperiment resolves the experiment in a request's body.
func (s *Server) readExperiment(w http.ResponseWriter, r *http.Request) (*experiment.Experiment, error) {
	body, err := s.readBody(w, r)
	if err != nil {
		return nil, err
	}
	document, err := experiment.Parse(body)
	if err != nil {
		return nil, err
	}
	return s.resolve(document)
}

// readInTurn is readExperiment for a route that is not limited, because it goes on to wait at another gate.
func (s *Server) readInTurn(w http.ResponseWriter, r *http.Request) (*experiment.Experiment, error) {
	leave, err := s.awaitReading(r)
	if err != nil {
		return nil, err
	}
	defer leave()
	return s.readExperiment(w, r)
}

func (s *Server) serveResolve(w http.ResponseWriter, r *http.Request) {
	e, err := s.readExperiment(w, r)
	if err != nil {
		refuse(w, err)
		return
	}
	writeJSON(w, map[string]any{"experiment": e, "yaml": string(e.YAML()), "command": e.Command(), "windows_command": e.CommandFor(experiment.Windows), "notes": e.SettingNotes(), "sensors": e.DescribeSensors()})
}

// queryValue checks a query parameter, which may be absent.
func queryValue(r *http.Request, spec param.Spec) (any, error) {
	if !r.URL.Query().Has(spec.Name) {
		return spec.Default, nil
	}
	value, err := spec.Check(r.URL.Query().Get(spec.Name))
	if err != nil {
		return nil, param.Errorf(spec.Name, "must be %s", spec.Allowed())
	}
	return value, nil
}

// replay calls each at step 0 and after each of so many steps. Only a twin experiment goes past its end.
func replay(ctx context.Context, e *experiment.Experiment, steps int, each func(*sim.Simulation) error) error {
	simulation, err := sim.New(ctx, e)
	if err != nil {
		return err
	}
	defer simulation.Close()
	for ; err == nil; err = simulation.Step() {
		if err := each(simulation); err != nil {
			return err
		}
		if simulation.Steps() >= steps || simulation.Done() && !e.HasTruth() || ctx.Err() != nil {
			return ctx.Err()
		}
	}
	return err
}

// serveExport gathers the whole table before it answers, so that a fault gives a refusal and not half a file.
func (s *Server) serveExport(w http.ResponseWriter, r *http.Request) {
	if err := s.export(w, r, chi.URLParam(r, "table")); err != nil {
		refuse(w, err)
	}
}

func (s *Server) export(w http.ResponseWriter, r *http.Request, table string) error {
	file, err := export.Lookup(table)
	if err != nil {
		return err
	}
	e, err := s.readInTurn(w, r)
	if err != nil {
		return err
	}
	steps, err := queryValue(r, param.Spec{Name: "steps", Kind: param.Int, Max: math.MaxInt32, Default: e.Steps()})
	if err != nil {
		return err
	}
	limit := s.options.Limits.ExportBytes
	out := export.Buffer{Limit: limit}
	err = s.compute(r, s.exports, e.Cost().Bytes+limit, func(ctx context.Context) error {
		recorder, reached := file.Recorder(&out, steps.(int)), 0
		err := replay(ctx, e, steps.(int), func(simulation *sim.Simulation) error {
			reached = simulation.Steps()
			return recorder.Record(simulation)
		})
		err = cmp.Or(err, recorder.Close())
		if errors.Is(err, export.ErrFull) {
			return live.Refusef(live.OverLimit, "the file passes the limit of %s at step %d; "+
				"use filterscope run --out, or raise the limit with --max-export", experiment.FormatBytes(limit), reached)
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.download(w, file.Name, file.MediaType, out.Bytes)
}
