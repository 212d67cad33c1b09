package wireclient

import (
	"fmt"
	"net/http"
	"time"

	"github.com/gorilla/websocket"
)

// Socket is a State fed by a websocket. It reads only inside its methods, so
// one that is left alone is a stalled viewer.
type Socket struct {
	State
	Conn *websocket.Conn
	// Patience is how long it waits for a message. Dial makes it a minute.
	Patience time.Duration
	lastID   int
}

// Dial connects to a server's ws address. The dialer uses no proxy unless it says so.
func Dial(dialer *websocket.Dialer, address string, header http.Header) (*Socket, error) {
	conn, response, err := dialer.Dial(address, header)
	if err != nil && response != nil {
		return nil, fmt.Errorf("%w: %s", err, response.Status)
	}
	if err != nil {
		return nil, err
	}
	s := &Socket{Conn: conn, Patience: time.Minute}
	// The library allows a pong one second, and one of a thousand clients can wait longer than that for a core.
	conn.SetPingHandler(func(text string) error {
		conn.WriteControl(websocket.PongMessage, []byte(text), time.Now().Add(s.Patience)) // a lost connection shows in the next read
		return nil
	})
	return s, nil
}

// Until reads messages until a condition holds.
func (s *Socket) Until(condition func() bool) error {
	for !condition() {
		s.Conn.SetReadDeadline(time.Now().Add(s.Patience))
		kind, message, err := s.Conn.ReadMessage()
		if err == nil {
			err = s.Receive(kind == websocket.BinaryMessage, message)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Ask sends a message, given as the JSON between its braces, and reads until it is answered.
func (s *Socket) Ask(format string, args ...any) (Answer, error) {
	s.lastID++
	message := fmt.Appendf(nil, `{%s,"id":%d}`, fmt.Sprintf(format, args...), s.lastID)
	s.Conn.SetWriteDeadline(time.Now().Add(s.Patience))
	if err := s.Conn.WriteMessage(websocket.TextMessage, message); err != nil {
		return Answer{}, err
	}
	err := s.Until(func() bool { return s.Answers[s.lastID].Type != "" })
	defer delete(s.Answers, s.lastID)
	return s.Answers[s.lastID], err
}

// Do is Ask, with a refusal as an error.
func (s *Socket) Do(format string, args ...any) error {
	answer, err := s.Ask(format, args...)
	if err == nil && answer.Type == "error" {
		return fmt.Errorf("%s: %s", answer.Code, answer.Message)
	}
	return err
}
