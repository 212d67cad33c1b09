package wire

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"slices"
)

// A packed column starts with a byte that gives its bits for each value. docs/api.md has the layout.
const (
	// Exact, as a number of bits, keeps values as the whole message has them.
	Exact = 32
	// MostBits is the finest grid that single precision can tell apart.
	MostBits = 24

	constant   = 0
	doubleBits = 64
	// gapFlag in that byte says that the highest level stands for NaN.
	gapFlag    = 128
	gridHeader = 8 // bytes: the lowest value, and the distance between levels
)

// Column is every stride-th of some values, from the first.
type Column[T float32 | float64] struct {
	Values []T
	Stride int
}

func (c Column[T]) count() int { return (len(c.Values) + c.Stride - 1) / c.Stride }

// extent leaves out NaN, and low > high if there is nothing else.
func (c Column[T]) extent() (low, high float64, gaps, whole bool) {
	low, high, whole = math.Inf(1), math.Inf(-1), true
	for i := 0; i < len(c.Values); i += c.Stride {
		v := float64(c.Values[i])
		if math.IsNaN(v) {
			gaps = true
			continue
		}
		low, high, whole = min(low, v), max(high, v), whole && v == math.Trunc(v)
	}
	return low, high, gaps, whole
}

// CurveBits raises a number of bits until a curve shows true on an axis that
// leaves out its spikes and, if it is all positive, on a logarithmic one.
func (c Column[T]) CurveBits(width int) int {
	const levelsBelowLeast = 256
	width += c.strayBits()
	low, high, _, _ := c.extent()
	if low <= 0 || low >= high {
		return width
	}
	return max(width, int(min(math.Ceil(math.Log2(levelsBelowLeast*(high-low)/low)), Exact)))
}

// strayBits is how many more bits the bulk of the values needs, because a few strays stretch the range.
func (c Column[T]) strayBits() int {
	const (
		sampled = 32
		// usualRange is in interquartile ranges. Hundreds of normal draws span about five.
		usualRange = 6
	)
	sample := make([]float64, 0, 2*sampled)
	for i, skip := 0, max(c.count()/sampled, 1)*c.Stride; i < len(c.Values); i += skip {
		if v := float64(c.Values[i]); !math.IsNaN(v) {
			sample = append(sample, v)
		}
	}
	slices.Sort(sample)
	sample = slices.Compact(sample)
	if len(sample) < 4 {
		return 0
	}
	low, high, _, _ := c.extent()
	bulk := sample[3*(len(sample)-1)/4] - sample[len(sample)/4]
	if bulk == 0 {
		return 0
	}
	return int(min(max(math.Round(math.Log2((high-low)/(usualRange*bulk))), 0), Exact))
}

// Pack appends the values as levels of so many bits between the least and the greatest.
// Whole numbers stay exact, and so do values that are too few to gain.
func (c Column[T]) Pack(data []byte, width int) []byte {
	low, high, gaps, whole := c.extent()
	flag, reserved := 0, 0
	if gaps {
		flag, reserved = gapFlag, 1
	}
	switch {
	case low > high:
		return appendSingle(append(data, constant), math.NaN())
	case whole && max(-low, high) >= 1<<(MostBits-1):
		return c.PackDoubles(data)
	case low == high && !gaps:
		return appendSingle(append(data, constant), low)
	case whole:
		width = bits.Len(uint(high-low) + uint(reserved))
	}
	top := 1<<min(width, MostBits) - 1
	unit := (high - low) / float64(max(top-reserved, 1))
	if whole || low == high {
		unit = 1
	}
	const leastNormal = 0x1p-126
	if width > MostBits || 8*gridHeader+width*c.count() >= Exact*c.count() || unit < leastNormal || unit > math.MaxFloat32 {
		return c.packSingles(data)
	}
	data = appendSingle(appendSingle(append(data, byte(width|flag)), low), unit)
	pending, held := uint64(0), 0
	for i := 0; i < len(c.Values); i += c.Stride {
		level := top
		if v := float64(c.Values[i]); !math.IsNaN(v) {
			level = int((v-low)/unit + 0.5)
		}
		pending |= uint64(level) << held
		for held += width; held >= 8; held -= 8 {
			data, pending = append(data, byte(pending)), pending>>8
		}
	}
	if held > 0 {
		data = append(data, byte(pending))
	}
	return data
}

func (c Column[T]) packSingles(data []byte) []byte {
	data = append(data, Exact)
	for i := 0; i < len(c.Values); i += c.Stride {
		data = appendSingle(data, float64(c.Values[i]))
	}
	return data
}

// PackDoubles appends the values in double precision.
func (c Column[T]) PackDoubles(data []byte) []byte {
	data = append(data, doubleBits)
	for i := 0; i < len(c.Values); i += c.Stride {
		data = binary.LittleEndian.AppendUint64(data, math.Float64bits(float64(c.Values[i])))
	}
	return data
}

func appendSingle(data []byte, v float64) []byte {
	return binary.LittleEndian.AppendUint32(data, math.Float32bits(Single(v)))
}

func singleAt(data []byte) float64 {
	return float64(math.Float32frombits(binary.LittleEndian.Uint32(data)))
}

var errShort = errors.New("the message ends inside an array")

// packedSize is the length of the column of count values that data starts with.
func packedSize(data []byte, count int) (int, error) {
	if len(data) == 0 {
		return 0, errShort
	}
	width := int(data[0] &^ gapFlag)
	size := 1 + (width*count+7)/8
	switch {
	case width == constant:
		size += 4
	case width <= MostBits:
		size += gridHeader
	}
	if size > len(data) {
		return 0, errShort
	}
	return size, nil
}

// unpack fills a column from data that packedSize has accepted.
func unpack(c Column[float64], data []byte) {
	width, gaps, data := int(data[0]&^gapFlag), data[0]&gapFlag != 0, data[1:]
	pending, held, next := uint64(0), 0, gridHeader
	for i := range c.count() {
		v := &c.Values[i*c.Stride]
		switch width {
		case constant:
			*v = singleAt(data)
		case Exact:
			*v = singleAt(data[4*i:])
		case doubleBits:
			*v = math.Float64frombits(binary.LittleEndian.Uint64(data[8*i:]))
		default:
			for ; held < width; held, next = held+8, next+1 {
				pending |= uint64(data[next]) << held
			}
			top := uint64(1)<<width - 1
			*v = singleAt(data) + singleAt(data[4:])*float64(pending&top)
			if gaps && pending&top == top {
				*v = math.NaN()
			}
			pending, held = pending>>width, held-width
		}
	}
}
