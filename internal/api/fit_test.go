package api

import (
	"bufio"
	"context"
	"encoding/json"
	"net/http"
	"strings"
	"testing"
	"time"
)

const (
	// The mean of these readings is 3.
	smallFit = `{"model": {"variables": ["x"], "params": {"a": 0}, "next": {"x": "0"}}, "prior": {"variance": 0}, "filters": ["kalman"],
		"observations": {"data": "t,y\n0,1\n1,2\n2,6", "time": "t", "sensors": {"y": {"measures": "x + a", "variance": 3}}}}`
	// The first run of this would take minutes.
	endlessFit = `{"preset": "lorenz63-classic", "duration": 1000, "filters": ["pf:members=200000"]}`
)

func (s *site) lastFitLine(r response) (last fitLine) {
	s.Helper()
	lines := strings.Split(strings.TrimSpace(r.body), "\n")
	if len(lines) < 2 || !strings.HasPrefix(lines[0], `{"progress":`) {
		s.Fatalf("got %d %.300s", r.status, r.body)
	}
	s.must(json.Unmarshal([]byte(lines[len(lines)-1]), &last))
	return last
}

func TestFitStreamsProgressAndThenItsResult(t *testing.T) {
	s := openSite(t, Options{})
	var offer struct{ Settings []struct{ Key string } }
	s.decode(s.request("POST /api/fit/settings", smallFit), &offer)
	last := s.lastFitLine(s.request("POST /api/fit?fit="+offer.Settings[0].Key, smallFit))
	if a := last.Result.Parameters["model.params.a"]; last.Error != nil || a.Rounded != 3 || *a.High < 4.95 || *a.High > 4.97 {
		t.Errorf("got %+v", a)
	}
	s.refused(s.request("POST /api/fit?fit=b", smallFit), http.StatusBadRequest, "unknown setting")
	s.refused(s.request("POST /api/fit?filter=1", smallFit), http.StatusBadRequest, "no filter 1")
}

func TestFitKeepsToTheServersLimits(t *testing.T) {
	s := openSite(t, Options{Limits: Limits{RequestTime: 50 * time.Millisecond, MessageBytes: 1024}})
	if last := s.lastFitLine(s.request("POST /api/fit?fit=rho", endlessFit)); last.Error == nil || !strings.Contains(last.Error.Message, "--max-request-time") {
		t.Errorf("got %+v", last)
	}
	s.refused(s.request("POST /api/fit", strings.Repeat("#", 1025)), http.StatusRequestEntityTooLarge, "--max-message")
	s.refused(s.request("POST /api/fit", `{"preset": "lorenz63-classic", "duration": 1e9}`), http.StatusUnprocessableEntity, "--max-total-memory")
	s.refused(s.request("POST /api/fit", strings.Replace(smallFit, `"data"`, `"file"`, 1)), http.StatusBadRequest, "reads no files")
	s.refused(s.request("POST /api/fit", `{"model": {"name": "program", "command": ["true"]}}`), http.StatusBadRequest, "command")
	s.refused(s.request("POST /api/fit", smallFit, "Origin", "http://elsewhere.test"), http.StatusForbidden)
}

func TestFitEndsWithItsRequest(t *testing.T) {
	s := openSite(t, Options{Limits: Limits{RequestTime: time.Hour}})
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	request, err := http.NewRequestWithContext(ctx, http.MethodPost, s.front.URL+"/api/fit?fit=rho", strings.NewReader(endlessFit))
	s.must(err)
	answer, err := s.front.Client().Do(request)
	s.must(err)
	defer answer.Body.Close()
	_, err = bufio.NewReader(answer.Body).ReadString('\n')
	s.must(err)
	if len(s.server.fits) != 1 {
		t.Error("the fit holds no place at its gate")
	}
	cancel()
	s.await("the fit to give up its place", func() bool { return len(s.server.fits) == 0 })
}
