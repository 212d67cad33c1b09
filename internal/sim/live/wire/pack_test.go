package wire

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func repacked(t interface{ Fatalf(string, ...any) }, values []float64, width int) []float64 {
	data := Column[float64]{values, 1}.Pack(nil, width)
	if size, err := packedSize(data, len(values)); err != nil || size != len(data) {
		t.Fatalf("%d bytes are read as %d: %v", len(data), size, err)
	}
	back := make([]float64, len(values))
	unpack(Column[float64]{back, 1}, data)
	return back
}

func TestPackedValuesAreWithinHalfALevel(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		width := rapid.IntRange(2, Exact).Draw(t, "bits")
		scale, offset := math.Pow(10, rapid.Float64Range(-20, 20).Draw(t, "scale")), rapid.Float64Range(-100, 100).Draw(t, "offset")
		values := rapid.SliceOfN(rapid.OneOf(rapid.Float64Range(0, 1), rapid.Just(math.NaN())), 0, 100).Draw(t, "values")
		for i := range values {
			values[i] = scale * (offset + values[i])
		}
		tolerance := scale * (0.5/(math.Pow(2, float64(width))-2) + 2e-7*(math.Abs(offset)+1))
		for i, v := range repacked(t, values, width) {
			if math.IsNaN(v) != math.IsNaN(values[i]) || math.Abs(v-values[i]) > tolerance {
				t.Fatalf("value %d is %v, not %v", i, v, values[i])
			}
		}
	})
}

func TestWholeNumbersStayExact(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var values []float64
		for _, n := range rapid.SliceOf(rapid.IntRange(-5, 1<<rapid.IntRange(1, 40).Draw(t, "size"))).Draw(t, "values") {
			values = append(values, float64(n))
		}
		if back := repacked(t, values, 3); !slices.Equal(back, values) {
			t.Fatalf("got %v", back)
		}
	})
}

func TestSpikeDoesNotFlattenACurve(t *testing.T) {
	for _, spike := range []float64{1e3, -1e6, 1e30} {
		values := make([]float64, 1000)
		for i := range values {
			values[i] = math.Sin(float64(i))
		}
		values[500] = spike
		for i, v := range repacked(t, values, Column[float64]{values, 1}.CurveBits(10)) {
			if i != 500 && math.Abs(v-values[i]) > 0.01 {
				t.Fatalf("beside a spike of %g, %v became %v", spike, values[i], v)
			}
		}
	}
}
