package table

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
	"time"

	"pgregory.net/rapid"
)

// withValues adds a column x to a header and rows, which are set apart by " / ".
func withValues(rows string) string {
	header, body, _ := strings.Cut(rows, " / ")
	return header + ",x\n" + strings.ReplaceAll(body, " / ", ",1.5\n") + ",2.5\n"
}

func TestTimeForms(t *testing.T) {
	for _, c := range []struct {
		rows, first string // first is empty for times without a calendar
		days        []float64
	}{
		{"year_nu,month_nu / 1930,12 / 1931,1 / 1931,2", "1930-12-01", []float64{0, 31, 62}},
		{"series_id,year,period / A,2019,M11 / A,2019,M12 / A,2020,M01", "2019-11-01", []float64{0, 30, 61}},
		{"SEAS,YR / NDJ,1950 / DJF,1951 / JFM,1951", "1950-12-01", []float64{0, 31, 62}},
		{"Year,Month / 2019,December / 2020,February", "2019-12-01", []float64{0, 62}},
		{"day,month,year / 30,12,2019 / 2,1,2020", "2019-12-30", []float64{0, 3}},
		{"YEAR,DOY,HR / 2020,366,18 / 2021,1,6", "2020-12-31T18:00:00", []float64{0, 0.5}},
		{"STN,YYYYMMDD,HH / 260,20191231,18 / 260,20191231,24", "2019-12-31T18:00:00", []float64{0, 0.25}},
		{"Date,Time / 20210314,0600 / 20210314,1800", "2021-03-14T06:00:00", []float64{0, 0.5}},
		{"datetime,tz_cd / 2023-11-05 00:00,EDT / 2023-11-05 05:00,EST", "2023-11-05T04:00:00", []float64{0, 0.25}},
		{"time / 2020-03-29 00:00 CET / 2020-03-29 13:00 CEST", "2020-03-28T23:00:00", []float64{0, 0.5}},
		{"YEAR,WEEK / 2015,53 / 2016,1", "2015-12-28", []float64{0, 7}},
		{"YEAR,WEEK / 2014,52 / 2014,53 / 2015,1", "2014-12-21", []float64{0, 7, 14}}, // only the CDC's 2014 has 53
		{"epiweek / 202001 / 202003", "2019-12-30", []float64{0, 14}},
		{"Date / 1871.1 / 1871.12 / 1872.01", "1871-10-01", []float64{0, 61, 92}},
		{"Month / Nov-99 / Dec-99 / Jan-00", "1999-11-01", []float64{0, 30, 61}},
		{"MESS_DATUM / 2019123118 / 2020010106", "2019-12-31T18:00:00", []float64{0, 0.5}},
		{"period / 2019Q4 / 2020Q1", "2019-10-01", []float64{0, 92}},
		{"sample_id,epoch / 51,1577836800 / 52,1577880000", "2020-01-01", []float64{0, 0.5}},
		{"Month,Day / 2,28 / 3,1", "", []float64{0, 1}},
		{"Month,Day / 2,28 / 2,29 / 3,2", "", []float64{0, 1, 3}},
		{"date,time / 44269,18:00 / 44270,06:00", "", []float64{0, 0.5}},
		{"year,month / 2019,12 / 2020,1 / Total,13", "2019-12-01", []float64{0, 31}},
		{"day,hour / 1,18 / 2,6", "", []float64{0, 0.5}},
		{"elapsed / 0 days 06:00:00 / 2 days 18:00:00", "", []float64{0, 2.5}},
	} {
		s := read(t, withValues(c.rows), Options{TimeUnit: "day", Columns: []string{"x"}})
		first := ""
		if s.Calendar != nil {
			first = s.Calendar.Format(0)
		}
		if first != c.first || !same(s.Times, c.days) {
			t.Errorf("%s: %v from %q", c.rows, s.Times, first)
		}
	}
}

func TestDoubtfulTimesAreRefusedWithTheirKey(t *testing.T) {
	for rows, path := range map[string]string{
		"index,when / 0,1 / 1,3 / 2,7":                     "time",
		",when / 4,1.5 / 7,2.5 / 9,7":                      "time", // a filtered data frame
		"SampleID / 101 / 102 / 105":                       "time",
		"year,period / 2019,3 / 2019,4 / 2020,1":           "time",
		"plot,sown,cut / A,2020-01-01,2020-03-01":          "time",
		"Month,Day / 12,30 / 12,31 / 1,1":                  "time",
		"Date / Nov-19 / Nov-20 / Nov-21":                  "time", // days or years
		"Date / Nov-30 / Dec-01 / Dec-02":                  "time",
		"time / 10:00:00 / 12:00:00 / 11:00:00":            "time",
		"day,site / 1,north / 1,south / 2,north / 2,south": "names_from",
	} {
		if _, err := Read([]byte(withValues(rows)), Options{TimeUnit: "day", Columns: []string{"x"}}); err == nil || pathOf(err) != path {
			t.Errorf("%s: got %v, want a refusal under %q", rows, err, path)
		}
	}
}

func TestGuessesAboutTheTimeAreNoted(t *testing.T) {
	for _, c := range []struct {
		rows, time, note string
	}{
		{" / 0 / 1 / 2", "", "only numbers the rows"},
		{"depth / 0.5 / 2 / 7", "", "as no name says which"},
		{"Year,Mo / 2019,11 / 2020,3", "", `set time to ["Year", "Mo"]`},
		{"date / 1958.04 / 1958.12 / 1959.04", "", `column "date".`}, // decimal years
		{"month / 201912 / 202001", "month", "are used as plain numbers"},
		{"t,sensor / 1,a / 2,b / 3,a / 4,b", "t", "may be different series"},
	} {
		s := read(t, withValues(c.rows), Options{Time: strings.Fields(c.time), Columns: []string{"x"}})
		if notes := strings.Join(s.Notes, " "); !strings.Contains(notes, c.note) || s.Calendar != nil {
			t.Errorf("%s: the notes are %q", c.rows, notes)
		}
	}
}

// timeForm is one way to write a moment, which it keeps to the nearest earlier step.
type timeForm struct {
	header string
	floor  func(time.Time) time.Time
	write  func(time.Time) string
}

var timeForms = func() []timeForm {
	layout := func(layout string) func(time.Time) string {
		return func(t time.Time) string { return t.Format(layout) }
	}
	every := func(step time.Duration) func(time.Time) time.Time {
		return func(t time.Time) time.Time { return t.Truncate(step) }
	}
	months := func(n time.Month) func(time.Time) time.Time {
		return func(t time.Time) time.Time { return time.Date(t.Year(), (t.Month()-1)/n*n+1, 1, 0, 0, 0, 0, time.UTC) }
	}
	second, minute, hour, day := every(time.Second), every(time.Minute), every(time.Hour), every(24*time.Hour)
	return []timeForm{
		{"date,time", second, layout("2006-01-02,15:04:05")},
		{"Time,Date", minute, layout("3:04 PM,2 Jan 2006")},
		{"YY,MM,DD,hh,mm", minute, layout("2006,01,02,15,04")},
		{"year,month,day,hour", hour, layout("2006,1,2,15")},
		{"year,doy", day, layout("2006,002")},
		{"yr,mon", months(1), layout("2006,Jan")},
		{"year,quarter", months(3), func(t time.Time) string { return fmt.Sprintf("%d,%d", t.Year(), (t.Month()+2)/3) }},
		{"year,week", every(7 * 24 * time.Hour), func(t time.Time) string { // the zero time is a Monday
			year, week := t.ISOWeek()
			return fmt.Sprintf("%d,%d", year, week)
		}},
		{"month", months(1), layout("200601")},
		{"date", day, layout("20060102")},
		{"timestamp", minute, layout("200601021504")},
		{"timestamp", second, func(t time.Time) string { return fmt.Sprint(t.Unix()) }},
		{"time", every(time.Millisecond), func(t time.Time) string { return fmt.Sprint(t.UnixMilli()) }},
	}
}()

// checkTimeForm writes moments, given in Unix milliseconds, behind an index, and reads them back.
func checkTimeForm(form timeForm, index string, moments []int64) error {
	text, want := index+","+form.header+",x\n", []float64{}
	for i, moment := range moments {
		when := form.floor(time.UnixMilli(moment).UTC())
		text += fmt.Sprintf("%d,%s,%d.5\n", i, form.write(when), i)
		want = append(want, float64(when.UnixMilli())/1000)
	}
	slices.Sort(want)
	s, err := Read([]byte(text), Options{TimeUnit: "second", Columns: []string{"x"}})
	if err != nil {
		return fmt.Errorf("%q: %w", text, err)
	}
	if s.Calendar == nil || !slices.EqualFunc(s.Times, want, func(got, want float64) bool { return math.Abs(s.Calendar.Origin+got-want) < 1e-4 }) {
		return fmt.Errorf("%q: got %v on %+v", text, s.Times, s.Calendar)
	}
	return nil
}

// Outside these years, a Unix time has as many digits as a packed date, and may be one.
const firstMoment, lastMoment int64 = 2e11, 1.79e12

func TestTimesOfEveryFormReadBack(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		form := timeForms[rapid.IntRange(0, len(timeForms)-1).Draw(t, "form")]
		index := rapid.SampledFrom([]string{"", "id", "Unnamed: 0", "No."}).Draw(t, "index")
		start := rapid.Int64Range(firstMoment, lastMoment-1e11).Draw(t, "start")
		moments := rapid.SliceOfN(rapid.Int64Range(start, start+1e11), 2, 10).Draw(t, "moments")
		if err := checkTimeForm(form, index, moments); err != nil {
			t.Fatal(err)
		}
	})
}

func TestAClockAlonePassesEveryMidnight(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		start := rapid.IntRange(0, secondsPerDay).Draw(t, "start")
		text, want, elapsed := "time,x\n", []float64{}, 0
		for _, step := range rapid.SliceOfN(rapid.IntRange(0, secondsPerDay/2-1), 1, 20).Draw(t, "steps") {
			text += time.Unix(int64(start+elapsed), 0).UTC().Format(time.TimeOnly) + ",1\n"
			want = append(want, float64(elapsed))
			elapsed += step
		}
		if s, err := Read([]byte(text), Options{TimeUnit: "second"}); err != nil || !same(s.Times, want) {
			t.Fatalf("%q: %+v, %v", text, s, err)
		}
	})
}

// FuzzTimeForms checks that good rows read back, and that no last row gives a time out of order or not finite.
func FuzzTimeForms(f *testing.F) {
	for i := range timeForms {
		f.Add(uint8(i), uint64(i)*1e11, uint32(i)*3e8, timeForms[(i+1)%len(timeForms)].write(time.Unix(1e9, 0).UTC()))
	}
	f.Fuzz(func(t *testing.T, choice uint8, start uint64, step uint32, last string) {
		form, first := timeForms[int(choice)%len(timeForms)], firstMoment+int64(start%uint64(lastMoment-firstMoment-1e10))
		if err := checkTimeForm(form, "id", []int64{first, first + int64(step), first + 2*int64(step)}); err != nil {
			t.Fatal(err)
		}
		good := form.write(time.UnixMilli(first).UTC())
		checkReading(t, []byte(withValues(form.header+" / "+good+" / "+good+" / "+last)), Options{TimeUnit: "day"})
	})
}
