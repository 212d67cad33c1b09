package workbook

import "errors"

// excelize's calculator calls methods by name, which would double the engine of a published site.
const canCalculate = false

func (b *Book) calculateCell(string, string) (string, error) { return "", errors.ErrUnsupported }
