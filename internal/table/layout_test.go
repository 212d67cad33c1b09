package table

import (
	"slices"
	"strings"
	"testing"
)

// The layouts are those of the services named. The numbers are made up.
func TestPublishedLayouts(t *testing.T) {
	for name, c := range map[string]struct {
		text, column  string
		options       Options
		days, numbers []float64
	}{
		"Scripps": {text: `" CO2 (ppm), at 19.5 N "
  Yr, Mn,  Date,      Date,     CO2,    CO2
    ,   ,      ,          ,        , filled
    ,   , Excel,          ,   [ppm],  [ppm]
1958, 11, 21504, 1958.8740,  313.30, 313.30
1958, 12, 21534, 1958.9562,  -99.99, 314.10
1959, 01, 21565, 1959.0411,  315.60, 315.60
`, column: "CO2", days: []float64{0, 30, 61}, numbers: []float64{313.3, nan, 315.6}},
		"Met Office": {text: `Oxford
Location: 450900E 207200N, Lat 51.761 Lon -1.262, 63 metres amsl
Estimated data is marked with a * after the value.
   yyyy  mm   tmax     sun
              degC   hours
   2022  12    7.1*    ---
   2023   1    8.4    60.2#
   2023   2   10.2    80.1#  Provisional
Site Closed
`, column: "sun", days: []float64{0, 31, 62}, numbers: []float64{nan, 60.2, 80.1}},
		"FRED": {text: `Title:               A rate
Date Range:          1948-01-01 to 1948-03-01

DATE        VALUE
1948-01-01    3.4
1948-02-01      .
1948-03-01    4.0
`, column: "VALUE", days: []float64{0, 31, 60}, numbers: []float64{3.4, nan, 4}},
		"Campbell logger": {text: `"TOA5","CR1000","CR1000","1234"
"TIMESTAMP","RECORD","AirT","RH"
"TS","RN","Deg C","%"
"","","Avg","Smp"
"2020-01-01 00:00:00",0,2.1,80
"2020-01-01 12:00:00",1,"NAN",81
`, column: "AirT", days: []float64{0, 0.5}, numbers: []float64{2.1, nan}},
		"NOAA index": {text: " 1949 1949\n 1949 1 2 3 4 5 6 7 8 9 10 11 -99.99\n -99.99\n An index\n", column: "value", options: Options{Months: "joined"},
			days: []float64{0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334}, numbers: []float64{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, nan}},
		"Our World in Data": {text: "Entity,Code,Year,Rate\nChad,TCD,2000,1.5\nChad,TCD,2001,2.5\nPeru,PER,2000,3.5\nPeru,PER,2001,4.5\n",
			column: "Peru", days: []float64{2000, 2001}, numbers: []float64{3.5, 4.5}},
		"R's write.csv2":        {text: "\"\";\"Zeit\";\"x\"\n\"1\";0,5;3,1\n\"2\";4;NA\n", column: "x", days: []float64{0.5, 4}, numbers: []float64{3.1, nan}},
		"one column with a gap": {text: "x\n3.1\n\n4.2\n5\n", column: "x", days: []float64{0, 2, 3}, numbers: []float64{3.1, 4.2, 5}},
	} {
		t.Run(name, func(t *testing.T) {
			c.options.TimeUnit, c.options.Columns = "day", []string{c.column}
			if s := read(t, c.text, c.options); !same(s.Times, c.days) || !same(s.Values[0], c.numbers) {
				t.Errorf("got %v at %v", s.Values[0], s.Times)
			}
		})
	}
}

func TestSeriesThatNeverShareATimeAreToldApart(t *testing.T) {
	const text = "t,sensor,value\n1,a,3\n2,b,200\n3,a,4\n4,b,210\n"
	if s := read(t, text, Options{}); !slices.Equal(s.Columns, []string{"a", "b"}) || !same(s.Values[1], []float64{nan, 200, nan, 210}) {
		t.Errorf("got %+v", s)
	}
	if s := read(t, text, Options{NamesFrom: []string{None}}); !same(s.Values[0], []float64{3, 200, 4, 210}) {
		t.Errorf("as one series: %+v", s)
	}
}

func TestASeriesKeepsItsRowsHoweverItsNameIsSpelled(t *testing.T) {
	s := read(t, "t,series,value\n1,level,3\n1,CO,7\n1,Co,8\n2,Level.,4\n3,,9\n", Options{Columns: []string{"level", "CO"}})
	notes := strings.Join(s.Notes, " ")
	if !same(s.Values[0], []float64{3, nan, 4}) || !same(s.Values[1], []float64{nan, 7, nan}) ||
		!strings.Contains(notes, `"Level." in row 5 is taken for`) || !strings.Contains(notes, "name no series were skipped (1 row, from row 6)") {
		t.Errorf("got %v, with notes %q", s.Values, notes)
	}
}
