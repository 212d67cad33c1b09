package live

import (
	"math"
	"time"
)

const (
	shortestFrame = time.Second / 30
	// evenFrame is as far as a frame is stretched to hold a whole number of steps.
	evenFrame    = time.Second / 24
	longestFrame = time.Second / 2
	// frameBytesPerSecond spaces out large frames. With details and rows, a viewer gets under 1 MB/s.
	frameBytesPerSecond = 830e3
	// mostDebt is how far a run may fall behind and still catch up.
	mostDebt = time.Second / 2
	// slowedFor keeps the notice that a run is slowed from flickering.
	slowedFor = time.Second
)

// pacer says when to step and when to show a frame. It works in beats: one opens,
// the steps due by then are taken, and a frame closes it.
type pacer struct {
	rate       float64       // model time a second; 0 at rest
	period     time.Duration // of a whole step
	frameBytes int           // of the latest frame

	due      time.Time // of the next step
	beat     time.Time // of the open beat, or else the earliest for the next
	open     bool
	slowedAt time.Time
}

func seconds(s float64) time.Duration {
	return time.Duration(min(s, time.Hour.Seconds()) * float64(time.Second))
}

// setRate changes the pace, and forgives any debt.
func (p *pacer) setRate(now time.Time, rate, dt float64) {
	if rate == p.rate {
		return
	}
	resting := p.rate == 0
	p.rate, p.open, p.slowedAt = rate, false, time.Time{}
	if rate == 0 {
		return
	}
	p.period = max(seconds(dt/rate), 1)
	wait := min(max(p.due.Sub(now), 0), p.period)
	if resting {
		wait = min(p.period, shortestFrame)
	}
	p.due = now.Add(wait)
}

// interval is the time between frames. Frames of equally many steps look smoothest.
func (p *pacer) interval() time.Duration {
	interval := min(max(shortestFrame, seconds(float64(p.frameBytes)/frameBytesPerSecond)), longestFrame)
	if even := time.Duration(math.Ceil(float64(interval)/float64(p.period))) * p.period; even <= evenFrame {
		return even
	}
	return interval
}

// next is when there is work to do.
func (p *pacer) next() time.Time {
	if p.open || p.beat.After(p.due) {
		return p.beat
	}
	return p.due
}

// begin opens a beat if it is time for one.
func (p *pacer) begin(now time.Time) {
	if p.rate == 0 || p.open || now.Before(p.next()) {
		return
	}
	p.beat, p.open = p.next(), true
	if late := now.Add(-p.interval() / 2); p.beat.Before(late) {
		p.beat = late
	}
	if limit := now.Add(-mostDebt); p.due.Before(limit) {
		p.due, p.slowedAt = limit, now
	}
}

// owes reports whether the open beat wants another step.
func (p *pacer) owes() bool {
	return p.open && p.due.Sub(p.beat) <= min(p.period, shortestFrame)/2
}

// stepped counts a step that covered so much model time.
func (p *pacer) stepped(span float64) {
	if p.open {
		p.due = p.due.Add(max(seconds(span/p.rate), 1))
	}
}

// end closes the beat if its steps are done or its time is up, and reports whether it did.
func (p *pacer) end(now time.Time) bool {
	if !p.open {
		return false
	}
	next := p.beat.Add(p.interval())
	if p.owes() && now.Before(next) {
		return false
	}
	p.beat, p.open = next, false
	return true
}

// slowed reports whether the run has lately had to give up time.
func (p *pacer) slowed() bool {
	return !p.slowedAt.IsZero() && p.beat.Sub(p.slowedAt) < slowedFor
}
