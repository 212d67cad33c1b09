package main

import (
	"os"
	"strings"
	"testing"
	"time"
)

func TestMain(m *testing.M) {
	if os.Getenv(serverRole) != "" {
		os.Exit(beServer())
	}
	os.Exit(m.Run())
}

func TestScenariosReportTheirFigures(t *testing.T) {
	if testing.Short() {
		t.Skip("starts servers")
	}
	for name, figure := range map[string]string{
		"viewers": "frames a second", "runs": "frames a second", "ocean": "controls took effect",
		"overload": "one more run", "soak": "goroutines", "slow": "at 10 kB/s", "whole": "kB/s",
	} {
		var out strings.Builder
		if err := run(&out, []string{name}, 2, 200*time.Millisecond); err != nil || !strings.Contains(out.String(), figure) {
			t.Errorf("%v\n%s", err, &out)
		}
	}
}

func TestLoadIsBounded(t *testing.T) {
	var out strings.Builder
	if run(&out, nil, mostClients+1, 0) == nil || run(&out, nil, 0, longestTime+1) == nil || out.Len() > 0 {
		t.Errorf("too large a load was not refused: %s", &out)
	}
}
