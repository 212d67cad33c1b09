package table

import (
	"bytes"
	"encoding/csv"
	"encoding/json"
	"errors"
	"flag"
	"math"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/filterscope/filterscope/internal/param"
)

// TestMain fixes rapid's seed. The flag -rapid.seed overrides it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"seed": "1", "checks": "400", "nofailfile": "true"} {
		if err := flag.Set("rapid."+name, value); err != nil {
			panic(err)
		}
	}
	os.Exit(m.Run())
}

// save writes records with encoding/csv in a random dialect.
func save(t *rapid.T, records [][]string, separator rune) []byte {
	var file bytes.Buffer
	file.WriteString(rapid.SampledFrom([]string{"", "Readings, 2020\n\n", "# note\n"}).Draw(t, "title"))
	w := csv.NewWriter(&file)
	w.Comma, w.UseCRLF = separator, rapid.Bool().Draw(t, "crlf")
	if err := w.WriteAll(records); err != nil {
		t.Fatal(err)
	}
	if rapid.Bool().Draw(t, "utf16") {
		return []byte(encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), file.String()))
	}
	return file.Bytes()
}

// A table is read exactly or refused as ambiguous, and then the option named reads it exactly.
func TestTablesReadBackOrNameTheirOption(t *testing.T) {
	value := rapid.OneOf(rapid.Just(nan), rapid.Float64(), rapid.Map(rapid.IntRange(-3000, 3000), func(n int) float64 { return float64(n) / 1000 }))
	rapid.Check(t, func(t *rapid.T) {
		days := rapid.SliceOfNDistinct(rapid.IntRange(0, 500), 1, 12, rapid.ID).Draw(t, "days")
		order := rapid.IntRange(0, 2).Draw(t, "order")
		decimal := rapid.IntRange(0, 1).Draw(t, "decimal")
		records, want := [][]string{{"date", "x", "y"}}, map[int][2]float64{}
		for _, day := range days {
			want[day] = [2]float64{value.Draw(t, "x"), float64(day)}
			x := strings.Replace(strconv.FormatFloat(want[day][0], 'g', -1, 64), ".", ".,"[decimal:][:1], 1)
			when := time.Date(2020, 1, 1+day, 0, 0, 0, 0, time.UTC).Format([]string{"02/01/2006", "1/2/2006", time.DateOnly}[order])
			records = append(records, []string{when, x, strconv.Itoa(day)})
		}
		data := save(t, records, rapid.SampledFrom([]rune(",;\t")).Draw(t, "separator"))
		options := Options{TimeUnit: "day", Missing: []string{}} // any number may be drawn
		series, err := Read(data, options)
		for refusal := new(param.Error); errors.As(err, &refusal); series, err = Read(data, options) {
			switch {
			case refusal.Path == "date_order" && options.DateOrder == "":
				options.DateOrder = DateOrders[order]
			case refusal.Path == "decimal" && options.Decimal == "":
				options.Decimal = Decimals[decimal]
			default:
				t.Fatalf("%q: %v", data, err)
			}
		}
		slices.Sort(days)
		for i, day := range days {
			if values := want[day]; series.Times[i] != float64(day-days[0]) || !same([]float64{series.Values[0][i], series.Values[1][i]}, values[:]) {
				t.Fatalf("%q: got %+v", data, series)
			}
		}
	})
}

func TestSafeNamesReadBack(t *testing.T) {
	name := rapid.StringOfN(rapid.RuneFrom([]rune("ab1σ=+-@'\",;|#< \t\n")), 1, 8, -1).Filter(func(s string) bool { return s == strings.TrimSpace(s) })
	rapid.Check(t, func(t *rapid.T) {
		want := name.Draw(t, "name")
		data := save(t, [][]string{{"t", SafeText(want)}, {"1", "2"}, {"2", "3"}, {"3", "4"}}, ',')
		series, err := Read(data, Options{})
		if err != nil || !slices.Equal(series.Columns, []string{want}) || len(series.Times) != 3 {
			t.Fatalf("%q: %+v, %v", data, series, err)
		}
	})
}

func FuzzRead(f *testing.F) {
	for i, seed := range []string{
		"t,x\n1,2\n3,NA\n", "Title\n\nd;x;y\n13.01.2020 10:00;1.234,5;\n", "\xFF\xFE1\x00,\x002\x00", "# t x\n1 2e3\n",
		"a,\"b\"\"\nc\"\n20200101,1\n", "d\tx\n\"Jan 3, 20 1:00 PM +01\"\t−1\n",
		"t,name,value\n1,a,-999\n1,b,.\n2,a,3\n2,b,4\n", "Year,Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec\n1990,1,2,3,4,5,6,7,8,9,1,2,***\n",
		"\"t\" \"x\"\n\"1\" 4 5\n\"2\" 6 7\n", "yyyy  mm   x\n2020   1  1.5*\n2020   2\nClosed\n", "x\n1\n\n2\n",
	} {
		f.Add([]byte(seed), uint8(i))
	}
	f.Fuzz(func(t *testing.T, data []byte, choice uint8) {
		options := Options{TimeUnit: "day", DateOrder: append(DateOrders, "")[choice%4], Decimal: append(Decimals, "")[choice/4%3]}
		checkReading(t, data, options)
	})
}

// checkReading holds for any input: it is refused in one line, or read to finite times in order.
func checkReading(t *testing.T, data []byte, options Options) {
	if preview, err := Inspect(data, options); err == nil {
		if _, err := json.Marshal(preview); err != nil {
			t.Fatal(err)
		}
	}
	series, err := Read(data, options)
	if err != nil {
		if !errors.As(err, new(*param.Error)) || strings.Contains(err.Error(), "\n") {
			t.Fatalf("not a refusal of one line: %v", err)
		}
		return
	}
	for i, now := range series.Times {
		if math.IsNaN(now) || math.IsInf(now, 0) || i > 0 && now < series.Times[i-1] {
			t.Fatalf("times %v", series.Times)
		}
	}
	// The page sends the decoded text in place of the file.
	again, err := Read([]byte(series.Text), options)
	if err != nil || !same(again.Times, series.Times) || !slices.EqualFunc(again.Values, series.Values, same) {
		t.Fatalf("the decoded text reads differently: %v", err)
	}
}
