//go:build js

package main

import (
	"bytes"
	"net/http"
	"syscall/js"
)

// answer has the server's own routes answer a request. To cancel one, the page ends the worker.
func answer(server http.Handler, message js.Value) {
	body := make([]byte, message.Get("body").Length())
	js.CopyBytesToGo(body, message.Get("body"))
	w := &response{header: http.Header{}}
	request, err := http.NewRequest(message.Get("method").String(), "http://localhost/"+message.Get("path").String(), bytes.NewReader(body))
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
	} else {
		request.Header.Set("Content-Type", message.Get("type").String())
		server.ServeHTTP(w, request)
	}
	w.Flush()
	post(map[string]any{"kind": "end"})
}

// response sends the page each write at once.
type response struct {
	header http.Header
	begun  bool
}

func (w *response) Header() http.Header { return w.header }

func (w *response) WriteHeader(status int) {
	if w.begun {
		return
	}
	w.begun = true
	headers := map[string]any{}
	for name := range w.header {
		headers[name] = w.header.Get(name)
	}
	post(map[string]any{"kind": "head", "status": status, "headers": headers})
}

func (w *response) Write(data []byte) (int, error) {
	w.Flush()
	postBytes("chunk", data)
	return len(data), nil
}

func (w *response) Flush() { w.WriteHeader(http.StatusOK) }
