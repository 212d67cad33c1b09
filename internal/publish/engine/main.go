//go:build js

// Command engine is the server as WebAssembly. A published page runs it in workers:
// one for its live run, and others for requests. static/js/published has the page's
// side, and describes the messages.
package main

import (
	"log"
	"syscall/js"
	"time"

	"github.com/filterscope/filterscope/internal/api"
	"github.com/filterscope/filterscope/internal/sim/live"
)

// limits differ from a server's: WebAssembly can address 4 GB, and a visitor spends only their own time.
var limits = api.Limits{Live: live.Limits{TotalBytes: 3 << 30}, RequestTime: 24 * time.Hour}

func main() {
	server, err := api.New(api.Options{Limits: limits})
	if err != nil {
		log.Fatal(err)
	}
	// A callback must not wait, and this is emptied whenever the browser gets a word in.
	inbox := make(chan js.Value, 1024)
	js.Global().Set("onmessage", js.FuncOf(func(_ js.Value, event []js.Value) any {
		inbox <- event[0].Get("data")
		return nil
	}))
	post(map[string]any{"kind": "ready"})

	var viewer *live.Viewer
	for message := range inbox {
		if message.Type() != js.TypeString {
			answer(server, message)
			continue
		}
		if viewer == nil {
			viewer = connect()
		}
		if err := viewer.Handle([]byte(message.String())); err != nil {
			log.Print(err)
		}
	}
}

// connect returns the page's place at a hub of its own, and sends the page all that it is told.
func connect() *live.Viewer {
	hub := live.NewHub(limits.Live, log.Default())
	hub.AfterTurn = newYield()
	viewer := hub.Connect()
	go func() {
		for range viewer.Ready() {
			for _, message := range viewer.Collect(nil) {
				if message.Binary {
					postBytes("message", message.Data)
				} else {
					post(map[string]any{"kind": "message", "data": string(message.Data)})
				}
			}
		}
	}()
	return viewer
}

// newYield returns a function that lets the worker take in its messages. Go has the
// worker's only thread until every goroutine waits, so a busy run would never hear
// "pause". A sleep would do, but browsers stretch it to 4 ms.
func newYield() func() {
	channel := js.Global().Get("MessageChannel").New()
	heard := make(chan struct{})
	channel.Get("port1").Set("onmessage", js.FuncOf(func(js.Value, []js.Value) any {
		heard <- struct{}{} // whoever posted is waiting
		return nil
	}))
	return func() {
		channel.Get("port2").Call("postMessage", nil)
		<-heard
	}
}

func post(message map[string]any) { js.Global().Call("postMessage", message) }

func postBytes(kind string, data []byte) {
	array := js.Global().Get("Uint8Array").New(len(data))
	js.CopyBytesToJS(array, data)
	buffer := array.Get("buffer")
	js.Global().Call("postMessage", map[string]any{"kind": kind, "data": buffer}, []any{buffer})
}
