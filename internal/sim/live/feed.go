package live

import (
	"time"

	"github.com/filterscope/filterscope/internal/sim/live/history"
	"github.com/filterscope/filterscope/internal/sim/live/wire"
)

// feed turns bulletins into one viewer's messages, and remembers what the viewer holds.
type feed interface {
	// restart follows a move to another run.
	restart()
	// wait is how much longer a bulletin should be held back, if it is positive.
	wait(latest bulletin) time.Duration
	addConfig(messages []Message, config *configMessages) []Message
	addData(messages []Message, latest bulletin) []Message
}

// wholeFeed serves a client that has not subscribed: every frame, detail and row, whole.
type wholeFeed struct {
	frame, detail    *wire.Whole
	recent, overview history.Cursor
}

func (f *wholeFeed) restart() { *f = wholeFeed{} }

func (f *wholeFeed) wait(bulletin) time.Duration { return 0 }

func (f *wholeFeed) addConfig(messages []Message, config *configMessages) []Message {
	return append(messages, *config.whole())
}

func (f *wholeFeed) addData(messages []Message, latest bulletin) []Message {
	if latest.recent != nil {
		messages = addBinary(messages, latest.overview.Since(&f.overview))
		messages = addBinary(messages, latest.recent.Since(&f.recent))
	}
	if latest.frame != nil && latest.frame != f.frame {
		messages = addBinary(messages, latest.frame.Data)
	}
	if latest.detail != nil && latest.detail != f.detail {
		messages = addBinary(messages, latest.detail.Data)
	}
	f.frame, f.detail = latest.frame, latest.detail
	return messages
}

func addBinary(messages []Message, data []byte) []Message {
	if data == nil {
		return messages
	}
	return append(messages, Message{Binary: true, Data: data})
}
