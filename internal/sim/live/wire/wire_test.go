package wire

import (
	"encoding/json"
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"
)

func TestLayoutIsAsDocumented(t *testing.T) {
	var e Encoder
	got := e.Finish([]*Array{e.Indices([]int{258}), e.Rounded([]float64{1})})
	want := "\x34\x00\x00\x00" + `[{"$":["u16",0,1,0,65535]},{"$":["f32",8,1]}]       ` + "\x02\x01\x00\x00\x00\x00\x00\x00" + "\x00\x00\x80\x3f"
	if string(got) != want {
		t.Errorf("got %q, want %q", got, want)
	}
	if _, _, err := Split(got[:20]); err == nil {
		t.Error("a message cut short was accepted")
	}
}

func TestValuesComeBackWithinTheirTolerance(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		values := rapid.SliceOfN(rapid.Float64Range(-100, 100), rapid.IntRange(0, 50).Draw(t, "fewest"), 80).Draw(t, "values")
		indices := rapid.SliceOf(rapid.IntRange(0, 70000)).Draw(t, "indices")
		tolerance := rapid.SampledFrom([]float64{0, 1e-4, 1e-2}).Draw(t, "tolerance")
		var e Encoder
		header, arrays, err := Split(e.Finish([]*Array{e.Packed(values, tolerance), e.Indices(indices), e.Float64s(values)}))
		var decoded []*Array
		if err != nil || json.Unmarshal(header, &decoded) != nil {
			t.Fatalf("header %s: %v", header, err)
		}
		near := func(got, want float64) bool { return math.Abs(got-want) <= tolerance+1e-5 }
		if !slices.EqualFunc(decoded[0].Values(arrays), values, near) || !slices.Equal(decoded[2].Values(arrays), values) ||
			!slices.EqualFunc(decoded[1].Values(arrays), indices, func(got float64, want int) bool { return got == float64(want) }) {
			t.Fatalf("%s does not give the values back", header)
		}
		if len(values) >= 32 && tolerance == 1e-2 && decoded[0].Reference[0] != "u16" {
			t.Fatalf("%s is not packed", header)
		}
	})
}

func TestHugeValuesStayFinite(t *testing.T) {
	var e Encoder
	header, arrays, _ := Split(e.Finish(e.Packed(slices.Repeat([]float64{1e300, math.Inf(-1)}, 20), math.Inf(1))))
	var array Array
	if err := json.Unmarshal(header, &array); err != nil {
		t.Fatal(err)
	}
	if values := array.Values(arrays); values[0] != math.MaxFloat32 || values[1] != -math.MaxFloat32 {
		t.Errorf("got %v", values[:2])
	}
}
