package live

import (
	"time"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/sim/live/history"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

const (
	// updateBytesPerSecond spaces out large updates, whatever rate was asked for.
	updateBytesPerSecond = 185e3
	// updateCredit lets a large update, such as the first, pass without a stall after it.
	updateCredit = time.Second / 2
)

// subscription is the feed of a client that has said what it needs. While the run
// moves, it gets those parts alone. At rest it gets the whole frame and detail, exactly.
type subscription struct {
	needs    wire.Needs
	interval time.Duration
	table    string // the text of the user's table, as last sent

	epoch         int
	scene         *Message
	frame, detail heldParts
	tables        map[string]*history.Selection // by name

	update    wire.Update
	sentAt    time.Time
	paidUntil time.Time // when the bytes sent so far are within the allowance
}

// heldParts is what a viewer holds of the frame, or of the detail.
type heldParts struct {
	from    *wire.Whole
	resting bool // as the run was when they were cut
	stale   bool // needs have changed since, or a part was held back
	fields  map[string]*heldField
}

type heldField struct {
	part *wire.Part
	from *wire.Whole // the latest that had the field
	// Once it has been looked up: whether any need names it, and what they ask.
	looked, named bool
	need          wire.Need
}

func checkNeeds(needs wire.Needs) error {
	const (
		mostPatterns, longestPattern = 512, 200
		mostColumns                  = 64
		slowest, fastest             = 0.1, 60.0
	)
	if needs == nil || len(needs) > mostPatterns {
		return param.Errorf("needs", "must be an object with at most %d patterns", mostPatterns)
	}
	for pattern, need := range needs {
		switch {
		case len(pattern) > longestPattern:
			return param.Errorf("needs", "a pattern may have %d characters at most", longestPattern)
		case need.Bits < 0 || need.Bits > wire.Exact:
			return param.Errorf("needs."+pattern+".bits", "must be from 1 to %d", wire.Exact)
		case need.Columns < 0 || need.Columns > mostColumns:
			return param.Errorf("needs."+pattern+".columns", "must be from 1 to %d", mostColumns)
		case need.Rate != 0 && (need.Rate < slowest || need.Rate > fastest):
			return param.Errorf("needs."+pattern+".rate", "must be from %g to %g", slowest, fastest)
		}
	}
	return nil
}

func (s *subscription) setNeeds(needs wire.Needs) {
	s.needs, s.interval = needs, wire.Interval(needs.Rate())
	for _, held := range s.tables {
		held.Reconsider()
	}
	for _, held := range []*heldParts{&s.frame, &s.detail} {
		held.stale = true
		for _, field := range held.fields {
			field.looked = false
		}
	}
}

func (s *subscription) restart() { s.epoch, s.scene = 0, nil }

func (s *subscription) wait(latest bulletin) time.Duration {
	wait := time.Until(s.paidUntil)
	if latest.running {
		// A frame that is a little early will do, since the next would be much too late.
		wait = max(wait, time.Until(s.sentAt.Add(s.interval*9/10)))
	}
	return wait
}

func (s *subscription) addConfig(messages []Message, config *configMessages) []Message {
	if config.table == s.table {
		return append(messages, *config.brief())
	}
	s.table = config.table
	return append(messages, *config.whole())
}

func (s *subscription) addData(messages []Message, latest bulletin) []Message {
	if latest.config.epoch != s.epoch {
		s.epoch, s.frame, s.detail = latest.config.epoch, heldParts{}, heldParts{}
		s.tables = map[string]*history.Selection{}
	}
	if latest.scene != s.scene {
		messages, s.scene = append(messages, *latest.scene), latest.scene
	}
	now, resting := time.Now(), !latest.running && !latest.forecasting
	// Parts of one rate come together, in the first update after each tick of that rate's clock.
	due := func(rate float64) bool {
		interval := wire.Interval(rate)
		return resting || interval <= s.interval || !now.Truncate(interval).Equal(s.sentAt.Truncate(interval))
	}
	if latest.recent != nil {
		s.addRows(latest.overview, due)
		s.addRows(latest.recent, due)
	}
	if latest.hindsight != nil {
		for _, table := range *latest.hindsight {
			s.addRows(table, due)
		}
	}
	s.addParts("frame", latest.frame, &s.frame, resting, due)
	s.addParts("detail", latest.detail, &s.detail, resting, due)
	update := s.update.Finish(s.epoch)
	if update != nil {
		credit := min(now.Sub(s.paidUntil), updateCredit)
		s.sentAt, s.paidUntil = now, now.Add(seconds(float64(len(update))/updateBytesPerSecond)-credit)
	}
	return addBinary(messages, update)
}

func (s *subscription) addRows(table *history.View, due func(rate float64) bool) {
	held := s.tables[table.Name()]
	if held == nil {
		held = new(history.Selection)
		s.tables[table.Name()] = held
	}
	if part := table.Select(held, s.needs, due); part != nil {
		s.update.Add("rows", table.Name(), part)
	}
}

// addParts sends the needed parts of a message that have changed, and withdraws those that are gone or not needed.
func (s *subscription) addParts(group string, whole *wire.Whole, held *heldParts, resting bool, due func(rate float64) bool) {
	if whole == nil || whole == held.from && resting == held.resting && !held.stale {
		return
	}
	fresh, waiting := whole != held.from, false
	for _, field := range whole.Fields() {
		h := s.lookUp(held, group, field)
		h.from = whole
		var part *wire.Part
		switch {
		case resting:
			part = field.Part(wire.Precision{Bits: wire.Exact})
		case field.HasArrays && !h.named:
		case h.part != nil && !due(h.need.Rate):
			waiting = true
			continue
		default:
			part = field.Part(h.need.Precision)
		}
		// The step is repeated, so that a client learns of every new frame even if its own parts are unchanged.
		if !part.Equal(h.part) || fresh && field.Path == "step" {
			s.update.Add(group, field.Path, part)
		}
		h.part = part
	}
	for path, h := range held.fields {
		if h.from == whole {
			continue
		}
		if h.part != nil {
			s.update.Add(group, path, nil)
		}
		delete(held.fields, path)
	}
	held.from, held.resting, held.stale = whole, resting, waiting
}

// lookUp finds what a viewer holds and needs of a field. Matching patterns is slow, so the result is kept.
func (s *subscription) lookUp(held *heldParts, group string, field *wire.Field) *heldField {
	if held.fields == nil {
		held.fields = map[string]*heldField{}
	}
	h := held.fields[field.Path]
	if h == nil {
		h = new(heldField)
		held.fields[field.Path] = h
	}
	if !h.looked {
		h.need, h.named = s.needs.Of(group + "." + field.Path)
		h.looked = true
	}
	return h
}
