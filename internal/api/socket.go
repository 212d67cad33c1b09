package api

import (
	"bytes"
	"context"
	"errors"
	"io"
	"math"
	"net/http"
	"regexp"
	"slices"
	"strconv"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"
	"github.com/gorilla/websocket"

	"github.com/filterscope/filterscope/internal/sim/live"
)

// smallMessage is read without waiting at the uploads' gate.
const smallMessage = 64 << 10

var upgrader = websocket.Upgrader{
	HandshakeTimeout: 10 * time.Second,
	ReadBufferSize:   1024,
	WriteBufferSize:  16 << 10,
	WriteBufferPool:  new(sync.Pool),
	CheckOrigin:      func(*http.Request) bool { return true }, // access.guard has checked it
	Error: func(w http.ResponseWriter, _ *http.Request, status int, reason error) {
		refuseWith(w, status, reason.Error()+"; a proxy must pass on the Upgrade and Connection headers")
	},
}

func (s *Server) liveRoutes(r chi.Router) {
	r.Get("/ws", s.serveSocket)
	r.Get("/api/runs/{id}/share", s.serveShare)
}

// socket carries one viewer's messages, with a goroutine for each direction.
type socket struct {
	server  *Server
	conn    *websocket.Conn
	viewer  *live.Viewer
	backlog backlog
}

func (s *Server) serveSocket(w http.ResponseWriter, r *http.Request) {
	if !s.sockets.open() {
		refuse(w, live.Refusef(live.Full, "the server is full: it has too many connections; --max-viewers raises the limit"))
		return
	}
	defer s.sockets.close()
	conn, err := upgrader.Upgrade(patientUpgrade{w, s.linkTimes}, r, nil)
	if err != nil {
		return // the upgrader has answered
	}
	c := &socket{server: s, conn: conn, viewer: s.runs.Connect(), backlog: backlog{shrunk: make(chan struct{}, 1)}}
	ctx, hangUp := context.WithCancelCause(s.ctx)
	var helpers sync.WaitGroup
	defer helpers.Wait()
	defer c.viewer.Close()
	defer hangUp(nil)
	helpers.Go(func() { hangUp(c.write(ctx)) })
	helpers.Go(func() { c.closeAfter(ctx) })
	hangUp(c.read(ctx))
}

// closeAfter says goodbye and closes the connection, which ends any read or write that is stuck.
func (c *socket) closeAfter(ctx context.Context) {
	<-ctx.Done()
	code, reason := websocket.CloseGoingAway, ""
	if refusal, ok := errors.AsType[*live.Refusal](context.Cause(ctx)); ok {
		code, reason = websocket.ClosePolicyViolation, refusal.Message
	}
	c.conn.WriteControl(websocket.CloseMessage, websocket.FormatCloseMessage(code, reason), time.Now().Add(time.Second/4))
	c.conn.Close()
}

func (c *socket) write(ctx context.Context) (err error) {
	pings := time.NewTicker(c.server.linkTimes.ping)
	defer pings.Stop()
	for err == nil {
		ready := c.viewer.Ready()
		var shrunk <-chan struct{}
		if c.viewer.Subscribed() && c.backlog.full() {
			ready, shrunk = nil, c.backlog.shrunk
		}
		select {
		case <-ctx.Done():
			return nil
		case <-pings.C:
			err = c.ping()
		case <-shrunk:
		case <-ready:
			err = c.send(c.viewer.Collect(nil))
		}
	}
	return err
}

func (c *socket) send(messages []live.Message) error {
	for _, message := range messages {
		kind := websocket.TextMessage
		if message.Binary {
			kind = websocket.BinaryMessage
		}
		c.conn.SetWriteDeadline(time.Now().Add(c.server.linkTimes.write))
		if err := c.conn.WriteMessage(kind, message.Data); err != nil {
			return err
		}
		c.backlog.sent += uint64(len(message.Data))
	}
	if c.viewer.Subscribed() && c.backlog.markDue() {
		return c.ping()
	}
	return nil
}

func (c *socket) ping() error {
	return c.conn.WriteControl(websocket.PingMessage, c.backlog.mark(), time.Now().Add(c.server.linkTimes.write))
}

func (c *socket) read(ctx context.Context) error {
	heard := func() error { return c.conn.SetReadDeadline(time.Now().Add(c.server.linkTimes.silence)) }
	c.conn.SetPongHandler(func(text string) error {
		c.backlog.hear(text)
		return heard()
	})
	for {
		heard()
		_, message, err := c.conn.NextReader()
		if err == nil {
			err = c.receive(ctx, message)
		}
		if err != nil {
			return err
		}
	}
}

// receive reads one message and has it handled. An error ends the connection.
func (c *socket) receive(ctx context.Context, message io.Reader) error {
	limit := int64(c.server.options.Limits.MessageBytes)
	var data bytes.Buffer
	if _, err := data.ReadFrom(io.LimitReader(message, min(smallMessage, limit)+1)); err != nil {
		return err
	}
	if data.Len() > smallMessage {
		if err := c.server.uploads.enter(ctx); err != nil {
			return c.skip(data.Bytes(), message, err)
		}
		defer c.server.uploads.leave()
		if _, err := data.ReadFrom(io.LimitReader(message, limit+1-int64(data.Len()))); err != nil {
			return err
		}
	}
	if int64(data.Len()) > limit {
		return c.skip(data.Bytes(), message, live.Refusef(live.OverLimit, "%v", tooLarge(limit)))
	}
	return c.viewer.Handle(data.Bytes())
}

var idField = regexp.MustCompile(`[{,]\s*"id"\s*:\s*(\d{1,15})\s*[,}]`)

// skip refuses a message without keeping the rest of it. The refusal has the
// message's id if that stands near its start or its end.
func (c *socket) skip(start []byte, rest io.Reader, refusal error) error {
	const near = 128
	end := slices.Clone(start[max(0, len(start)-near):])
	for chunk := make([]byte, 32<<10); ; {
		n, err := rest.Read(chunk)
		end = append(end, chunk[max(0, n-near):n]...)
		end = slices.Delete(end, 0, max(0, len(end)-near))
		if err == io.EOF {
			break
		} else if err != nil {
			return err
		}
	}
	var id *float64
	if match := idField.FindSubmatch(append(end, start[:min(near, len(start))]...)); match != nil {
		number, _ := strconv.ParseFloat(string(match[1]), 64) // only digits
		id = &number
	}
	c.viewer.Refuse(id, refusal)
	return nil
}

// socketCount bounds the open sockets, and lets the server wait for them as it closes.
type socketCount struct {
	mutex sync.Mutex
	room  int
	live  sync.WaitGroup
}

func (c *socketCount) open() bool {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	if c.room <= 0 {
		return false
	}
	c.room--
	c.live.Add(1)
	return true
}

func (c *socketCount) close() {
	c.mutex.Lock()
	defer c.mutex.Unlock()
	c.room++
	c.live.Done()
}

// drain admits no more sockets, and waits for those that are open.
func (c *socketCount) drain() {
	c.mutex.Lock()
	c.room = math.MinInt / 2
	c.mutex.Unlock()
	c.live.Wait()
}
