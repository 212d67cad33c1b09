package browsertest

import (
	"context"
	"encoding/json"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/emulation"
	"github.com/chromedp/cdproto/network"
	"github.com/chromedp/chromedp"

	"github.com/filterscope/filterscope/internal/api"
)

// patience bounds each wait. It is far above any real delay, so that a busy machine fails nothing.
const patience = 90 * time.Second

// Tab is a browser window. Its methods end the test when they cannot do their job.
// In scripts, `filterscope` is the page's App.
type Tab struct {
	t     testing.TB
	ctx   context.Context
	owner owner

	mu       sync.Mutex
	errors   []string
	expected []string
}

// Open serves the dashboard with default options, opens it at a fragment such as
// "#preset=lorenz96" or "", and waits for the first frame.
func Open(t testing.TB, fragment string) *Tab {
	t.Helper()
	return Serve(t, api.Options{}).Open(fragment)
}

// Open opens the site at a fragment and waits for the first frame.
func (s *Site) Open(fragment string) *Tab {
	s.t.Helper()
	s.owner.check()
	tab := NewTab(s.t)
	tab.Navigate(s.URL + fragment)
	tab.WaitFor(`window.filterscope?.session.frame`)
	return tab
}

// NewTab opens a blank, light, 1366×768 window that lasts as long as the test.
func NewTab(t testing.TB) *Tab {
	t.Helper()
	ctx, closeTab := chromedp.NewContext(requireBrowser(t))
	tab := &Tab{t: t, ctx: ctx, owner: runningTest()}
	console := chromedp.Console(ctx)
	drained := make(chan struct{})
	go func() {
		defer close(drained)
		for message, err := range console {
			if err != nil {
				return
			}
			if message.Type == chromedp.ConsoleError || message.IsException() {
				tab.mu.Lock()
				tab.errors = append(tab.errors, fmt.Sprintf("%s (%s:%d)", message.Text, message.URL, message.Line+1))
				tab.mu.Unlock()
			}
		}
	}()
	t.Cleanup(func() {
		closeTab()
		<-drained
		for _, text := range slices.Compact(tab.errors) {
			if !slices.ContainsFunc(tab.expected, func(part string) bool { return strings.Contains(text, part) }) {
				t.Errorf("console error: %s", text)
			}
		}
	})
	tab.Resize(1366, 768)
	tab.SetDark(false)
	// Reporting every request to the test makes the page much slower to load.
	Call(tab, network.Disable, cdp.Empty{})
	return tab
}

// Step does one part of a story, which builds on the parts before it. A failed test lists the steps that it reached.
func (tab *Tab) Step(name string, do func()) {
	tab.t.Helper()
	tab.t.Log("step: " + name)
	do()
}

// ExpectError lets console errors that contain this text pass. Chromium logs one
// for every refused request, as in "status of 400".
func (tab *Tab) ExpectError(part string) {
	tab.expected = append(tab.expected, part)
}

// Do runs chromedp actions, for what the methods here lack.
func (tab *Tab) Do(actions ...chromedp.Action[chromedp.Void]) {
	tab.t.Helper()
	run(tab, "browser action", chromedp.Steps(actions...))
}

func run[T any](tab *Tab, what string, action chromedp.Action[T]) T {
	tab.t.Helper()
	tab.owner.check()
	ctx, cancel := context.WithTimeout(tab.ctx, patience)
	defer cancel()
	result, err := chromedp.Run(ctx, action)
	if err != nil {
		tab.t.Fatalf("%s: %v", what, err)
	}
	return result
}

// Call sends one command of the DevTools protocol.
func Call[P, R any](tab *Tab, command cdp.Command[P, R], params P) R {
	tab.t.Helper()
	result, err := chromedp.Call(tab.ctx, command, params)
	if err != nil {
		tab.t.Fatalf("%s: %v", command.Method, err)
	}
	return result
}

// Navigate loads an address.
func (tab *Tab) Navigate(address string) {
	tab.t.Helper()
	run(tab, "opening "+address, chromedp.Navigate(address))
}

// Resize sets the window's size in CSS pixels.
func (tab *Tab) Resize(width, height int) {
	tab.t.Helper()
	tab.Do(chromedp.EmulateViewport(int64(width), int64(height)))
}

// SetDark sets the system's colour scheme, which the page follows.
func (tab *Tab) SetDark(dark bool) {
	tab.t.Helper()
	scheme := "light"
	if dark {
		scheme = "dark"
	}
	Call(tab, emulation.SetEmulatedMedia, emulation.SetEmulatedMediaParams{
		Features: []*emulation.MediaFeature{{Name: "prefers-color-scheme", Value: scheme}},
	})
}

// Eval gives the value of a script, awaited if it is a promise.
func Eval[T any](tab *Tab, script string) T {
	tab.t.Helper()
	return run(tab, brief(script), chromedp.Evaluate[T](script, chromedp.EvalAwaitPromise))
}

// Run runs a script for its effect, and awaits it if it gives a promise.
func (tab *Tab) Run(script string) {
	tab.t.Helper()
	Eval[chromedp.Void](tab, script)
}

// WaitFor waits until an expression is truthy. One that throws counts as false.
func (tab *Tab) WaitFor(expression string) {
	tab.t.Helper()
	script := fmt.Sprintf(`(async () => { try { return (%s) ? '' : 'still false' } catch (error) { return String(error?.message) } })()`, expression)
	for deadline := time.Now().Add(patience); ; time.Sleep(20 * time.Millisecond) {
		obstacle := Eval[string](tab, script)
		if obstacle == "" {
			return
		}
		if time.Now().After(deadline) {
			tab.t.Fatalf("waiting for %s: %s", brief(expression), obstacle)
		}
	}
}

// WaitForText waits until a visible element that matches the selector contains the text.
func (tab *Tab) WaitForText(selector, text string) {
	tab.t.Helper()
	tab.WaitFor(fmt.Sprintf(`[...document.querySelectorAll(%s)].some((e) => e.checkVisibility() && e.textContent.includes(%s))`, Quote(selector), Quote(text)))
}

// Text gives the text of the first visible element that matches, once there is one.
func (tab *Tab) Text(selector string) string {
	tab.t.Helper()
	tab.WaitFor(visible(selector))
	return Eval[string](tab, visible(selector)+`.innerText`)
}

// Visible says whether any element that matches is showing now.
func (tab *Tab) Visible(selector string) bool {
	tab.t.Helper()
	return Eval[bool](tab, `Boolean(`+visible(selector)+`)`)
}

// Start starts an experiment, written as a JavaScript object, paused at step 0.
// A paused page draws little, so tests that begin this way are quick.
func (tab *Tab) Start(experiment string) {
	tab.t.Helper()
	tab.Run(`filterscope.start(` + experiment + `, {paused: true}).catch((refusal) => { throw new Error(JSON.stringify(refusal)) })`)
	tab.WaitFor(`filterscope.session.frame?.step === 0`)
}

// Advance plays at full speed until at least this step, and pauses.
func (tab *Tab) Advance(step int) {
	tab.t.Helper()
	tab.Run(fmt.Sprintf(`(async () => {
		const {session} = filterscope;
		const {speed} = session.status;
		const {dt, pace} = session.config.current;
		const arrived = new Promise((resolve) => { const stop = session.on('frame', ({step}) => step >= %d && resolve(stop())) });
		await session.send({type: 'speed', speed: Math.min(100, Math.max(1, 4 * (%[1]d - session.frame.step) * dt / pace))});
		await session.send({type: 'play'});
		await arrived;
		await session.send({type: 'pause'});
		await session.send({type: 'speed', speed});
	})()`, step))
	tab.WaitFor(`filterscope.session.status.state !== 'running'`)
}

// Settle waits until a paused picture has come to rest and has been drawn.
func (tab *Tab) Settle() {
	tab.t.Helper()
	tab.WaitFor(`filterscope.session.frame && filterscope.session.pose(performance.now()) === filterscope.session.frame`)
	tab.Run(`document.fonts.ready.then(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))))`)
}

// Quote writes text as a JavaScript string.
func Quote(text string) string {
	quoted, _ := json.Marshal(text) // strings always encode
	return string(quoted)
}

// visible is a script for the first showing element that matches.
func visible(selector string) string {
	return `[...document.querySelectorAll(` + Quote(selector) + `)].find((e) => e.checkVisibility())`
}

func brief(script string) string {
	return fmt.Sprintf("`%.200s`", script)
}
