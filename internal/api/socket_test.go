package api

import (
	"bytes"
	"encoding/json"
	"fmt"
	"net"
	"net/http"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"
	"go.uber.org/goleak"

	"github.com/filterscope/filterscope/internal/sim/live"
)

func TestEachVisitorHasARunOfTheirOwn(t *testing.T) {
	s := openSite(t, Options{})
	first, second := s.start(lightRun), s.start(lightRun)
	first.do(`"type":"kick"`)
	first.do(`"type":"pause"`)
	second.playTo(first.step() + 10)
	if first.Hello.Run == second.Hello.Run || first.Hello.Token == second.Hello.Token || len(second.Config.Marks) > 0 {
		t.Errorf("%+v and %+v, with marks %v", first.Hello, second.Hello, second.Config.Marks)
	}
}

func TestUnwatchedRunIsKeptForItsOwnerAndLaterFreed(t *testing.T) {
	s := openSite(t, Options{})
	owner := s.start(lightRun)
	owner.playTo(5)
	owner.Conn.Close()
	back := s.connect()
	back.do(`"type":"join","run":%q,"token":%q`, owner.Hello.Run, owner.Hello.Token)
	back.do(`"type":"step"`)
	if back.Config.Epoch != 1 || !back.Hello.Control {
		t.Errorf("came back to epoch %d with %+v", back.Config.Epoch, back.Hello)
	}

	s = openSite(t, Options{Limits: Limits{Live: live.Limits{Linger: time.Millisecond}}})
	owner = s.start(lightRun)
	owner.Conn.Close()
	s.await("the run to be freed", func() bool { return !s.server.runs.Has(owner.Hello.Run) })
	s.connect().refused(fmt.Sprintf(`"type":"join","run":%q`, owner.Hello.Run), "gone")
	s.refused(s.request("GET /api/runs/"+owner.Hello.Run+"/share", ""), http.StatusNotFound, "ended")
}

func TestLateViewerGetsTheHistoryCannotControlAndCanFork(t *testing.T) {
	s := openSite(t, Options{})
	presenter := s.start(lightRun)
	presenter.do(`"type":"set","changes":{"observations.variance":3}`)
	presenter.do(`"type":"pause"`)
	step := presenter.step() + 600
	presenter.do(`"type":"seek","step":%d`, step)
	presenter.playTo(step)

	viewer := s.join(presenter)
	viewer.playTo(step)
	history := viewer.Overview.Column("0.rmse")
	if len(history) < 300 || !slices.Equal(history, presenter.Overview.Column("0.rmse")) || len(viewer.Config.Marks) != 1 {
		t.Fatalf("the viewer has %d rows and marks %v", len(history), viewer.Config.Marks)
	}
	viewer.refused(`"type":"play"`, "forbidden", "fork")

	experiment, _ := json.Marshal(viewer.Config.Experiment)
	viewer.do(`"type":"start","paused":true,"experiment":%s`, experiment)
	viewer.do(`"type":"seek","step":%d`, step)
	viewer.playTo(step)
	if !slices.Equal(history, viewer.Overview.Column("0.rmse")) || viewer.Hello.Run == presenter.Hello.Run {
		t.Error("the fork does not replay the same curves in a run of its own")
	}
	presenter.until(func() bool { return presenter.Status.Viewers == 1 })
}

func TestTokenReachesNoViewerLinkOrLog(t *testing.T) {
	s := openSite(t, Options{})
	presenter, viewer := s.start(lightRun), s.connect()
	token := presenter.Hello.Token
	presenter.refused(fmt.Sprintf(`"type":"join","run":"none","token":%q`, token), "gone")
	s.must(viewer.Conn.WriteJSON(map[string]any{"type": "join", "run": presenter.Hello.Run}))
	presenter.until(func() bool { return presenter.Status.Viewers == 2 })
	presenter.do(`"type":"start","experiment":%s`, lightRun)
	var heard []byte
	for !bytes.Contains(heard, []byte(`"type":"detail","epoch":2`)) {
		_, message, err := viewer.Conn.ReadMessage()
		s.must(err)
		heard = append(heard, message...)
	}
	share := s.request("GET /api/runs/"+presenter.Hello.Run+"/share", "")
	s.close()
	if len(token) < 26 || strings.Contains(string(heard)+share.body+s.log(), token) {
		t.Errorf("the token %q is short, or was given away", token)
	}
}

func TestViewerThatStopsReadingDelaysNoOneAndLosesNoCurve(t *testing.T) {
	s := openSite(t, Options{}, func(server *Server, _ *http.Server) { server.linkTimes.write = time.Hour })
	presenter := s.connect()
	presenter.do(`"type":"start","paused":true,"experiment":{"preset":"qg-turbulent","observations":{"mode":"none"},"endless":true,
		"filters":[{"method":"free","members":2},{"method":"free","members":2}]}`)
	stalled := s.join(presenter)
	s.must(stalled.Conn.NetConn().(*net.TCPConn).SetReadBuffer(256 << 10))
	for presenter.Bytes < 4<<20 { // far more than the system buffers
		presenter.do(`"type":"step"`)
		time.Sleep(time.Second / 200) // within the limit on messages
	}
	presenter.do(`"type":"seek","step":%d`, presenter.step()+1)
	presenter.until(func() bool { return presenter.Status.State == "paused" })
	stalled.playTo(presenter.step())
	if stalled.Frames > presenter.Frames/2 || !slices.Equal(stalled.Recent.Column("0.rmse"), presenter.Recent.Column("0.rmse")) {
		t.Errorf("the stalled viewer had %d of %d frames, and %d of %d rows",
			stalled.Frames, presenter.Frames, len(stalled.Recent.Steps), len(presenter.Recent.Steps))
	}
}

func TestViewerThatVanishesIsDropped(t *testing.T) {
	s := openSite(t, Options{Limits: Limits{Live: live.Limits{Linger: time.Millisecond}}}, func(server *Server, _ *http.Server) {
		server.linkTimes.silence = 100 * time.Millisecond
	})
	silent := s.connect()
	silent.Do(`"type":"start","experiment":%s`, lightRun) // on a busy machine it is dropped even sooner
	s.await("the socket to close and its run to go", func() bool { return s.openSockets() == 0 && !s.server.runs.Has(silent.Hello.Run) })
}

func (s *site) openSockets() int {
	s.server.sockets.mutex.Lock()
	defer s.server.sockets.mutex.Unlock()
	return 2*s.server.options.Limits.Live.Viewers - s.server.sockets.room
}

func TestThousandVisitsLeaveNothingBehind(t *testing.T) {
	s := openSite(t, Options{Limits: Limits{Live: live.Limits{Linger: time.Millisecond}}})
	presenter := s.start(lightRun)
	presenter.do(`"type":"pause"`)
	visit := func(count int) (heap int64) {
		var runs []string
		for i := range count {
			socket, err := s.dial()
			s.must(err)
			switch i % 4 {
			case 0:
				s.must(socket.Do(`"type":"start","experiment":%s`, lightRun))
				runs = append(runs, socket.Hello.Run)
			case 1:
				s.must(socket.Do(`"type":"join","run":%q`, presenter.Hello.Run))
			case 2: // resets the connection without waiting for an answer
				s.must(socket.Conn.WriteJSON(map[string]any{"type": "join", "run": presenter.Hello.Run}))
				s.must(socket.Conn.NetConn().(*net.TCPConn).SetLinger(0))
			}
			socket.Conn.Close()
		}
		s.await("the visitors to go", func() bool { return s.openSockets() == 1 && !slices.ContainsFunc(runs, s.server.runs.Has) })
		return liveHeap()
	}
	before, goroutines := visit(8), goleak.IgnoreCurrent()
	visit(1000)
	s.await("the goroutines to end", func() bool { return goleak.Find(goroutines) == nil })
	s.await("the heap to shrink", func() bool { return liveHeap()-before < 300<<10 })
	t.Logf("the heap grew by %d bytes", liveHeap()-before)
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // empties the pools
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return int64(memory.HeapAlloc)
}

func TestClosingTheServerSaysGoodbyeAndEndsEveryGoroutine(t *testing.T) {
	goroutines := goleak.IgnoreCurrent()
	s := openSite(t, Options{})
	presenter := s.start(lightRun)
	s.join(presenter)
	s.close()
	if err := presenter.readToEnd(); !websocket.IsCloseError(err, websocket.CloseGoingAway) {
		t.Errorf("the socket ended with %v", err)
	}
	s.await("the goroutines to end", func() bool { return goleak.Find(goroutines) == nil })
}

func TestFullServerSaysSo(t *testing.T) {
	s := openSite(t, Options{Limits: Limits{Live: live.Limits{Runs: 1, Viewers: 2}}})
	presenter, late := s.start(lightRun), s.connect()
	late.refused(`"type":"start","experiment":`+lightRun, "full", "server is full", "limit of 1 runs", "--max-runs")
	s.join(presenter)
	late.refused(fmt.Sprintf(`"type":"join","run":%q`, presenter.Hello.Run), "full", "server is full", "limit of 2 viewers", "--max-viewers")
	s.connect()
	answer := s.request("GET /ws", "")
	s.refused(answer, http.StatusServiceUnavailable, "server is full", "--max-viewers")
	if answer.header.Get("Retry-After") == "" {
		t.Error("no Retry-After")
	}
}

func TestRunThatCannotKeepItsPaceSaysSo(t *testing.T) {
	s := openSite(t, Options{})
	greedy := s.start(strings.Replace(lightRun, `"pace":1`, `"pace":1000`, 1))
	greedy.do(`"type":"speed","speed":10000`)
	viewer := s.join(greedy)
	viewer.until(func() bool { return viewer.Status.Slowed })
	greedy.do(`"type":"pause"`)
	if greedy.Status.Slowed {
		t.Error("slowed while paused")
	}
}

func TestOversizedMessageIsRefusedAndTheRunGoesOn(t *testing.T) {
	for _, limit := range []int{1 << 10, 4 * smallMessage} {
		s := openSite(t, Options{Limits: Limits{MessageBytes: float64(limit)}})
		v := s.start(lightRun)
		padded := func(size int) string {
			return `"type":"play"` + strings.Repeat(" ", size-len(`{"type":"play","id":2}`))
		}
		v.do("%s", padded(limit))
		v.refused(padded(limit+1), "limit", fmt.Sprintf("limit of %d kB", limit>>10), "--max-message")
		v.refused(padded(10*limit), "limit", "--max-message")
		v.playTo(v.step() + 5)
	}
}

func TestTooFrequentMessagesEndTheConnectionWithTheReason(t *testing.T) {
	s := openSite(t, Options{Limits: Limits{Live: live.Limits{MessageRate: 1}}})
	v := s.connect()
	var err error
	for sent := 0; err == nil && sent < 100; sent++ {
		_, err = v.Ask(`"type":"play"`)
	}
	if !websocket.IsCloseError(err, websocket.ClosePolicyViolation) || !containsAll(err.Error(), []string{"limit of 1 messages", "--max-message-rate"}) {
		t.Errorf("the socket ended with %v", err)
	}
}
