package workbook

import (
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// A date is a count of days that only its style tells from any other number. Excelize's stream of
// cells leaves styles out but applies them, so markDates has every style of a date or a time write
// dateMark and the whole count, and every other style leave its number alone.
const dateMark = "\uE000"

var (
	formatLiterals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^\]]*\]|(?i)general|e[-+]`)
	elapsedFormat  = regexp.MustCompile(`(?i)\[(h+|m+|s+)\]`)
)

// showsTime reports whether a number format shows a date or a time.
func showsTime(code string) bool {
	return elapsedFormat.MatchString(code) || strings.ContainsAny(formatLiterals.ReplaceAllString(code, ""), "ymdhsYMDHS")
}

// builtInTime reports whether one of the standard's numbered formats is that of a date or a time.
func builtInTime(id int) bool {
	return 14 <= id && id <= 22 || 27 <= id && id <= 36 || 45 <= id && id <= 47 || 50 <= id && id <= 58 || 71 <= id && id <= 81
}

func (b *Book) markDates() {
	styles := b.file.Styles
	if styles == nil || styles.CellXfs == nil {
		return
	}
	custom := map[int]bool{}
	if styles.NumFmts != nil {
		for _, format := range styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = showsTime(format.FormatCode)
		}
	}
	count := len(styles.CellXfs.Xf)
	markFormat := `"` + dateMark + `"0.0000000000`
	marked, err := b.file.NewStyle(&excelize.Style{CustomNumFmt: &markFormat})
	if err != nil {
		return
	}
	markID, unknownID := styles.CellXfs.Xf[marked].NumFmtID, -1
	for i := range styles.CellXfs.Xf[:count] {
		style := &styles.CellXfs.Xf[i]
		isTime := false
		if style.NumFmtID != nil {
			var isCustom bool
			isTime, isCustom = custom[*style.NumFmtID]
			if !isCustom {
				isTime = builtInTime(*style.NumFmtID)
			}
		}
		style.NumFmtID = &unknownID
		if isTime {
			style.NumFmtID = markID
		}
	}
}

// writeDates spells out the marked counts of days. A column that starts below 1 holds clock or stopwatch times.
func (b *Book) writeDates(cells grid) {
	isClock := map[int]bool{}
	for _, row := range cells {
		for c, cell := range row {
			before, count, marked := strings.Cut(cell, dateMark)
			days, err := strconv.ParseFloat(before+count, 64)
			if !marked || err != nil {
				continue
			}
			isClock[c] = days < 1 || isClock[c] && days < 366
			switch {
			case days < 0 || days > 3e6: // no date, as a spreadsheet also shows
				row[c] = strconv.FormatFloat(days, 'g', -1, 64)
			case isClock[c]:
				row[c] = clockText(days)
			default:
				row[c] = dateText(days, b.date1904)
			}
		}
	}
}

func milliseconds(days float64) int64 { return int64(math.Round(days * 86400e3)) }

func clockText(days float64) string {
	ms := milliseconds(days)
	return fmt.Sprintf("%02d%s", ms/3600e3, time.UnixMilli(ms).UTC().Format(":04:05.999"))
}

func dateText(days float64, from1904 bool) string {
	epoch := time.Date(1899, 12, 30, 0, 0, 0, 0, time.UTC)
	if from1904 {
		epoch = time.Date(1904, 1, 1, 0, 0, 0, 0, time.UTC)
	} else if days < 60 {
		days++ // Excel counts a 29 February 1900
	}
	text := time.UnixMilli(epoch.UnixMilli() + milliseconds(days)).UTC().Format("2006-01-02T15:04:05.999")
	return strings.TrimSuffix(text, "T00:00:00")
}
