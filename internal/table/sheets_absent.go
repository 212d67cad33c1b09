//go:build js && !workbooks

package table

import "github.com/filterscope/filterscope/internal/param"

// The reader of workbooks is too large for every visitor of a site to load. The tag "workbooks" builds it in.
func (s *sheet) loadWorkbook([]byte, Options) error {
	return param.Errorf("", "this site does not read workbooks; save the sheet as CSV and use that")
}
