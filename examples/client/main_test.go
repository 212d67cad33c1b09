package main

import (
	"fmt"
	"net/http/httptest"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/sim"
)

func TestClientPrintsWhatAPlainRunGives(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	dashboard, err := api.New(api.Options{})
	must(err)
	server := httptest.NewServer(dashboard)
	defer server.Close()
	defer dashboard.Close()
	var printed strings.Builder
	must(follow("ws://"+server.Listener.Addr().String()+"/ws", &printed))

	message, err := experiment.Parse([]byte(start))
	must(err)
	e, err := experiment.Resolve(message["experiment"].(map[string]any), experiment.Options{})
	must(err)
	s, err := sim.New(t.Context(), e)
	must(err)
	defer s.Close()
	for !s.Done() {
		must(s.Step())
	}
	want := fmt.Sprintf("truth after %d steps: %.2f\n", s.Steps(), s.Truth())
	for i, track := range s.Tracks() {
		want += fmt.Sprintf("%s: RMSE %.3f\n", e.Labels()[i], *track.Scores().RMSE)
	}
	if printed.String() != want {
		t.Errorf("it printed\n%swant\n%s", &printed, want)
	}
}
