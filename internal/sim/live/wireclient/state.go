// Package wireclient rebuilds a live run from its messages, as the page does, and
// checks them against the protocol's promises. Tests and the load tool use it.
package wireclient

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/filterscope/filterscope/internal/sim"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// State is the latest of everything that the server has said. The zero value is ready.
type State struct {
	Hello struct {
		Run, Token string
		Control    bool
	}
	Config Config
	Status struct {
		State, Message string
		Speed          float64
		Slowed         bool
		Viewers        int
	}
	// Answers holds oks and errors by id, those without one under 0.
	Answers          map[int]Answer
	Recent, Overview Table
	// Hindsight holds the smoothers' tables by name.
	Hindsight     map[string]*Table
	Frames, Bytes int // received so far

	Scene map[string]any
	// Skims has updates counted and not decoded, which leaves no frame or table.
	Skims bool

	frame, detail []byte
	parts         map[string]map[string]*wire.Part // by group and path
}

// Config is the part of a config message that its users read.
type Config struct {
	Epoch               int
	Experiment, Current map[string]any
	EndTime             *float64 `json:"end_time"`
	SameTable           bool     `json:"same_table"`
	Tracked, Focus      []int
	Marks               []sim.Mark
	Filters             []struct {
		Label     string
		Reference bool
	}
}

// Answer is an ok or an error.
type Answer struct {
	Type, Code, Path, Message string
	ID                        float64
}

// Table is one of the run's tables, oldest row first.
type Table struct {
	Columns       []string
	Capacity      int
	Steps, Values []float64
}

// Column returns the values under a name, or nil.
func (t *Table) Column(name string) (values []float64) {
	for i := slices.Index(t.Columns, name); i >= 0 && i < len(t.Values); i += len(t.Columns) {
		values = append(values, t.Values[i])
	}
	return values
}

// Receive takes in one message, and keeps it.
func (s *State) Receive(binary bool, message []byte) error {
	s.Bytes += len(message)
	if !binary {
		return s.receiveText(message)
	}
	header, arrays, err := wire.Split(message)
	switch {
	case err != nil:
		return err
	// Frames are decoded only on demand, so that the load tool leaves the processor to the server.
	case bytes.HasPrefix(header, fmt.Appendf(nil, `{"type":"frame","epoch":%d,`, s.Config.Epoch)):
		s.frame = message
		s.Frames++
		return nil
	case bytes.HasPrefix(header, fmt.Appendf(nil, `{"type":"detail","epoch":%d,`, s.Config.Epoch)):
		s.detail = message
		return nil
	case bytes.HasPrefix(header, fmt.Appendf(nil, `{"type":"update","epoch":%d,`, s.Config.Epoch)):
		return s.update(header, arrays)
	}
	var rows wire.Rows
	if err := json.Unmarshal(header, &rows); err != nil || rows.Type != "rows" || rows.Epoch != s.Config.Epoch {
		return fmt.Errorf("unexpected in epoch %d: %.80s", s.Config.Epoch, header)
	}
	return s.table(rows.Table).add(rows, arrays)
}

func (s *State) table(name string) *Table {
	switch {
	case name == "recent":
		return &s.Recent
	case name == "overview":
		return &s.Overview
	case s.Hindsight == nil:
		s.Hindsight = map[string]*Table{}
	}
	if s.Hindsight[name] == nil {
		s.Hindsight[name] = new(Table)
	}
	return s.Hindsight[name]
}

// update takes in a subscriber's message.
func (s *State) update(header, arrays []byte) error {
	if s.Skims {
		s.Frames += bytes.Count(header, []byte(`"frame":{`))
		return nil
	}
	var faults []error
	framed := false
	err := wire.ReadUpdate(header, arrays, func(group, name string, part *wire.Part) {
		framed = framed || group == "frame"
		switch {
		case group == "rows":
			rows := wire.Rows{Table: name}
			header, arrays := part.Unpack()
			faults = append(faults, json.Unmarshal(header, &rows), s.table(name).add(rows, arrays))
		case part == nil:
			delete(s.parts[group], name)
		case s.parts[group] == nil:
			s.parts[group] = map[string]*wire.Part{name: part}
		default:
			s.parts[group][name] = part
		}
	})
	if framed {
		s.Frames++
	}
	return errors.Join(append(faults, err)...)
}

func (s *State) receiveText(message []byte) error {
	var answer Answer
	if err := json.Unmarshal(message, &answer); err != nil {
		return err
	}
	switch answer.Type {
	case "hello":
		s.Hello.Token, s.Config = "", Config{}
		return json.Unmarshal(message, &s.Hello)
	case "status":
		s.Status.Message = ""
		return json.Unmarshal(message, &s.Status)
	case "config":
		epoch := s.Config.Epoch
		s.Config = Config{}
		err := json.Unmarshal(message, &s.Config)
		if s.Config.Epoch != epoch {
			s.frame, s.detail, s.Recent, s.Overview, s.Hindsight = nil, nil, Table{}, Table{}, nil
			s.parts = map[string]map[string]*wire.Part{}
		}
		return err
	case "scene":
		s.Scene = nil
		return json.Unmarshal(message, &struct{ Scene *map[string]any }{&s.Scene})
	case "ok", "error":
		if s.Answers == nil {
			s.Answers = map[int]Answer{}
		}
		s.Answers[int(answer.ID)] = answer
		return nil
	}
	return fmt.Errorf("unexpected: %.80s", message)
}

func (t *Table) add(rows wire.Rows, arrays []byte) error {
	if rows.Reset {
		*t = Table{Columns: rows.Columns, Capacity: rows.Capacity}
	}
	first := max(len(t.Steps), 1)
	t.Steps, t.Values = append(t.Steps, rows.Step.Values(arrays)...), append(t.Values, rows.Values.Values(arrays)...)
	if t.Capacity == 0 || len(t.Values) != len(t.Steps)*len(t.Columns) {
		return fmt.Errorf("rows of %s do not fit its columns", rows.Table)
	}
	// A smoother may keep only the observation times.
	for i := first; i < len(t.Steps) && !strings.HasPrefix(rows.Table, "pending"); i++ {
		stride := 1.0
		if strings.Contains(rows.Table, "overview") {
			stride = t.Steps[0] + 1 // the first bucket starts at step 0
		}
		if t.Steps[i]-t.Steps[i-1] != stride {
			return fmt.Errorf("%s jumps from step %v to %v", rows.Table, t.Steps[i-1], t.Steps[i])
		}
	}
	if excess := len(t.Steps) - t.Capacity; excess > 0 {
		t.Steps, t.Values = t.Steps[excess:], t.Values[excess*len(t.Columns):]
	}
	return nil
}

// Frame decodes the latest frame. Before the first, its step is -1.
func (s *State) Frame() (frame wire.Frame, values func(*wire.Array) []float64) {
	frame.Step = -1
	values = decode(s.frame, s.parts["frame"], &frame)
	return frame, values
}

// Detail decodes the latest detail. Before the first, its step is -1.
func (s *State) Detail() (detail wire.Detail, values func(*wire.Array) []float64) {
	detail.Step = -1
	values = decode(s.detail, s.parts["detail"], &detail)
	return detail, values
}

func decode(message []byte, parts map[string]*wire.Part, into any) func(*wire.Array) []float64 {
	if parts != nil {
		message = wire.Assemble(parts)
	}
	header, arrays, err := wire.Split(message)
	if err == nil {
		if err := json.Unmarshal(header, into); err != nil {
			panic(err) // the server wrote it from the same type
		}
	}
	return func(a *wire.Array) []float64 { return a.Values(arrays) }
}
