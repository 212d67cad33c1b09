package api

import (
	"bufio"
	"encoding/binary"
	"net"
	"net/http"
	"slices"
	"sync/atomic"
	"time"
)

// linkTimes says when a client counts as gone. Only a lack of progress does, and never a slow link.
type linkTimes struct{ ping, silence, write time.Duration }

var usualLinkTimes = linkTimes{ping: 20 * time.Second, silence: time.Minute, write: 30 * time.Second}

// stretch is the most that must be written within one deadline.
const stretch = 32 << 10

// writePatiently calls progress between the stretches of data, so that deadlines can be renewed.
func writePatiently(write func([]byte) (int, error), data []byte, progress func()) (written int, err error) {
	for part := range slices.Chunk(data, stretch) {
		if written > 0 {
			progress()
		}
		n, err := write(part)
		written += n
		if err != nil {
			return written, err
		}
	}
	return written, nil
}

// patientUpgrade gives the websocket a patientConn.
type patientUpgrade struct {
	http.ResponseWriter
	times linkTimes
}

func (u patientUpgrade) Hijack() (net.Conn, *bufio.ReadWriter, error) {
	conn, buffers, err := http.NewResponseController(u.ResponseWriter).Hijack()
	if err != nil {
		return nil, nil, err
	}
	// A small buffer keeps the system from queueing seconds of stale frames. Failing that, the default serves.
	const sendBuffer = 128 << 10
	if tcp, ok := conn.(*net.TCPConn); ok {
		tcp.SetWriteBuffer(sendBuffer)
	}
	return patientConn{conn, u.times}, buffers, nil
}

// patientConn lets a long message, such as a user's table, take as long as the link needs.
type patientConn struct {
	net.Conn
	times linkTimes
}

func (c patientConn) Write(data []byte) (int, error) {
	return writePatiently(c.Conn.Write, data, func() {
		c.SetWriteDeadline(time.Now().Add(c.times.write))
		c.SetReadDeadline(time.Now().Add(c.times.silence)) // no ping can pass meanwhile
	})
}

// backlog measures the bytes that are on their way to a client, by pings that
// carry the count sent so far. Updates are so small that the buffers along a slow
// link would hold many seconds of them, and the viewer would lag behind the hall.
type backlog struct {
	sent, marked uint64 // the writer's own
	arrived      atomic.Uint64
	shrunk       chan struct{}
}

const (
	markEvery   = 12 << 10
	mostBacklog = 3 * markEvery
)

// mark returns the text of a ping.
func (b *backlog) mark() []byte {
	b.marked = b.sent
	return binary.BigEndian.AppendUint64(nil, b.sent)
}

func (b *backlog) markDue() bool { return b.sent-b.marked >= markEvery }

func (b *backlog) full() bool { return b.sent > b.arrived.Load()+mostBacklog }

// hear takes the text of a pong. A client that makes one up only spoils its own picture.
func (b *backlog) hear(text string) {
	if len(text) != 8 {
		return
	}
	b.arrived.Store(binary.BigEndian.Uint64([]byte(text)))
	select {
	case b.shrunk <- struct{}{}:
	default:
	}
}
