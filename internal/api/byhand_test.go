package api

import (
	"net/http"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/byhand"
)

func TestUpdatingByHand(t *testing.T) {
	const route = "POST /api/update"
	s := openSite(t, Options{Limits: Limits{MessageBytes: 1000}})
	var answer struct{ Updates []byhand.Update }
	s.decode(s.request(route, `{"x": [1, 3, 5], "observed": 7, "error": 2}`), &answer)
	if len(answer.Updates) != 6 || answer.Updates[0].Method != "kalman" {
		t.Errorf("got %+v", answer)
	}
	s.refused(s.request(route, `{"x": [1], "observed": 7}`), http.StatusBadRequest, "2 to 100")
	s.refused(s.request(route, strings.Repeat(" ", 2000)), http.StatusRequestEntityTooLarge, "--max-message")
}
