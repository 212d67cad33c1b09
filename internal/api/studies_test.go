package api

import (
	"encoding/csv"
	"fmt"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/study/hosted"
)

const lightStudy = `{experiment: {preset: lorenz63, duration: 0.5, burn_in: 0.1, reference: {method: enkf, members: 50},
	filters: [{method: dlr-jmco, members: 10}, {method: pf, members: 20}]}, vary: {rank: [1, 2]}, seeds: 2}`

func (s *site) finishStudy(text string) (path string) {
	s.Helper()
	var status hosted.Status
	s.decode(s.request("POST /api/studies", text), &status)
	path = "/api/studies/" + status.ID
	s.await("the study", func() bool {
		s.decode(s.request("GET "+path, ""), &status)
		return status.State == hosted.Finished
	})
	return path
}

func TestEachPointOfAStudyOpensAsTheRunOfItsRow(t *testing.T) {
	s := openSite(t, Options{})
	path := s.finishStudy(lightStudy)
	rows, err := csv.NewReader(strings.NewReader(s.request("GET "+path+"/files/results.csv", "").body)).ReadAll()
	if err != nil || len(rows) != 1+2*3*2 {
		t.Fatalf("%d rows, %v", len(rows), err)
	}
	for i, row := range rows[1:] {
		cell := func(name string) string { return row[slices.Index(rows[0], name)] }
		var doc experiment.Document
		s.decode(s.request(fmt.Sprintf("GET %s/entries/%d/seeds/%s", path, i/2, cell("seed")), ""), &doc)
		e, err := experiment.Resolve(doc, experiment.Options{})
		s.must(err)
		results, err := sim.Run(t.Context(), e, nil)
		s.must(err)
		result := results.Reference
		if cell("role") == "filter" {
			result = &results.Filters[0]
		}
		for name, score := range map[string]*float64{"rmse": result.RMSE, "cov_error": result.CovError} {
			if want, err := strconv.ParseFloat(cell(name), 64); (err == nil) != (score != nil) || score != nil && *score != want {
				t.Errorf("the run of row %v has another %s: %+v", row, name, result.Scores)
			}
		}
	}
	if again := s.finishStudy(s.request("GET "+path+"/files/study.yaml", "").body); again != path {
		t.Errorf("the downloaded study is %s, not %s", again, path)
	}
}

func TestStudyRoutesRefuseWhatIsNotThere(t *testing.T) {
	s := openSite(t, Options{})
	path := s.finishStudy(lightStudy)
	s.refused(s.request("GET /api/studies/0123", ""), http.StatusNotFound, "start it again")
	for _, rest := range []string{"/entries/99", "/entries/x", "/entries/0/seeds/3", "/files/study.json"} {
		s.refused(s.request("GET "+path+rest, ""), http.StatusNotFound)
	}
	s.refused(s.request("POST /api/studies?builtin=paper-lorenz69", ""), http.StatusBadRequest, "paper-lorenz")
	s.refused(s.request("POST /api/studies?builtin=paper-lyapunov", ""), http.StatusBadRequest, "filterscope sweep")
	s.refused(s.request("POST /api/studies?saved=mine", ""), http.StatusBadRequest, "mine")
	s.refused(s.request("POST /api/studies", strings.Replace(lightStudy, "[1, 2]", "[1, 9]", 1)), http.StatusBadRequest, "vary.rank", "at most 3")
}
