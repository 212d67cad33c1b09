package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/internal/table/workbook"
)

// loadWorkbook sets the text to the sheet that the options name, or to the only one with data.
func (s *sheet) loadWorkbook(data []byte, options Options) error {
	book, err := workbook.Open(data, min(cmp.Or(options.UnpackedBytes, MaxBytes), MaxBytes))
	if err != nil {
		return param.Errorf("", "%v", err)
	}
	defer book.Close()
	s.siblings = book.SheetsWithData()
	if s.title, err = chooseSheet(options.Sheet, book.Sheets(), s.siblings); err != nil {
		return err
	}
	if options.Sheet == "" {
		s.notef("The table is taken from sheet %s.", param.Describe(s.title))
	}
	text, notes, err := book.CSV(s.title)
	if err != nil {
		return param.Errorf("", "sheet %s: %v", param.Describe(s.title), err)
	}
	s.text, s.notes = text, append(s.notes, notes...)
	return nil
}

func chooseSheet(name string, all, withData []string) (string, error) {
	if name == "" {
		switch len(withData) {
		case 0:
			return "", param.Errorf("", "no sheet of the workbook has rows of numbers")
		case 1:
			return withData[0], nil
		}
		return "", &Question{param.Errorf("sheet", "the sheets %s all hold numbers; set sheet to one of them", quotedList(withData)), oneOf(withData...)}
	}
	if at := slices.IndexFunc(all, func(other string) bool { return strings.EqualFold(strings.TrimSpace(other), strings.TrimSpace(name)) }); at >= 0 {
		return all[at], nil
	}
	if n, err := strconv.Atoi(name); err == nil && 1 <= n && n <= len(all) {
		return all[n-1], nil
	}
	return "", param.Errorf("sheet", "the workbook has no sheet %s, only %s", param.Describe(name), quotedList(all))
}
