// Package workbook turns a sheet of an .xlsx workbook into CSV text, row for row,
// so that one reader of tables serves both. Numbers keep their stored digits
// whatever the sheet shows, and dates are written as in ISO 8601.
package workbook

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Book is an open workbook.
type Book struct {
	file     *excelize.File
	limit    int
	survey   survey
	date1904 bool
}

var errDamaged = errors.New("the workbook is damaged; save it again as .xlsx or CSV")

// Open reads a workbook whose parts come to at most limit bytes once unpacked.
func Open(data []byte, limit int) (book *Book, err error) {
	defer refusePanic(&err)
	archive, err := zip.NewReader(bytes.NewReader(data), int64(len(data)))
	if err != nil {
		return nil, errDamaged
	}
	book = &Book{limit: limit}
	if err := book.surveyParts(archive); err != nil {
		return nil, err
	}
	// With the second limit as high as the first, excelize writes no temporary files.
	book.file, err = excelize.OpenReader(bytes.NewReader(data), excelize.Options{UnzipSizeLimit: int64(limit), UnzipXMLSizeLimit: int64(limit)})
	if err != nil {
		return nil, errDamaged
	}
	properties, err := book.file.GetWorkbookProps()
	if err != nil {
		return nil, errDamaged
	}
	book.date1904 = properties.Date1904 != nil && *properties.Date1904
	book.markDates()
	return book, nil
}

// refusePanic reports a panic in excelize, which trusts a file's references, as damage.
func refusePanic(err *error) {
	if recover() != nil {
		*err = errDamaged
	}
}

func (b *Book) surveyParts(archive *zip.Reader) error {
	left, isWorkbook := uint64(b.limit), false
	for _, part := range archive.File {
		if part.UncompressedSize64 > left { // archive/zip refuses a part that is longer than it says
			return b.tooLarge()
		}
		left -= part.UncompressedSize64
		isWorkbook = isWorkbook || strings.HasPrefix(part.Name, "xl") && strings.HasSuffix(strings.ToLower(part.Name), "workbook.xml")
	}
	if !isWorkbook {
		return errors.New("the file is a zip archive, but no .xlsx workbook; unpack it, or save the sheet as .xlsx or CSV")
	}
	for _, part := range archive.File {
		reader, err := part.Open()
		if err != nil {
			return errDamaged
		}
		content, err := io.ReadAll(reader)
		if err != nil || !b.survey.add(content) {
			return errDamaged
		}
	}
	return nil
}

func (b *Book) tooLarge() error {
	return fmt.Errorf("the workbook is larger than the limit of %.3g MiB once unpacked; save the sheet as CSV, which is smaller", float64(b.limit)/(1<<20))
}

// Close frees the workbook.
func (b *Book) Close() { _ = b.file.Close() } // it can only fail to remove temporary files, and there are none

// Sheets lists the sheets in order.
func (b *Book) Sheets() []string { return b.file.GetSheetList() }

// SheetsWithData lists the sheets that are not hidden and have rows of numbers near the top.
// One with a single such row, as a cover has, counts only if none has more.
func (b *Book) SheetsWithData() []string {
	var several, single []string
	for _, sheet := range b.Sheets() {
		switch rows, _ := b.numericRows(sheet); { // a sheet that cannot be read, such as a chart, has none
		case rows > 1:
			several = append(several, sheet)
		case rows == 1:
			single = append(single, sheet)
		}
	}
	if several == nil {
		return single
	}
	return several
}

// numericRows counts the rows with a number or a date, up to two.
func (b *Book) numericRows(sheet string) (count int, err error) {
	const searchedRows = 500
	defer refusePanic(&err)
	if visible, err := b.file.GetSheetVisible(sheet); err != nil || !visible {
		return 0, err
	}
	rows, err := b.file.Rows(sheet)
	if err != nil {
		return 0, err
	}
	for row := 0; row < searchedRows && count < 2 && rows.Next(); row++ {
		cells, err := rows.Columns(excelize.Options{RawCellValue: true})
		if err != nil {
			return count, err
		}
		for _, cell := range cells {
			if _, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64); err == nil {
				count++
				break
			}
		}
	}
	return count, rows.Close()
}

// CSV writes a sheet with a line for each of its rows, and says what it worked out.
func (b *Book) CSV(sheet string) (text string, notes []string, err error) {
	defer refusePanic(&err)
	cells, err := b.readCells(sheet)
	if err != nil {
		return "", nil, err
	}
	for _, complete := range []func(string, grid) (string, error){b.calculate, b.fillMerged} {
		note, err := complete(sheet, cells)
		if err != nil {
			return "", nil, err
		}
		if note != "" {
			notes = append(notes, note)
		}
	}
	b.writeDates(cells)
	text, ok := cells.csv(b.limit)
	if !ok {
		return "", nil, b.tooLarge()
	}
	return text, notes, nil
}

func (b *Book) readCells(sheet string) (cells grid, err error) {
	rows, err := b.file.Rows(sheet)
	if err != nil {
		return nil, errors.New("it holds no cells")
	}
	const cellBytes = 8 // less than any cell takes in the file, so only a sheet that is mostly gaps can pass the limit by this
	size := 0
	for rows.Next() {
		row, err := rows.Columns()
		if err != nil {
			return nil, errDamaged
		}
		size += cellBytes * len(row)
		if size > b.limit {
			return nil, b.tooLarge()
		}
		cells = append(cells, row)
	}
	if rows.Close() != nil {
		return nil, errDamaged
	}
	return cells, nil
}
