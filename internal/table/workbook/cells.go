package workbook

import (
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/excelize/v2"
)

// Bounds on the work for what streaming cannot give.
const (
	mostLoadedCells = 2_000_000
	mostFormulas    = 20_000
	calculationTime = 10 * time.Second
)

// grid holds a sheet's rows, each up to its last cell.
type grid [][]string

// calculate fills in the formulas that were saved without their result.
func (b *Book) calculate(sheet string, cells grid) (note string, err error) {
	zeros := b.survey.zeros && b.survey.recalculate
	if !b.survey.unsaved && !zeros {
		return "", nil
	}
	const advice = "open the workbook in a spreadsheet program and save it again"
	if b.survey.area > mostLoadedCells {
		return "", fmt.Errorf("its formulas were saved without their results; %s", advice)
	}
	count, deadline := 0, time.Now().Add(calculationTime)
	for r, row := range cells {
		for c, cell := range row {
			if cell != "" && !(zeros && strings.Trim(cell, dateMark+"0.") == "") {
				continue
			}
			name, _ := excelize.CoordinatesToCellName(c+1, r+1) // it was read from there
			formula, err := b.file.GetCellFormula(sheet, name)
			if err != nil {
				return "", errDamaged
			}
			// A result that is empty text was saved like that.
			if kind, _ := b.file.GetCellType(sheet, name); formula == "" || kind == excelize.CellTypeFormula && strings.Contains(formula, `""`) {
				continue
			}
			if !canCalculate || b.survey.costly || b.survey.formulas > mostFormulas || time.Now().After(deadline) {
				return "", fmt.Errorf("the formula in %s was saved without its result; %s", name, advice)
			}
			if row[c], err = b.calculateCell(sheet, name); err != nil {
				return "", fmt.Errorf("the formula in %s was saved without its result, and gives an error; %s", name, advice)
			}
			count++
		}
	}
	if count == 0 {
		return "", nil
	}
	return fmt.Sprintf("Formulas that were saved without their results were calculated (%d in all).", count), nil
}

// fillMerged repeats a merged cell in each of its rows. Across columns it repeats only a heading
// that shares its row with others: a title stays one cell, and a number one reading.
func (b *Book) fillMerged(sheet string, cells grid) (note string, err error) {
	if !b.survey.merged {
		return "", nil
	}
	if b.survey.area > mostLoadedCells {
		return "The sheet is too large to look for merged cells, so each counts only in its first row and column.", nil
	}
	merges, err := b.file.GetMergeCells(sheet, true)
	if err != nil {
		return "", errDamaged
	}
	budget := mostLoadedCells
	for _, merge := range merges {
		left, top, err1 := excelize.CellNameToCoordinates(merge.GetStartAxis())
		right, bottom, err2 := excelize.CellNameToCoordinates(merge.GetEndAxis())
		if err1 != nil || err2 != nil || top > len(cells) || left > len(cells[top-1]) {
			continue
		}
		value := cells[top-1][left-1]
		alone := !slices.ContainsFunc(cells[top-1], func(cell string) bool { return cell != "" && cell != value })
		if _, err := strconv.ParseFloat(strings.TrimPrefix(value, dateMark), 64); err == nil || alone {
			right = left
		}
		for r := top - 1; r < min(bottom, len(cells)) && !alone; r++ {
			budget -= right
			if budget < 0 {
				return "", b.tooLarge()
			}
			cells[r] = append(cells[r], make([]string, max(0, right-len(cells[r])))...)
			for c := left - 1; c < right; c++ {
				cells[r][c] = value
			}
			if r >= top && note == "" {
				note = fmt.Sprintf("Cells merged over several rows, as at %s, count in each of them.", merge.GetStartAxis())
			}
		}
	}
	return note, nil
}

// csv reports false if the text would pass the limit. Empty columns on the left are dropped.
func (g grid) csv(limit int) (string, bool) {
	left, right := excelize.MaxColumns, 0
	for _, row := range g {
		for c, cell := range row {
			if cell != "" {
				left, right = min(left, c), max(right, c+1)
			}
		}
	}
	var text strings.Builder
	for _, row := range g {
		for c := left; c < right && len(row) > 0; c++ {
			if c > left {
				text.WriteByte(',')
			}
			if c < len(row) {
				text.WriteString(quoted(row[c]))
			}
			if text.Len() > limit {
				return "", false
			}
		}
		text.WriteByte('\n')
	}
	return text.String(), true
}

// A line end in a cell would put the rows after it out of step with the sheet's.
var withinQuotes = strings.NewReplacer(`"`, `""`, "\r\n", " ", "\n", " ", "\r", " ", "\x00", "")

func quoted(cell string) string {
	if !strings.ContainsAny(cell, ",;|\t\"\r\n\x00") {
		return cell
	}
	return `"` + withinQuotes.Replace(cell) + `"`
}
