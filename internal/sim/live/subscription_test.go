package live

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

func (l *lab) subscriber(run *client, needs string) *client {
	l.Helper()
	c := l.connect()
	c.do(`"type":"subscribe","needs":%s`, needs)
	c.do(`"type":"join","run":%q`, run.Hello.Run)
	return c
}

func TestUsualViewsStayWithinTheirBandwidth(t *testing.T) {
	for _, c := range []struct {
		name, experiment, needs string
		bytes, updates          float64 // a second: at most, and at least
		watched                 time.Duration
	}{
		{"default", `{"preset":"lorenz63-classic"}`, wireclient.AttractorNeeds, 30e3, 8.5, 20 * time.Second},
		{"ocean", `{"preset":"qg-turbulent"}`, wireclient.MapNeeds, 200e3, 20, time.Second},
		{"whatever is asked", `{"preset":"qg-turbulent","observations":{"mode":"none"},"filters":[{"method":"free","members":2}]}`, `{"frame":{}}`, 200e3, 10, 4 * time.Second},
	} {
		inLab(t, Limits{}, func(l *lab) {
			viewer := l.subscriber(l.start(c.experiment), c.needs)
			viewer.watch(c.watched / 2)
			before := viewer.Bytes
			frames := viewer.watch(c.watched)
			bytes, updates := float64(viewer.Bytes-before)/c.watched.Seconds(), float64(len(frames))/c.watched.Seconds()
			if bytes > c.bytes || bytes < c.bytes/2 || updates < c.updates {
				l.Errorf("%s: %.0f bytes in %.1f updates a second", c.name, bytes, updates)
			}
			l.Logf("%s: %.0f bytes in %.1f updates a second", c.name, bytes, updates)
		})
	}
}

func TestSubscriberGetsWhatItNeedsWhileMovingAndEverythingAtRest(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.start(small)
		viewer := l.subscriber(run, `{"frame.filters.cloud":{"bits":8,"columns":3},"recent.*.spread":{"bits":12}}`)
		viewer.watch(time.Second)
		run.read()
		viewer.read()
		whole, exact := run.Frame()
		lean, packed := viewer.Frame()
		if lean.Step != whole.Step || lean.Truth != nil || lean.Filters[0].Mean != nil || lean.Filters[0].Scores.RMSE == nil {
			l.Fatalf("at step %d it holds %+v", whole.Step, lean)
		}
		cloud := exact(whole.Filters[1].Cloud)
		l.near("cloud", packed(lean.Filters[1].Cloud), cloud, (slices.Max(cloud)-slices.Min(cloud))/500)
		l.near("spread", viewer.Recent.Column("0.spread"), run.Recent.Column("0.spread"), 1e-3)
		if want := []string{"0.spread", "1.spread", "2.spread"}; !slices.Equal(viewer.Recent.Columns, want) || len(viewer.Overview.Columns) > 0 {
			l.Errorf("columns %v and %v", viewer.Recent.Columns, viewer.Overview.Columns)
		}

		viewer.do(`"type":"subscribe","needs":{"frame.truth":{},"recent.0":{},"overview.0":{"rate":0.5}}`)
		lean, _ = viewer.Frame()
		if lean.Truth == nil || lean.Filters[1].Cloud != nil {
			l.Errorf("after a change of needs it holds %+v", lean)
		}
		for _, control := range []string{`"type":"pause"`, `"type":"phase"`, `"type":"phase"`, `"type":"phase"`, `"type":"step"`, `"type":"seek","step":20`} {
			run.do("%s", control)
			run.watch(time.Second)
			viewer.read()
			whole, exact = run.Frame()
			lean, packed = viewer.Frame()
			if lean.Phase != whole.Phase || (lean.Filters[0].Before == nil) != (whole.Filters[0].Before == nil) {
				l.Fatalf("after %s it holds %+v", control, lean)
			}
			l.near("cloud at rest", packed(lean.Filters[1].Cloud), exact(whole.Filters[1].Cloud), 1e-5)
		}
		viewer.checkAgainstReplay()
		run.do(`"type":"start","paused":true,"experiment":%s`, with(small, "seed: 5"))
		run.seek(30)
		viewer.until(func() bool { return viewer.step() == 30 })
		viewer.checkAgainstReplay()
	})
}

func TestUpdateHeldBackComesEvenIfNoFrameFollows(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.start(small)
		viewer := l.subscriber(run, `{"frame.t":{"rate":1}}`)
		viewer.watch(time.Second / 2)
		run.do(`"type":"speed","speed":0.001`)
		run.watch(time.Second / 10)
		viewer.read()
		if viewer.step() == run.step() {
			l.Fatal("nothing was held back")
		}
		if waited := viewer.until(func() bool { return viewer.step() == run.step() }); waited > time.Second {
			l.Errorf("it waited %v", waited)
		}
	})
}

func TestTableIsSentToASubscriberOnce(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		var table strings.Builder
		table.WriteString("t,x\n")
		for row := range 20000 {
			fmt.Fprintf(&table, "%d,%.6f\n", row, math.Sin(float64(row)))
		}
		text := fmt.Sprintf(`{"model":{"name":"lorenz63"},"dt":0.1,"filters":[{"method":"enkf","members":5}],"observations":{"data":%q}}`, table.String())
		run := l.startPaused(text)
		viewer := l.subscriber(run, `{}`)
		data := func(c *client) any { return c.Config.Experiment["observations"].(map[string]any)["data"] }
		if data(viewer) != table.String() {
			l.Fatal("the first config lacks the table")
		}
		before := viewer.Bytes
		for i := range 10 {
			run.do(`"type":"set","changes":{"filters.0.inflation":1.0%d}`, i)
			viewer.watch(time.Second)
		}
		run.do(`"type":"start","paused":true,"experiment":%s`, text)
		viewer.until(func() bool { return viewer.Config.Epoch == 2 })
		if sent := viewer.Bytes - before; sent > table.Len()/4 || !viewer.Config.SameTable || data(run) != table.String() {
			l.Errorf("ten changes and a restart took %d bytes, or a client that has not subscribed lacks the table", sent)
		}
		run.do(`"type":"start","paused":true,"experiment":%s`, strings.Replace(text, `0,0.000000`, `0,0.500000`, 1))
		viewer.until(func() bool { return viewer.Config.Epoch == 3 })
		if viewer.Config.SameTable || data(viewer) != data(run) {
			l.Error("another table was not sent")
		}
	})
}

func TestSceneReachesSubscribersAndOnlyFromThePresenter(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.start(small)
		early, plain := l.subscriber(run, `{}`), l.join(run)
		run.do(`"type":"present","scene":{"view":"scatter"}`)
		early.until(func() bool { return early.Scene["view"] == "scatter" })
		run.do(`"type":"start","experiment":%s`, small)
		plain.watch(time.Second)
		if late := l.subscriber(run, `{}`); late.Scene["view"] != "scatter" || plain.Scene != nil {
			l.Errorf("a late viewer has %v, and one that has not subscribed %v", late.Scene, plain.Scene)
		}
		early.refused(Forbidden, "presenter", `"type":"present","scene":{}`)
		run.refused(Invalid, "scene", `"type":"present","scene":[1]`)
		run.refused(Invalid, "4096", `"type":"present","scene":{"view":%q}`, strings.Repeat("x", 5000))
	})
}

func TestBadNeedsAreRefused(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		c := l.connect()
		for needs, words := range map[string]string{
			`null`: "needs", `[1]`: "needs", `{"frame":{"bits":33}}`: "needs.frame.bits", `{"frame":{"bits":1.5}}`: "needs",
			`{"frame":{"columns":-1}}`: "needs.frame.columns", `{"frame":{"rate":1e-300}}`: "needs.frame.rate", `{"frame":{"bytes":1}}`: "bytes",
		} {
			c.refused(Invalid, words, `"type":"subscribe","needs":%s`, needs)
		}
	})
}

func TestCrowdIsCountedInFewMessages(t *testing.T) {
	inLab(t, Limits{}, func(l *lab) {
		run := l.startPaused(small)
		for range 200 {
			l.join(run)
			run.read()
		}
		run.until(func() bool { return run.Status.Viewers == 201 })
		if statuses := strings.Count(string(run.heard), `"type":"status"`); statuses > 20 {
			l.Errorf("%d status messages", statuses)
		}
	})
}
