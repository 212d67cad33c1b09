package api

import (
	"encoding/json"
	"fmt"
	"go/build"
	"net/http"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/program/programtest"
)

const offeredRun = `{"model":{"name":"program","program":"mine"},"dt":0.05,"duration":0.5,"pace":5,"filters":[{"method":"enkf","members":10}]}`

// siteWithProgram offers one program, and gives the folder where it runs.
func siteWithProgram(t *testing.T, fault string, options Options) (*site, string) {
	e, err := programtest.Open(t, "model: "+programtest.Model(programtest.Ring, fault))
	if err != nil {
		t.Fatal(err)
	}
	options.Offers = []*experiment.Experiment{e}
	return openSite(t, options), e.Program().Launch.Directory
}

// The server's code cannot start a user's program at all, whatever a route comes to accept.
func TestTheServerIsBuiltWithoutTheMeansToStartAProgram(t *testing.T) {
	const module = "github.com/filterscope/filterscope/"
	seen := []string{"internal/api"}
	for i := 0; i < len(seen); i++ {
		pkg, err := build.ImportDir(filepath.Join("../..", seen[i]), 0)
		if err != nil {
			t.Fatal(err)
		}
		for _, path := range pkg.Imports {
			if path == "os/exec" {
				t.Errorf("%s imports os/exec", seen[i])
			}
			if own, ok := strings.CutPrefix(path, module); ok && !slices.Contains(seen, own) {
				seen = append(seen, own)
			}
		}
	}
	if !slices.Contains(seen, "internal/program") {
		t.Errorf("only %v were looked at", seen)
	}
}

func TestEveryRouteRefusesACommand(t *testing.T) {
	lessons := t.TempDir()
	writeLesson := func(text string) {
		os.WriteFile(filepath.Join(lessons, "mine.yaml"), []byte("{version: 1, title: Mine, summary: Mine, steps: [{title: One, text: Look., experiment: "+text+"}]}"), 0o666)
	}
	writeLesson(offeredRun)
	s, dir := siteWithProgram(t, "", Options{LessonDir: lessons})
	t.Chdir(dir) // so that any copy would sign in there
	copies := len(programtest.Started(dir))

	const why = "only in a local file"
	sound := programtest.Model(programtest.Ring, "")
	offered := func(keys string) string { return `{"name":"program","program":"mine",` + keys + `}` }
	for _, model := range []string{sound, offered(`"command":["other"]`), offered(`"directory":"elsewhere"`), offered(`"workers":9`), offered(`"timeout":1e6`)} {
		text := `{"model":` + model + `,"filters":["enkf"]}`
		for _, route := range []string{"resolve", "export/netcdf", "export/estimates", "lyapunov", "trajectory?variables=0", "fit?fit=model.params.forcing", "fit/settings"} {
			s.refused(s.request("POST /api/"+route, text), http.StatusBadRequest, why)
		}
		s.refused(s.request("POST /api/studies", `{"experiment":`+text+`}`), http.StatusBadRequest, why)
		// Links and opened files arrive as these two do.
		s.connect().refused(`"type":"start","experiment":`+text, "invalid", why)
		s.connect().refused(fmt.Sprintf(`"type":"start","experiment":%q`, text), "invalid", why)

		writeLesson(text)
		if folder := s.server.ownLessons(); len(folder.Lessons) > 0 || !strings.Contains(fmt.Sprint(folder.Faults), why) {
			t.Errorf("a lesson with the model %s gives %+v", model, folder)
		}
	}
	if now := len(programtest.Started(dir)); now != copies {
		t.Errorf("%d copies were started", now-copies)
	}

	// A setting may also be named by its path, or be given text where a number belongs.
	v := s.start(offeredRun)
	for path, value := range map[string]string{
		"model": sound, "model.command": `["other"]`, "model.command.1": `"other"`, "model.workers": "9", "model.program": `"other"`,
		"model.params.forcing": `"--flag"`, "model.params.undeclared": "1", "model.filter_params.forcing": "17",
	} {
		change := fmt.Sprintf(`{%q:%s}`, path, value)
		v.refused(`"type":"set","changes":`+change, "invalid", "model")
		s.refused(s.request("POST /api/resolve", strings.TrimSuffix(offeredRun, "}")+`,"events":[{"step":1,"set":`+change+`}]}`), http.StatusBadRequest, "model")
		s.refused(s.request("POST /api/studies", fmt.Sprintf(`{"experiment":%s,"vary":{%q:[%s]}}`, offeredRun, path, value)), http.StatusBadRequest)
	}
	for _, key := range []string{"model.workers", "model.timeout", "model.command.0"} {
		s.refused(s.request("POST /api/fit?fit="+key, offeredRun), http.StatusBadRequest)
	}
	s.refused(s.request("POST /api/resolve", `{"model":{"name":"program","program":"other"}}`), http.StatusBadRequest, `unknown program "other"`)
	plain := openSite(t, Options{})
	plain.refused(plain.request("POST /api/resolve", offeredRun), http.StatusBadRequest, "--model FILE")
}

func TestAnOfferedProgramRunsEverywhereAndItsCommandStaysHidden(t *testing.T) {
	s, dir := siteWithProgram(t, "", Options{})
	v := s.start(offeredRun)
	v.do(`"type":"set","changes":{"model.params.forcing":5}`)
	v.playTo(v.step() + 5)
	config, _ := json.Marshal(v.Config)

	var study struct{ ID, State string }
	s.decode(s.request("POST /api/studies", `{"experiment":`+offeredRun+`,"seeds":1,"vary":{"model.params.forcing":[4,8]}}`), &study)
	s.await("the study", func() bool {
		return strings.Count(s.request("GET /api/studies/"+study.ID+"/files/results.csv", "").body, ",ok,") == 2
	})
	sent := map[string]string{"the config": string(config)}
	for _, route := range []string{"GET /api/catalog", "POST /api/resolve", "POST /api/export/netcdf", "GET /api/studies/" + study.ID + "/files/study.yaml"} {
		sent[route] = s.request(route, offeredRun).body
	}
	self, _ := os.Executable()
	for what, text := range sent {
		if !strings.Contains(text, "mine") || strings.Contains(text, filepath.Base(self)) || strings.Contains(text, dir) {
			t.Errorf("%s should name the program, and not say how it starts: %.300q", what, text)
		}
	}
}

func TestAProgramsFaultEndsOnlyItsOwnRun(t *testing.T) {
	s, _ := siteWithProgram(t, "crash at 13", Options{})
	bystander, v := s.start(offeredRun), s.start(offeredRun)
	v.do(`"type":"set","changes":{"model.filter_params.forcing":13}`)
	v.until(func() bool { return strings.Contains(v.Status.Message, "the solver gave up") })
	bystander.playTo(bystander.step() + 10)

	s, dir := siteWithProgram(t, "hang at 13", Options{})
	bystander, v = s.start(offeredRun), s.connect()
	v.do(`"type":"start","experiment":%s`, strings.Replace(offeredRun, `"mine"`, `"mine","params":{"forcing":13}`, 1))
	s.await("a copy to hang", func() bool { return programtest.Hung(dir) != 0 })
	bystander.playTo(bystander.step() + 30)
	v.do(`"type":"start","experiment":%s`, offeredRun)
	s.await("the restart to end the hung copy", func() bool { return !slices.Contains(programtest.Running(dir), programtest.Hung(dir)) })
	v.playTo(5)
}
