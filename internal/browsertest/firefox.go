package browsertest

import (
	"bufio"
	"context"
	"encoding/json"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/gorilla/websocket"

	"github.com/filterscope/filterscope/internal/testtool"
)

// firefoxSettings keep Firefox from calling its maker's services.
const firefoxSettings = `user_pref("network.dns.disabled", true);
user_pref("network.proxy.type", 0);
user_pref("network.captive-portal-service.enabled", false);
user_pref("network.connectivity-service.enabled", false);
`

// Firefox is a window of that browser, driven over WebDriver BiDi, which it speaks without a driver.
// Its methods are like a Tab's, and an uncaught error fails the test.
type Firefox struct {
	t       testing.TB
	socket  *websocket.Conn
	window  string
	counter int
}

type object = map[string]any

// StartFirefox opens a blank 1366×768 window that lasts as long as the test.
func StartFirefox(t testing.TB) *Firefox {
	t.Helper()
	socket, _, err := websocket.DefaultDialer.Dial(launchFirefox(t)+"/session", nil)
	if err != nil {
		t.Fatal(err)
	}
	f := &Firefox{t: t, socket: socket}
	t.Cleanup(func() {
		socket.WriteJSON(object{"id": 0, "method": "browser.close", "params": object{}})
		socket.ReadMessage()
		socket.Close()
	})
	f.call("session.new", object{"capabilities": object{}}, nil)
	f.call("session.subscribe", object{"events": []string{"log.entryAdded"}}, nil)
	var tree struct{ Contexts []struct{ Context string } }
	f.call("browsingContext.getTree", object{}, &tree)
	f.window = tree.Contexts[0].Context
	f.call("browsingContext.setViewport", object{"context": f.window, "viewport": object{"width": 1366, "height": 768}}, nil)
	return f
}

// launchFirefox gives the address at which the browser takes commands.
func launchFirefox(t testing.TB) string {
	t.Helper()
	path := findProgram(os.Getenv("FIREFOX"), "firefox-esr", "firefox", "/Applications/Firefox.app/Contents/MacOS/firefox")
	if path == "" {
		testtool.Missing(t, "no Firefox found: install it (apt-get install firefox-esr), or name it in FIREFOX")
	}
	profile := t.TempDir()
	if err := os.WriteFile(filepath.Join(profile, "user.js"), []byte(firefoxSettings), 0o666); err != nil {
		t.Fatal(err)
	}
	ctx, kill := context.WithCancel(context.Background())
	cmd := exec.CommandContext(ctx, path, "--headless", "--no-remote", "--profile", profile, "--remote-debugging-port", "0", "about:blank")
	cmd.Env = append(os.Environ(), "HOME="+profile)
	output, err := cmd.StderrPipe()
	if err == nil {
		err = cmd.Start()
	}
	t.Cleanup(func() {
		defer kill()
		defer time.AfterFunc(10*time.Second, kill).Stop() // it has been asked to close
		cmd.Wait()
	})
	if err != nil {
		t.Fatal(err)
	}
	defer time.AfterFunc(patience, kill).Stop()
	var said strings.Builder
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if address, ok := strings.CutPrefix(lines.Text(), "WebDriver BiDi listening on "); ok {
			go func() {
				for lines.Scan() { // a full pipe would stall it
				}
			}()
			return address
		}
		fmt.Fprintln(&said, lines.Text())
	}
	t.Fatalf("Firefox did not start:\n%s", &said)
	return ""
}

func (f *Firefox) call(method string, params object, result any) {
	f.t.Helper()
	f.counter++
	err := f.socket.WriteJSON(object{"id": f.counter, "method": method, "params": params})
	f.socket.SetReadDeadline(time.Now().Add(patience))
	for err == nil {
		var reply struct {
			ID            int
			Type, Message string
			Params        struct{ Level, Text string }
			Result        json.RawMessage
		}
		err = f.socket.ReadJSON(&reply)
		switch {
		case reply.Params.Level == "error":
			f.t.Errorf("console error: %s", reply.Params.Text)
		case reply.Type == "error":
			f.t.Fatalf("%s: %s", method, reply.Message)
		case reply.ID == f.counter && result == nil:
			return
		case reply.ID == f.counter:
			if err := json.Unmarshal(reply.Result, result); err != nil {
				f.t.Fatalf("%s: %v", method, err)
			}
			return
		}
	}
	f.t.Fatalf("%s: %v", method, err)
}

// Navigate loads an address.
func (f *Firefox) Navigate(address string) {
	f.t.Helper()
	f.call("browsingContext.navigate", object{"context": f.window, "url": address, "wait": "complete"}, nil)
}

// WaitFor waits until an expression is truthy, and gives its value as JSON. One that throws counts as false.
func (f *Firefox) WaitFor(expression string) string {
	f.t.Helper()
	script := `(async () => JSON.stringify((` + expression + `) || false))()`
	for deadline := time.Now().Add(patience); ; time.Sleep(50 * time.Millisecond) {
		var outcome struct {
			Result           struct{ Value string }
			ExceptionDetails struct{ Text string }
		}
		f.call("script.evaluate", object{"expression": script, "target": object{"context": f.window}, "awaitPromise": true}, &outcome)
		if value := outcome.Result.Value; value != "" && value != "false" {
			return value
		}
		if time.Now().After(deadline) {
			f.t.Fatalf("waiting for %s: %s", brief(expression), outcome.ExceptionDetails.Text)
		}
	}
}

// Click clicks the middle of the first visible element that matches, once it is enabled and uncovered.
func (f *Firefox) Click(selector string) {
	f.t.Helper()
	var place [2]float64
	if err := json.Unmarshal([]byte(f.WaitFor(clickable(selector, Point{0.5, 0.5})+` && pointed`)), &place); err != nil {
		f.t.Fatal(err)
	}
	f.call("input.performActions", object{"context": f.window, "actions": []object{{"type": "pointer", "id": "mouse", "actions": []object{
		{"type": "pointerMove", "x": int(place[0]), "y": int(place[1])}, {"type": "pointerDown", "button": 0}, {"type": "pointerUp", "button": 0},
	}}}}, nil)
}
