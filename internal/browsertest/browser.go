// Package browsertest drives the dashboard in a real Chromium, and its main path in Firefox.
// Its tests act as a user would, with the mouse and keyboard, and fail on any console error.
//
// They skip under -short and where Chromium is missing; with CI set, a missing
// Chromium is a failure. Each subtest opens its own tab, so it can be run alone.
package browsertest

import (
	"context"
	"errors"
	"os"
	"os/exec"
	"slices"
	"sync"
	"testing"

	"github.com/chromedp/chromedp"

	"github.com/filterscope/filterscope/internal/testtool"
)

var errNoChromium = errors.New("no Chromium found: install it (apt-get install chromium), or name it in CHROMIUM")

// closeBrowser ends the shared browser, if one was started.
var closeBrowser = func() {}

// sharedBrowser is started once for all tests, since that takes a second or more.
var sharedBrowser = sync.OnceValues(func() (context.Context, error) {
	path := findChromium()
	if path == "" {
		return nil, errNoChromium
	}
	options := slices.Concat(chromedp.DefaultExecAllocatorOptions[:], []chromedp.ExecAllocatorOption{
		chromedp.ExecPath(path),
		chromedp.Flag("enable-unsafe-swiftshader", true), // WebGL without a graphics card
		chromedp.Flag("disable-component-update", true),
		chromedp.Flag("hide-scrollbars", true),
		chromedp.StartTimeout(patience),
	})
	allocator, release := chromedp.NewExecAllocator(context.Background(), options...)
	ctx, _ := chromedp.NewContext(allocator)
	closeBrowser = func() {
		chromedp.Cancel(ctx)
		release()
	}
	return ctx, chromedp.Do(ctx)
})

func findChromium() string {
	return findProgram(
		os.Getenv("CHROMIUM"),
		"chromium-headless-shell", // the same engine with no windows to draw, and so quicker
		"chromium", "chromium-browser", "google-chrome",
		"/Applications/Google Chrome.app/Contents/MacOS/Google Chrome",
	)
}

// findProgram gives the path of the first that is installed, or "".
func findProgram(names ...string) string {
	for _, name := range names {
		if path, err := exec.LookPath(name); err == nil {
			return path
		}
	}
	return ""
}

func requireBrowser(t testing.TB) context.Context {
	t.Helper()
	if testing.Short() {
		t.Skip("browser tests do not run under -short")
	}
	ctx, err := sharedBrowser()
	if errors.Is(err, errNoChromium) {
		testtool.Missing(t, err.Error())
	}
	if err != nil {
		t.Fatalf("starting Chromium: %v", err)
	}
	return ctx
}
