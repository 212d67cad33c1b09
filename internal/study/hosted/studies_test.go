package hosted

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/study"
)

func TestMain(m *testing.M) { goleak.VerifyTestMain(m) }

type host struct {
	busy     bool
	refusal  error
	reserved atomic.Int32
}

func (h *host) Yielding() bool { return h.busy }

func (h *host) Spare(context.Context) (pause, done func()) {
	return func() {
		if h.busy {
			time.Sleep(time.Millisecond)
		}
	}, func() {}
}

func (h *host) Reserve(float64) (func(), error) {
	if h.refusal != nil {
		return nil, h.refusal
	}
	h.reserved.Add(1)
	return func() { h.reserved.Add(-1) }, nil
}

func open(t *testing.T, options Options) *Studies {
	studies := New(t.Context(), options)
	t.Cleanup(studies.Close)
	return studies
}

const endless = 50_000 // a duration that no test waits for

func start(t *testing.T, studies *Studies, duration float64, seeds int) (*Job, error) {
	t.Helper()
	doc, err := experiment.Parse(fmt.Appendf(nil, `{experiment: {preset: lorenz63, duration: %g, burn_in: 0, filters: [{method: enkf}]},
		vary: {members: [5, 10]}, seeds: %d}`, duration, seeds))
	if err != nil {
		t.Fatal(err)
	}
	source, err := study.Read(doc, study.Quick)
	if err != nil {
		t.Fatal(err)
	}
	return studies.Start(t.Context(), source)
}

func mustStart(t *testing.T, studies *Studies, duration float64, seeds int) *Job {
	t.Helper()
	job, err := start(t, studies, duration, seeds)
	if err != nil {
		t.Fatal(err)
	}
	return job
}

func TestAStudyOutlivesItsServerInAFolder(t *testing.T) {
	options := Options{Dir: t.TempDir(), Host: new(host)}
	job := mustStart(t, open(t, options), 0.5, 2)
	<-job.ended

	later := open(t, options)
	saved := later.Saved()
	if len(saved) != 1 {
		t.Fatalf("the folder offers %v", saved)
	}
	again, err := later.Open(saved[0].Name)
	if err != nil {
		t.Fatal(err)
	}
	if status := again.Status(); status.State != Finished || status.Done != 4 || string(again.ResultsCSV()) != string(job.ResultsCSV()) {
		t.Errorf("%s with\n%s", status.State, again.ResultsCSV())
	}
	if _, err := later.Open("../" + saved[0].Name); err == nil {
		t.Error("a name that is not offered was opened")
	}
}

func TestRunningStudiesAreSharedAndBounded(t *testing.T) {
	machine := &host{busy: true}
	studies := open(t, Options{Host: machine})
	first := mustStart(t, studies, endless, 1)
	if mustStart(t, studies, endless, 1) != first {
		t.Error("the same study was started twice")
	}
	if status := first.Status(); status.State != Running || !status.Yielding {
		t.Errorf("on a busy server the study is %s, and yielding is %v", status.State, status.Yielding)
	}
	for seeds := 2; seeds <= maxRunning; seeds++ {
		mustStart(t, studies, endless, seeds)
	}
	if _, err := start(t, studies, 1, 1); err == nil || !strings.Contains(err.Error(), "full") {
		t.Errorf("one study too many: %v", err)
	}
	first.Stop()
	if state := first.Status().State; state != Stopped {
		t.Errorf("a stopped study is %s", state)
	}
	mustStart(t, studies, 1, 1)
	studies.Close()
	if n := machine.reserved.Load(); n != 0 {
		t.Errorf("%d reservations of memory were not given back", n)
	}
}

func TestOversizedStudiesAreRefused(t *testing.T) {
	machine := new(host)
	studies := open(t, Options{Host: machine})
	if _, err := start(t, studies, 1, maxRows); err == nil || !strings.Contains(err.Error(), "rows") {
		t.Errorf("too many rows: %v", err)
	}
	if _, err := start(t, studies, endless, maxRows/2); err == nil || !strings.Contains(err.Error(), "filterscope sweep") {
		t.Errorf("too much work: %v", err)
	}
	machine.refusal = errors.New("no memory")
	if _, err := start(t, studies, 1, 1); err != machine.refusal {
		t.Errorf("with no memory: %v", err)
	}
}

func TestOnlyTheLatestStudiesAreHeld(t *testing.T) {
	studies := open(t, Options{Host: new(host)})
	var ids []string
	for i := range maxHeld + 1 {
		job := mustStart(t, studies, 0.1+0.01*float64(i), 1)
		<-job.ended
		ids = append(ids, job.Plan.ID)
		studies.Find(ids[0])
	}
	if studies.Find(ids[0]) == nil || studies.Find(ids[1]) != nil || studies.Find(ids[maxHeld]) == nil {
		t.Error("the study that was forgotten is not the idlest")
	}
}

func TestASmallStudyDoesNotWaitForALongOne(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(2)) // one worker, which the long study takes
	studies := open(t, Options{Host: &host{busy: true}})
	long := mustStart(t, studies, endless, 1)
	small := mustStart(t, studies, 0.1, 1)
	<-small.ended
	if small.Status().State != Finished || long.Done() != 0 {
		t.Errorf("the small study is %s after %d runs of the long one", small.Status().State, long.Done())
	}
}

func TestAnotherTitleLeavesTheFirstAlone(t *testing.T) {
	for _, dir := range []string{"", t.TempDir()} {
		studies := open(t, Options{Dir: dir, Host: new(host)})
		first := mustStart(t, studies, 0.1, 1)
		<-first.ended
		retitled := *first.Source
		retitled.Title = "Mine"
		second, err := studies.Start(t.Context(), &retitled)
		if err != nil {
			t.Fatal(err)
		}
		if studies.Find(first.Status().ID) != first || studies.Find(second.Status().ID) != second || first.Status().Title == "Mine" || second.Status().Title != "Mine" {
			t.Errorf("the jobs are %s, %q and %s, %q", first.ID, first.Plan.Title, second.ID, second.Plan.Title)
		}
		if second.sweep.Runs() != 0 {
			t.Errorf("%d runs are made again", second.sweep.Runs())
		}
		if again := mustStart(t, studies, 0.1, 1); again.ID != first.ID {
			t.Errorf("asked for again, %s is %s", first.ID, again.ID)
		}
	}
}
