package cli

import (
	"os"
	"strings"
	"testing"
)

func TestLessonsAreCheckedBeforeTheyAreTaught(t *testing.T) {
	t.Chdir(t.TempDir())
	const wishful = `{version: 1, title: Wishful, experiment: {preset: lorenz63, duration: 3, filters: [{method: free, members: 5}]},
steps: [{title: One, text: It tracks., claims: [{says: It tracks, measure: rmse, below: 0.1}]}]}`
	for name, content := range map[string]string{"wishful.yaml": wishful, "typo.yaml": strings.Replace(wishful, "text", "txet", 1)} {
		if err := os.WriteFile(name, []byte(content), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range []struct {
		line   string
		status int
		want   string
	}{
		{"lessons kalman-update --other-seeds 1", 0, "1/1"},
		{"lessons wishful.yaml", 1, `FAILS  "It tracks"`},
		{"lessons .", 2, `typo.yaml: steps.0: unknown key "txet"`},
		{"lessons nowhere", 2, "cannot read nowhere"},
		{"serve --no-open --listen 127.0.0.1:0 --lessons .", 2, `--lessons: typo.yaml: steps.0: unknown key "txet"`},
	} {
		if got := invoke(t, c.line); got.status != c.status || !strings.Contains(got.out+got.err, c.want) {
			t.Errorf("%s: %+v", c.line, got)
		}
	}
}
