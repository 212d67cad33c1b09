package live

import (
	"bytes"
	"encoding/json"
	"errors"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// request is any message from a client.
type request struct {
	Type       string          `json:"type"`
	ID         *float64        `json:"id"`
	Experiment json.RawMessage `json:"experiment"`
	Paused     bool            `json:"paused"`
	Speed      *float64        `json:"speed"`
	Run        string          `json:"run"`
	Token      string          `json:"token"`
	Changes    json.RawMessage `json:"changes"`
	Size       *float64        `json:"size"`
	Step       *int            `json:"step"`
	Variables  []int           `json:"variables"`
	Needs      wire.Needs      `json:"needs"`
	Scene      json.RawMessage `json:"scene"`
}

var (
	requestTypes  = []string{"start", "join", "play", "pause", "step", "phase", "speed", "set", "kick", "seek", "focus", "subscribe", "present"}
	requestFields = map[string]string{
		"type": "text", "id": "a number", "experiment": "an experiment", "paused": "true or false", "speed": "a number",
		"run": "text", "token": "text", "changes": "an object", "size": "a number",
		"step": "a whole number", "variables": "a list of whole numbers",
		"needs": "an object that gives each pattern its bits, columns and rate", "scene": "an object",
	}
)

// Handle acts on one message from the client, and answers through Collect. It
// never waits for a run. An error means that the client should be cut off.
func (v *Viewer) Handle(message []byte) error {
	var q request
	err := q.decode(message)
	answer := &answer{viewer: v, id: q.ID}
	limit := v.hub.limits.MessageRate
	if !v.limiter.Allow() {
		err = Refusef(OverLimit, "over the limit of %d messages a second; --max-message-rate raises it", limit)
		v.refusals++
		if v.refusals > limit {
			return err
		}
	} else {
		v.refusals = 0
	}
	if err == nil {
		err = v.act(&q, answer)
	}
	if err != nil {
		answer.give(err, nil)
	}
	return nil
}

func (q *request) decode(message []byte) error {
	decoder := json.NewDecoder(bytes.NewReader(message))
	decoder.DisallowUnknownFields()
	err := decoder.Decode(q)
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if field, _, _ := strings.Cut(mismatch.Field, "."); requestFields[field] != "" {
			return param.Errorf(field, "must be %s", requestFields[field])
		}
		return errors.New("a message must be a JSON object")
	}
	if err != nil {
		if quoted, ok := strings.CutPrefix(err.Error(), "json: unknown field "); ok {
			name, _ := strconv.Unquote(quoted)
			return param.Unknown("field", name, slices.Sorted(maps.Keys(requestFields)))
		}
		return errors.New("the message is not JSON: " + err.Error())
	}
	if len(bytes.TrimSpace(message[decoder.InputOffset():])) > 0 {
		return errors.New("a message must be one JSON object, with nothing after it")
	}
	if !slices.Contains(requestTypes, q.Type) {
		return param.Under("type", param.Unknown("message", q.Type, requestTypes))
	}
	return nil
}

func (v *Viewer) act(q *request, answer *answer) error {
	r, control := v.seat()
	switch {
	case q.Type == "start":
		return v.start(q, answer)
	case q.Type == "join":
		return answer.giveUnless(v.hub.join(v, q.Run, q.Token))
	case q.Type == "subscribe":
		return answer.giveUnless(v.subscribe(q.Needs))
	case r == nil:
		return Refusef(Invalid, "there is no run yet; send start or join first")
	case !control:
		return Refusef(Forbidden, "only the presenter can change this run; fork it to have one of your own")
	case q.Type == "present":
		return answer.giveUnless(r.present(q.Scene))
	}
	return r.control(q, answer)
}

func (v *Viewer) start(q *request, answer *answer) error {
	playback := playback{playing: !q.Paused, speed: 1}
	if q.Speed != nil {
		if err := checkSpeed(q.Speed); err != nil {
			return err
		}
		playback.speed = *q.Speed
	}
	if len(q.Experiment) == 0 {
		return param.Errorf("experiment", `is missing; try {"preset": %q}`, experiment.DefaultPreset)
	}
	source := []byte(q.Experiment)
	if file := ""; json.Unmarshal(source, &file) == nil {
		source = []byte(file)
	}
	document, err := experiment.Parse(source)
	if err != nil {
		return err
	}
	e, err := experiment.Resolve(document, experiment.Options{Limits: v.hub.limits.Run})
	if err != nil {
		return err
	}
	return v.hub.start(v, e, playback, answer)
}
