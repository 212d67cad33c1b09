package browsertest

import (
	"flag"
	"slices"
	"testing"
	"time"

	"github.com/chromedp/cdproto/cdp"
	"github.com/chromedp/cdproto/heapprofiler"
	"github.com/chromedp/cdproto/memory"
	"github.com/chromedp/cdproto/page"
	"github.com/chromedp/cdproto/runtime"

	"github.com/filterscope/filterscope/internal/api"
)

var soak = flag.Duration("soak", 5*time.Minute, "how long BenchmarkTabMemory plays each preset")

// BenchmarkFirstFrame gives the median time from asking a new server for the page,
// with nothing cached, until a step past the start has been drawn.
func BenchmarkFirstFrame(b *testing.B) {
	const stopwatch = `window.moved = new Promise(function watch(resolve) {
		const moving = window.filterscope?.session.frame?.step > 0 && document.querySelector('#view canvas');
		requestAnimationFrame(() => moving ? setTimeout(() => resolve(performance.now())) : watch(resolve));
	})`
	var times []float64
	tab := NewTab(b)
	Call(tab, page.AddScriptToEvaluateOnNewDocument, page.AddScriptToEvaluateOnNewDocumentParams{Source: stopwatch})
	for b.Loop() {
		tab.Navigate(Serve(b, api.Options{}).URL)
		times = append(times, Eval[float64](tab, `moved`))
		tab.Navigate("about:blank")
	}
	slices.Sort(times)
	b.ReportMetric(times[len(times)/2], "median-ms")
	b.ReportMetric(times[0], "best-ms")
}

// BenchmarkTabMemory plays a preset at ten times its pace, and logs what the tab
// holds after each fifth of the time.
func BenchmarkTabMemory(b *testing.B) {
	for _, preset := range []string{"lorenz63-classic", "qg-turbulent"} {
		b.Run(preset, func(b *testing.B) { watchMemory(b, Open(b, "#preset="+preset)) })
	}
}

func watchMemory(b *testing.B, tab *Tab) {
	tab.Select("#speed", "10")
	var held []float64
	for range 5 {
		time.Sleep(*soak / 5)
		Call(tab, heapprofiler.CollectGarbage, cdp.Empty{})
		heap, dom := Call(tab, runtime.GetHeapUsage, cdp.Empty{}), Call(tab, memory.GetDOMCounters, cdp.Empty{})
		held = append(held, (heap.UsedSize+heap.BackingStorageSize+heap.EmbedderHeapUsedSize)/1e6)
		b.Logf("step %d: %.1f MB, %d nodes, %d listeners", Eval[int](tab, runFrame+`.step`), held[len(held)-1], dom.Nodes, dom.JsEventListeners)
	}
	b.ReportMetric(held[4], "MB")
	b.ReportMetric(held[4]/held[0], "last/first")
}
