//go:build !js

package workbook

const canCalculate = true

func (b *Book) calculateCell(sheet, name string) (string, error) {
	return b.file.CalcCellValue(sheet, name)
}
