package api

import (
	"encoding/json"
	"errors"
	"io"
	"net/http"

	"filterscope/internal/param"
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

// refuse answers with err: 400 for a *param.Error, 413 for a body too large, and otherwise 422.
func refuse(w http.ResponseWriter, err error) {
	status, refusal := http.StatusUnprocessableEntity, &param.Error{Message: err.Error()}
	if errors.As(err, &refusal) {
		status = http.StatusBadRequest
	}
	if errors.Is(err, errTooLarge) {
		status = http.StatusRequestEntityTooLarge
	}
	writeStatus(w, status, map[string]any{"error": refusal})
}

// refuseWith answers with a refusal that concerns no setting.
func refuseWith(w http.ResponseWriter, status int, message string) {
	writeStatus(w, status, map[string]any{"error": param.Error{Message: message}})
}

var errTooLarge = errors.New("the message is over the limit of 8 MB; --max-message raises it")

// readBody reads a request's body, up to the limit on a message's size.
func (s *Server) readBody(w http.ResponseWriter, r *http.Request) ([]byte, error) {
	body, err := io.ReadAll(http.MaxBytesReader(w, r.Body, 8e6))
	if _, over := errors.AsType[*http.MaxBytesError](err); over {
		return nil, errTooLarge
	}
	return body, err
}
