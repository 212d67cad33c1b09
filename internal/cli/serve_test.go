package cli

import (
	"bufio"
	"bytes"
	"io"
	"net"
	"net/http"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/gorilla/websocket"
	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/sim/live/wireclient"
)

func TestServePrintsItsAddressAndStopsCleanlyOnCtrlC(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot interrupt itself")
	}
	printed, out := io.Pipe()
	var errs bytes.Buffer
	status := make(chan int)
	go func() {
		code := Main([]string{"--no-open", "--listen", "127.0.0.1:0", "--max-filters", "3"}, out, &errs)
		out.Close()
		status <- code
	}()
	line, _ := bufio.NewReader(printed).ReadString('\n')
	address, ok := strings.CutPrefix(strings.TrimSpace(line), "Filterscope is at http://")
	if !ok {
		t.Fatalf("it printed %q and %q", line, &errs)
	}
	health, err := http.Get("http://" + address + "healthz")
	if err != nil || health.StatusCode != http.StatusOK {
		t.Fatal(health, err)
	}
	health.Body.Close()
	socket, err := wireclient.Dial(new(websocket.Dialer), "ws://"+address+"ws", nil)
	if err != nil {
		t.Fatal(err)
	}
	defer socket.Conn.Close()
	const start = `"type":"start","experiment":{"preset":"lorenz63","endless":true,"filters":[%s{"method":"free"}]}`
	if err := socket.Do(start, strings.Repeat(`{"method":"free"},`, 3)); err == nil || !strings.Contains(err.Error(), "--max-filters") {
		t.Errorf("four filters: %v", err)
	}
	if err := socket.Do(start, ""); err != nil {
		t.Fatal(err)
	}

	self, _ := os.FindProcess(os.Getpid())
	self.Signal(os.Interrupt)
	if err := socket.Until(func() bool { return false }); !websocket.IsCloseError(err, websocket.CloseGoingAway) {
		t.Errorf("the socket ended with %v", err)
	}
	if code := <-status; code != exitOK || errs.String() != "Press Ctrl-C to stop.\nStopped.\n" {
		t.Errorf("status %d: %s", code, &errs)
	}
}

func TestServeSaysWhatToDoWhenThePortIsTaken(t *testing.T) {
	taken, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	defer taken.Close()
	got := invoke(t, "serve --no-open --listen "+taken.Addr().String())
	if got.status != exitFault || !strings.Contains(got.err, "is taken") || !strings.Contains(got.err, "--listen 127.0.0.1:0") {
		t.Errorf("%+v", got)
	}
}

func TestServeRefusesBadFlagsByName(t *testing.T) {
	for _, flag := range []string{
		"--listen 8080", "--listen 127.0.0.1:99999", "--max-runs 0", "--max-viewers -1", "--max-work NaN",
		"--max-unwatched 0s", "--max-memory lots", "--max-message 0", "--public-url school.example",
	} {
		got := invoke(t, "serve --no-open --listen 127.0.0.1:0 "+flag)
		if got.status != exitBadInput || !strings.Contains(got.err, strings.Fields(flag)[0]) {
			t.Errorf("%s: %+v", flag, got)
		}
	}
}

func TestServeListensOnLoopbackUnlessTold(t *testing.T) {
	flags := newFlags(serveCommand)
	serveCommand.setup(flags)
	if address := flags.Lookup("listen").DefValue; address != "127.0.0.1:8080" {
		t.Errorf("it listens at %s", address)
	}
}

func TestRaisingOneRunsMemoryRaisesTheTotal(t *testing.T) {
	for line, want := range map[string]float64{"": 4 << 30, "--max-memory 8GB": 24 << 30, "--max-memory 8GB --max-total-memory 9GB": 9 << 30} {
		var limits api.Limits
		flags := pflag.NewFlagSet("", pflag.ContinueOnError)
		check := addLimitFlags(flags, &limits)
		if flags.Parse(strings.Fields(line)) != nil || check() != nil || limits.Live.TotalBytes != want {
			t.Errorf("%q gives a total of %v, want %v", line, limits.Live.TotalBytes, want)
		}
	}
}
