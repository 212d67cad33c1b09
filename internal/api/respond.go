package api

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"
	"strconv"
	"time"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim/live"
)

// writeJSON answers 200 with v.
func writeJSON(w http.ResponseWriter, v any) { writeStatus(w, http.StatusOK, v) }

func writeStatus(w http.ResponseWriter, status int, v any) {
	body, err := json.Marshal(v)
	if err != nil {
		refuseWith(w, http.StatusInternalServerError, "the answer could not be encoded: "+err.Error())
		return
	}
	w.Header().Set("Content-Type", "application/json")
	w.Header().Set("Cache-Control", "no-store")
	w.WriteHeader(status)
	w.Write(append(body, '\n'))
}

// refuse answers with err: 400 for bad input, 413 for a body too large, 503 if
// the server is full, and 422 for what is over a limit or could not be computed.
func refuse(w http.ResponseWriter, err error) {
	status, refusal := http.StatusUnprocessableEntity, live.RefusalOf(err)
	switch {
	case errors.As(err, new(tooLarge)):
		status = http.StatusRequestEntityTooLarge
	case refusal.Code == live.Full:
		status = http.StatusServiceUnavailable
		w.Header().Set("Retry-After", "5")
	case refusal.Code == live.Invalid && errors.As(err, new(*param.Error)):
		status = http.StatusBadRequest
	}
	writeStatus(w, status, map[string]any{"error": param.Error{Path: refusal.Path, Message: refusal.Message}})
}

// refuseWith answers with a refusal that concerns no setting.
func refuseWith(w http.ResponseWriter, status int, message string) {
	writeStatus(w, status, map[string]any{"error": param.Error{Message: message}})
}

// readBody reads a request's body, up to the limit on a message's size.
func (s *Server) readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	limit := s.options.Limits.MessageBytes
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, int64(limit)))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, tooLarge(limit)
	}
	return body, err
}

// download sends a finished file. Call it outside any gate, since a slow link can take minutes.
func (s *Server) download(w http.ResponseWriter, name, mediaType string, data []byte) error {
	release, err := s.runs.Reserve(float64(cap(data)))
	if err != nil {
		return err
	}
	defer release()
	w.Header().Set("Content-Type", mediaType)
	w.Header().Set("Content-Disposition", `attachment; filename="`+name+`"`)
	w.Header().Set("Content-Length", strconv.Itoa(len(data)))
	w.Header().Set("Cache-Control", "no-store")
	const longestStall = 3 * time.Minute // the system may take megabytes at a time, and then none for long
	response := http.NewResponseController(w)
	// After a failed write there is no one to tell.
	writePatiently(w.Write, data, func() { response.SetWriteDeadline(time.Now().Add(longestStall)) })
	return nil
}
