// Package tabletest holds a short series saved in each layout that the command
// line and the page must both read, and the exact filter for it.
package tabletest

import (
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// Model is the part of an experiment under which Case.Filtered holds, with an error variance of Variance.
// It reads as YAML and as JavaScript.
const Model = `model: {name: "equations", variables: ["depth"], drift: {depth: "0"}, noise: {depth: 1}}, dt: 1, burn_in: 0,
  prior: {mean: 0, variance: 100}, filters: [{method: "kalman"}]`

// Variance is that of a reading's error.
const Variance = 0.5

// Case is a file, and the readings of depth that it holds.
type Case struct {
	File    string
	Content []byte
	// Asked is the key that the file leaves open, if any, and Answer its value.
	Asked, Answer string
	// Optional is set if the command line runs without the answer, as the times are also plain numbers.
	Optional bool
	// Column holds the readings, and Note is part of what the user must be told.
	Column, Note  string
	Times, Values []float64
}

// Filtered runs the scalar Kalman filter of Model.
func (c Case) Filtered() (logLikelihood, lastMean float64) {
	mean, variance, last := 0.0, 100.0, c.Times[0]
	for i, t := range c.Times {
		variance += t - last
		last = t
		if math.IsNaN(c.Values[i]) {
			continue
		}
		innovation, total := c.Values[i]-mean, variance+Variance
		logLikelihood -= (math.Log(2*math.Pi*total) + innovation*innovation/total) / 2
		mean += variance / total * innovation
		variance *= Variance / total
	}
	return logLikelihood, mean
}

var depths = []float64{7.2, 6.5, 8.1, 7.7}

// rows puts each depth after its start, which ends with the separator.
func rows(header string, starts ...string) []byte {
	text := header
	for i, start := range starts {
		text += fmt.Sprintf("%s%g\n", start, depths[i])
	}
	return []byte(text)
}

// Cases lists one file of each kind.
func Cases() []Case {
	days, hours, counted := []float64{0, 3, 4, 9}, []float64{0, 0.5, 3, 26.25}, []float64{0, 1, 2, 3}
	months, gappy := []float64{0, 31, 62, 121}, []float64{7.2, math.NaN(), 8.1, math.NaN()}
	cases := []Case{
		{File: "fills.csv", Content: []byte("day,depth\n2,7.2\n5,-9999\n6,8.1\n11,-99.99\n"), Values: gappy, Note: `-9999 in "depth"; -99.99 in "depth"`},
		{File: "codes.csv", Content: []byte("day,depth\n2,7.2\n5,MM\n6,8.1\n11,-\n"), Values: gappy, Note: `"MM" in row 3`},
		{File: "pandas.csv", Content: rows(",Elapsed (h),depth\n", "0,2,", "1,5,", "2,6,", "3,11,"), Note: `column "Elapsed (h)"`},
		{File: "r.csv", Content: rows(`"","week","depth"`+"\n", `"1",2,`, `"2",5,`, `"3",6,`, `"4",11,`), Note: `column "week"`},
		{File: "r.txt", Content: rows(`"week" "depth"`+"\n", `"1" 2 `, `"2" 5 `, `"3" 6 `, `"4" 11 `), Note: `column "week"`},
		{
			File: "clock.csv", Content: rows("date,time,depth\n", "2023-12-31,22:00,", "2023-12-31,22:30,", "2024-01-01,01:00,", "2024-01-02,00:15,"),
			Asked: "time_unit", Answer: "hour", Times: hours, Note: `columns "date" and "time"`,
		},
		{
			File: "id.csv", Content: rows("ID,Day,Clock,depth\n", "7,31.12.2023,22:00,", "8,31.12.2023,22:30,", "9,01.01.2024,01:00,", "10,02.01.2024,00:15,"),
			Asked: "time_unit", Answer: "hour", Times: hours, Note: `columns "Day" and "Clock"`,
		},
		{
			File: "buoy.txt", Content: rows("#YY  MM DD hh mm depth\n#yr  mo dy hr mn m\n", "2023 12 31 22 00 ", "2023 12 31 22 30 ", "2024 01 01 01 00 ", "2024 01 02 00 15 "),
			Asked: "time_unit", Answer: "hour", Times: hours, Note: `"hh" and "mm"`,
		},
		{
			File: "unix.csv", Content: rows("timestamp,depth\n", "1704060000000,", "1704061800000,", "1704070800000,", "1704154500000,"),
			Asked: "time_unit", Answer: "hour", Optional: true, Times: hours, Note: "Unix milliseconds, which makes that 2023-12-31T22:00:00",
		},
		{
			File: "midnight.csv", Content: rows("time,depth\n", "23:56:00,", "23:59:00,", "00:00:00,", "00:05:00,"),
			Asked: "time_unit", Answer: "minute", Note: "pass midnight before row 4",
		},
		{
			File: "months.txt", Content: rows("YR MON depth\n", "2022 12 ", "2023  1 ", "2023  2 ", "2023  4 "),
			Asked: "time_unit", Answer: "day", Times: months, Note: `columns "YR" and "MON"`,
		},
		{
			File: "packed.csv", Content: rows("month,depth\n", "202212,", "202301,", "202302,", "202304,"),
			Asked: "time_unit", Answer: "day", Times: months, Note: "YYYYMM",
		},
		{
			File: "quarters.csv", Content: rows("year,quarter,depth\n", "2022,4,", "2023,1,", "2023,2,", "2023,4,"),
			Asked: "time_unit", Answer: "day", Times: []float64{0, 92, 182, 365}, Note: `columns "year" and "quarter"`,
		},
		{
			File: "gauge.rdb", Content: rows("# Provisional\nagency_cd\tsite_no\tdatetime\tdepth\n5s\t15s\t20d\t14n\n",
				"X\t0042\t2024-02-27\t", "X\t0042\t2024-03-01\t", "X\t0042\t2024-03-02\t", "X\t0042\t2024-03-07\t"),
			Asked: "time_unit", Answer: "day", Note: "Row 3, below the header",
		},
		{
			File: "names.csv", Content: rows("Date,Date,depth,depth\nserial,calendar,filled,\n", "45349,2024-02-27,1,", "45352,2024-03-01,1,", "45353,2024-03-02,2,", "45358,2024-03-07,1,"),
			Note: `column "Date serial"`,
		},
		{File: "station.dat", Content: rows("", "KEW  2 ", "KEW  5 ", "KEW  6 ", "KEW 11 "), Column: "column 3", Note: `column "column 2"`},
		{File: "single.csv", Content: rows("depth\n", "", "", "", ""), Times: counted, Note: "rows count as time"},
		{File: "timeless.csv", Content: rows("salt,depth\n", "35,", "31,", "33,", "32,"), Asked: "time", Answer: "row", Times: counted},
		{File: "twice.csv", Content: rows("day,depth\n", "2,", "5,", "5,", "11,"), Times: []float64{0, 3, 3, 9}, Note: "several readings"},
		{File: "long.csv", Content: rows("day,variable,value\n", "2,salt,35\n2,depth,", "5,depth,", "5,salt,31\n6,depth,", "11,salt,33\n11,depth,"), Note: "long format"},
		{
			File: "book.xlsx", Content: Workbook(Sheet{"About", [][]any{{"Depths of the pond"}}}, Sheet{"Log", datedRows(days)}),
			Asked: "time_unit", Answer: "day", Note: `sheet "Log"`,
		},
		{
			File: "sheets.xlsx", Content: Workbook(
				Sheet{"Stream", [][]any{{"day", "depth"}, {1, 0.2}, {2, 0.3}}},
				Sheet{"Pond", [][]any{{"day", "depth"}, {2, depths[0]}, {5, depths[1]}, {6, depths[2]}, {11, depths[3]}}}),
			Asked: "sheet", Answer: "Pond",
		},
	}
	for i := range cases {
		c := &cases[i]
		if c.Times == nil {
			c.Times = days
		}
		if c.Values == nil {
			c.Values = depths
		}
		if c.Column == "" {
			c.Column = "depth"
		}
	}
	return cases
}

func datedRows(days []float64) [][]any {
	rows := [][]any{{"Pond, by staff gauge"}, {}, {"date", "depth"}}
	for i, day := range days {
		rows = append(rows, []any{time.Date(2024, 2, 27+int(day), 0, 0, 0, 0, time.UTC), depths[i]})
	}
	return rows
}

// Sheet is one sheet of a workbook. A string that starts with = is a formula, saved without its result.
type Sheet struct {
	Name string
	Rows [][]any
}

// Workbook writes an .xlsx file.
func Workbook(sheets ...Sheet) []byte { return EditedWorkbook(nil, sheets...) }

// EditedWorkbook lets edit change the workbook before it is written.
func EditedWorkbook(edit func(*excelize.File) error, sheets ...Sheet) []byte {
	file := excelize.NewFile()
	must(file.SetSheetName("Sheet1", sheets[0].Name))
	for _, sheet := range sheets {
		_, err := file.NewSheet(sheet.Name)
		must(err)
		for r, row := range sheet.Rows {
			for c, value := range row {
				cell, err := excelize.CoordinatesToCellName(c+1, r+1)
				must(err)
				if text, _ := value.(string); strings.HasPrefix(text, "=") {
					must(file.SetCellFormula(sheet.Name, cell, text[1:]))
				} else {
					must(file.SetCellValue(sheet.Name, cell, value))
				}
			}
		}
	}
	if edit != nil {
		must(edit(file))
	}
	saved, err := file.WriteToBuffer()
	must(err)
	return saved.Bytes()
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
