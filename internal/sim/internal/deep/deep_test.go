package deep

import (
	"bytes"
	"errors"
	"math"
	"reflect"
	"testing"
)

type settings struct{ name string }

type state struct {
	flag       bool
	sums       [2]float64
	rows       [][]int
	none       []float64
	text       string
	next, last *state
	cause      error
	settings   *settings
}

func TestAValueComesBackWhole(t *testing.T) {
	shared := reflect.TypeFor[*settings]()
	want := state{flag: true, sums: [2]float64{math.Pi, math.Inf(-1)}, rows: [][]int{{1, -2}, {}, nil}, text: "σ",
		next: &state{cause: errors.New("blew up")}, settings: &settings{"theirs"}}
	var file bytes.Buffer
	if err := Write(&file, &want, shared); err != nil {
		t.Fatal(err)
	}
	row, next := []int{7, 7}, &state{text: "mine"}
	want.settings = &settings{"mine"}
	got := state{rows: [][]int{row}, none: []float64{1}, next: next, last: next, cause: errors.New("old"), settings: want.settings}
	if err := Read(bytes.NewReader(file.Bytes()), &got, shared); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("read %+v, want %+v (%v)", got, want, err)
	}
	if row[0] != 7 || next.text != "mine" {
		t.Error("reading changed what the value had pointed to")
	}
	if Read(bytes.NewReader(file.Bytes()[:file.Len()-1]), new(state), shared) == nil {
		t.Error("a short file was read")
	}
}

func TestWhatCannotBeSavedIsAnError(t *testing.T) {
	if Write(new(bytes.Buffer), &struct{ f func() }{}) == nil {
		t.Error("a function was passed over in silence")
	}
}
