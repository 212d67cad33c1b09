package main

import (
	"net"
	"time"
)

// unlimited, as the speed of a link, is as fast as loopback goes.
const unlimited = 0

// link is a client's connection. It counts what it reads, the websocket's framing
// included, and reads no faster than its speed, so that the rest queues up as on a real path.
type link struct {
	net.Conn
	speed    int // bytes a second
	received int
	freeAt   time.Time
}

func (l *link) Read(data []byte) (int, error) {
	const packet = 1400
	if l.speed != unlimited {
		data = data[:min(len(data), packet)]
	}
	n, err := l.Conn.Read(data)
	l.received += n
	if l.speed != unlimited {
		l.carry(n)
	}
	return n, err
}

// carry waits for as long as so many bytes take. It makes up for a sleep that ran over, but not for idle time.
func (l *link) carry(bytes int) {
	const oversleep = 20 * time.Millisecond
	if time.Since(l.freeAt) > oversleep {
		l.freeAt = time.Now()
	}
	l.freeAt = l.freeAt.Add(time.Duration(bytes) * time.Second / time.Duration(l.speed))
	time.Sleep(time.Until(l.freeAt))
}
