package api

import (
	"net/http"
	"net/url"
	"slices"

	"github.com/go-chi/chi/v5"

	"github.com/filterscope/filterscope/internal/equations"
	"github.com/filterscope/filterscope/internal/table"
)

// tableRoutes serve the editors for a user's own data and equations. A fault in
// what was typed or dropped is an ordinary answer there, and so has status 200.
func (s *Server) tableRoutes(r chi.Router) {
	r.With(s.limited).Post("/api/tables", s.previewTable)
	r.With(s.limited).Post("/api/equations", s.checkEquations)
}

func (s *Server) previewTable(w http.ResponseWriter, r *http.Request) {
	body, err := s.readBody(w, r)
	if err != nil {
		refuse(w, err)
		return
	}
	query := r.URL.Query()
	preview, err := table.Inspect(body, table.Options{
		Sheet:         query.Get("sheet"),
		Time:          listed(query, "time"),
		Columns:       query["column"],
		NamesFrom:     listed(query, "names_from"),
		ValuesFrom:    query.Get("values_from"),
		Months:        query.Get("months"),
		Missing:       listed(query, "missing"),
		TimeUnit:      query.Get("time_unit"),
		DateOrder:     query.Get("date_order"),
		Decimal:       query.Get("decimal"),
		UnpackedBytes: int(min(s.options.Limits.MessageBytes, table.MaxBytes)),
	})
	if err != nil {
		refuse(w, err)
		return
	}
	writeJSON(w, preview)
}

// listed returns a repeated parameter without its empty values. It is nil only if the parameter is absent.
func listed(query url.Values, name string) []string {
	return slices.DeleteFunc(query[name], func(value string) bool { return value == "" })
}

func (s *Server) checkEquations(w http.ResponseWriter, r *http.Request) {
	body, err := s.readBody(w, r)
	if err != nil {
		refuse(w, err)
		return
	}
	listing, fault := equations.ReadListing(string(body))
	writeJSON(w, struct {
		Listing *equations.Listing `json:"listing,omitempty"`
		Problem *equations.Fault   `json:"problem,omitempty"`
	}{listing, fault})
}
