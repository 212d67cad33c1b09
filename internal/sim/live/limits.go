package live

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
)

// Limits bounds what visitors may ask of a hub. A zero field takes its default.
type Limits struct {
	Run         experiment.Limits // of one experiment
	TotalBytes  float64           // of all runs together
	Runs        int
	Viewers     int           // of all runs together, controllers included
	MessageRate int           // a second, from one socket
	Linger      time.Duration // for which an unwatched run is kept
}

// WithDefaults fills in the zero fields.
func (l Limits) WithDefaults() Limits {
	l.Run.Bytes = cmp.Or(l.Run.Bytes, 1<<30)
	l.Run.StepFlops = cmp.Or(l.Run.StepFlops, 5e10)
	l.Run.Filters = cmp.Or(l.Run.Filters, 8)
	l.TotalBytes = cmp.Or(l.TotalBytes, max(4<<30, 3*l.Run.Bytes))
	l.Runs = cmp.Or(l.Runs, 250)
	l.Viewers = cmp.Or(l.Viewers, 1200) // a hall of 1,000, with its presenter and pages that reconnect
	l.MessageRate = cmp.Or(l.MessageRate, 200)
	l.Linger = cmp.Or(l.Linger, 5*time.Minute)
	return l
}

// Code says why a message was refused.
type Code string

// The codes of docs/api.md.
const (
	Invalid   Code = "invalid"
	Forbidden Code = "forbidden"
	Gone      Code = "gone"
	Full      Code = "full"
	OverLimit Code = "limit"
)

// Refusal is an error as a client is told it.
type Refusal struct {
	Code    Code   `json:"code"`
	Path    string `json:"path"`
	Message string `json:"message"`
}

func (r *Refusal) Error() string { return r.Message }

// Refusef returns a refusal that concerns no one setting.
func Refusef(code Code, format string, args ...any) error {
	return &Refusal{Code: code, Message: fmt.Sprintf(format, args...)}
}

// RefusalOf classifies an error.
func RefusalOf(err error) *Refusal {
	if refusal, ok := errors.AsType[*Refusal](err); ok {
		return refusal
	}
	refusal := &Refusal{Code: Invalid, Message: err.Error()}
	if setting, ok := errors.AsType[*param.Error](err); ok {
		refusal.Path, refusal.Message = setting.Path, setting.Message
	}
	if errors.Is(err, experiment.ErrLimit) {
		refusal.Code = OverLimit
	}
	return refusal
}
