// Package netcdf writes NetCDF files in the classic 64-bit-offset format as their
// values come. A file is a header, the variables of fixed size, and then the records.
package netcdf

import (
	"bufio"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"slices"
)

// Fill stands for a missing value. It is the format's default for doubles.
const Fill = 9.9692099683868690e+36

// Dimension is an axis. The one with Length 0 is that of the records.
type Dimension struct {
	Name   string
	Length int
}

// Attribute is a text or a number that describes a variable or the file.
type Attribute struct {
	Name  string
	Value any // a string or a float64
}

// Variable is an array, whose last dimension runs fastest. Without Values it
// holds doubles, which come later through a Section.
type Variable struct {
	Name       string
	Dimensions []Dimension
	Attributes []Attribute
	Values     any // a []float64, []int32 or []byte
}

// Names makes a variable that holds a text for each place along a dimension, as rows of characters.
func Names(along Dimension, texts []string, attributes ...Attribute) Variable {
	width := 1
	for _, text := range texts {
		width = max(width, len(text))
	}
	characters := make([]byte, len(texts)*width)
	for i, text := range texts {
		copy(characters[i*width:], text)
	}
	return Variable{
		Name: along.Name, Dimensions: []Dimension{along, {along.Name + "_characters", width}},
		Attributes: append(slices.Clip(attributes), Attribute{"_Encoding", "utf-8"}), Values: characters,
	}
}

func (v Variable) perRecord() bool { return len(v.Dimensions) > 0 && v.Dimensions[0].Length == 0 }

// The format's codes for lists and types.
const (
	dimensionList = 10
	variableList  = 11
	attributeList = 12

	charType   = 2
	intType    = 4
	doubleType = 6
)

// storage gives the type, and the bytes that the variable takes: in each record, if it has records.
func (v Variable) storage() (kind int, size int64) {
	switch v.Values.(type) {
	case []byte:
		kind, size = charType, 1
	case []int32:
		kind, size = intType, 4
	default:
		kind, size = doubleType, 8
	}
	for _, dimension := range v.Dimensions {
		size *= int64(max(dimension.Length, 1))
	}
	return kind, (size + 3) &^ 3
}

// Writer writes one file. It holds no values back, so a file may be larger than the memory.
type Writer struct {
	// Records takes each variable of a record in turn, record after record.
	Records *Section
	// Fixed has a section, by name, for each other variable that came without its Values.
	Fixed map[string]*Section

	file io.WriterAt
}

// NewWriter writes the header, and the variables that have their Values.
func NewWriter(file io.WriterAt, attributes []Attribute, variables []Variable) (*Writer, error) {
	w := &Writer{file: file, Fixed: map[string]*Section{}}
	offsets := make([]int64, len(variables))
	end := int64(len(header(attributes, variables, offsets)))
	for i, v := range variables {
		_, size := v.storage()
		if size > math.MaxUint32-4 {
			return nil, fmt.Errorf("%s would take over 4 GB, which NetCDF's classic format cannot hold; shorten the run", v.Name)
		}
		if v.perRecord() {
			continue
		}
		if v.Values == nil {
			w.Fixed[v.Name] = newSection(file, end, size)
		} else {
			var e encoder
			e.values(v.Values)
			if _, err := file.WriteAt(e, end); err != nil {
				return nil, err
			}
		}
		offsets[i], end = end, end+size
	}
	w.Records = newSection(file, end, 0)
	for i, v := range variables {
		if v.perRecord() {
			_, size := v.storage()
			offsets[i] = end + w.Records.size
			w.Records.size += size
		}
	}
	_, err := file.WriteAt(header(attributes, variables, offsets), 0)
	return w, err
}

// Err is a failure to write, if there has been one.
func (w *Writer) Err() error {
	err := w.Records.err
	for _, section := range w.Fixed {
		err = cmp.Or(err, section.err)
	}
	return err
}

// Close checks that every variable is whole, and puts the number of records into the header. It leaves the file open.
func (w *Writer) Close() error {
	records := w.Records.written / max(w.Records.size, 1)
	err := w.Records.finish("the records", records)
	for name, section := range w.Fixed {
		err = cmp.Or(err, section.finish(name, 1))
	}
	if err != nil {
		return err
	}
	_, err = w.file.WriteAt(binary.BigEndian.AppendUint32(nil, uint32(records)), int64(len(magic)))
	return err
}

// Section is a stretch of the file that is filled from its start.
type Section struct {
	out           *bufio.Writer
	size, written int64 // bytes; the size is that of one record
	err           error
}

func newSection(file io.WriterAt, offset, size int64) *Section {
	return &Section{out: bufio.NewWriterSize(io.NewOffsetWriter(file, offset), 1<<16), size: size}
}

// Append adds values. One that is not finite is written as Fill.
func (s *Section) Append(values ...float64) {
	for _, value := range values {
		if math.IsNaN(value) || math.IsInf(value, 0) {
			value = Fill
		}
		_, s.err = s.out.Write(binary.BigEndian.AppendUint64(s.out.AvailableBuffer(), math.Float64bits(value))) // an error sticks
	}
	s.written += 8 * int64(len(values))
}

func (s *Section) finish(name string, times int64) error {
	if err := s.out.Flush(); err != nil {
		return err
	}
	if s.written != times*s.size {
		return fmt.Errorf("the NetCDF file has %d bytes for %s, and needs %d", s.written, name, times*s.size)
	}
	return nil
}

const magic = "CDF\x02"

func header(attributes []Attribute, variables []Variable, offsets []int64) encoder {
	var dimensions []Dimension
	for _, v := range variables {
		for _, dimension := range v.Dimensions {
			if !slices.Contains(dimensions, dimension) {
				dimensions = append(dimensions, dimension)
			}
		}
	}
	e := encoder(magic)
	e.word(0) // the number of records, which Close knows
	e.list(dimensionList, len(dimensions))
	for _, dimension := range dimensions {
		e.text(dimension.Name)
		e.word(dimension.Length)
	}
	e.attributes(attributes)
	e.list(variableList, len(variables))
	for i, v := range variables {
		e.text(v.Name)
		e.word(len(v.Dimensions))
		for _, dimension := range v.Dimensions {
			e.word(slices.Index(dimensions, dimension))
		}
		e.attributes(v.Attributes)
		kind, size := v.storage()
		e.word(kind)
		e = binary.BigEndian.AppendUint32(e, uint32(size))
		e = binary.BigEndian.AppendUint64(e, uint64(offsets[i]))
	}
	return e
}

// encoder gathers big-endian items, each padded to four bytes.
type encoder []byte

func (e *encoder) word(n int) { *e = binary.BigEndian.AppendUint32(*e, uint32(n)) }

func (e *encoder) values(values any) {
	*e, _ = binary.Append(*e, binary.BigEndian, values) // they have a fixed size
	*e = append(*e, make([]byte, -len(*e)&3)...)
}

func (e *encoder) text(text string) {
	e.word(len(text))
	e.values([]byte(text))
}

func (e *encoder) list(code, length int) {
	if length == 0 {
		code = 0
	}
	e.word(code)
	e.word(length)
}

func (e *encoder) attributes(attributes []Attribute) {
	e.list(attributeList, len(attributes))
	for _, attribute := range attributes {
		e.text(attribute.Name)
		if text, ok := attribute.Value.(string); ok {
			e.word(charType)
			e.text(text)
			continue
		}
		e.word(doubleType)
		e.word(1)
		e.values(attribute.Value)
	}
}
