package wire

import (
	"cmp"
	"strings"
	"time"
)

// Need is how finely and how often a viewer wants a part.
type Need struct {
	Precision
	Rate float64 `json:"rate"` // a second; 0 is with every update
}

// Interval is the time that a rate leaves between two.
func Interval(rate float64) time.Duration {
	if rate == 0 {
		return 0
	}
	return time.Duration(float64(time.Second) / rate)
}

// Needs holds a viewer's needs by pattern. A pattern is a dotted path, such as
// "frame.filters.cloud" or "recent.*.rmse", and covers everything under it.
type Needs map[string]Need

// Rate is the highest that any need names, which is that of the updates. If none names one, it is 0.
func (n Needs) Rate() (rate float64) {
	for _, need := range n {
		rate = max(rate, need.Rate)
	}
	return rate
}

// Of combines the needs that cover a path, and reports whether there are any.
func (n Needs) Of(path string) (need Need, named bool) {
	for pattern, other := range n {
		if !covers(pattern, path) {
			continue
		}
		if !named || Interval(other.Rate) < Interval(need.Rate) {
			need.Rate = other.Rate
		}
		need.Bits, need.Columns, named = max(need.Bits, cmp.Or(other.Bits, Exact)), max(need.Columns, other.Columns), true
	}
	return need, named
}

func covers(pattern, path string) bool {
	for name := range strings.SplitSeq(pattern, ".") {
		first, rest, _ := strings.Cut(path, ".")
		if first == "" || name != first && name != "*" {
			return false
		}
		path = rest
	}
	return true
}
