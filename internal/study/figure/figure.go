// Package figure draws panels of curves with intervals, as SVG and PNG for print.
package figure

import (
	"bytes"
	"fmt"
	"image/color"
	"strings"
	"sync"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Figure is rows of panels under one title and legend. Its texts are drawn as they are, never as markup.
type Figure struct {
	Title   string
	Legend  []Key
	Rows    [][]Panel
	Caption string
}

// Key is an item of the legend.
type Key struct {
	Label string
	Style Style
}

// Lengths are in points. The width is that of a journal's page.
const (
	pageWidth vg.Length = 7.2 * vg.Inch
	margin    vg.Length = 8
	gutter    vg.Length = 10
	keyWidth  vg.Length = 26
	keyHeight vg.Length = 13
	pngDPI              = 300
)

// drawing guards gonum/plot's fonts, which all canvases share.
var drawing sync.Mutex

// SVG returns the figure as a vector image whose text stays editable.
func (f Figure) SVG() []byte {
	drawing.Lock()
	defer drawing.Unlock()
	canvas := vgsvg.New(pageWidth, f.height())
	f.draw(draw.New(canvas))
	var out bytes.Buffer
	_, _ = canvas.WriteTo(&out) // a buffer takes everything
	// Arial and Helvetica have the metrics of the font that the layout was measured in.
	return bytes.ReplaceAll(out.Bytes(), []byte(`style="font-family:Liberation Sans;`), []byte(`style="font-family:Liberation Sans,Arial,Helvetica,sans-serif;`))
}

// PNG returns the figure as a picture.
func (f Figure) PNG() []byte {
	drawing.Lock()
	defer drawing.Unlock()
	canvas := vgimg.NewWith(vgimg.UseWH(pageWidth, f.height()), vgimg.UseDPI(pngDPI))
	f.draw(draw.New(canvas))
	var out bytes.Buffer
	_, _ = vgimg.PngCanvas{Canvas: canvas}.WriteTo(&out) // a buffer takes everything
	return out.Bytes()
}

func textStyle(size vg.Length, shade color.Color) text.Style {
	return text.Style{
		Color: shade, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: size},
		YAlign: draw.YTop, Handler: plot.DefaultTextHandler,
	}
}

func (f Figure) height() vg.Length { return f.layOut(nil) }

func (f Figure) draw(c draw.Canvas) {
	c.SetColor(color.White)
	c.Fill(c.Rectangle.Path())
	f.layOut(&c)
}

// layOut goes down the page, drawing if there is a canvas, and returns the height used.
func (f Figure) layOut(c *draw.Canvas) vg.Length {
	down := margin
	paragraph := func(style text.Style, words string) {
		for _, line := range wrap(style, words, pageWidth-2*margin) {
			if c != nil {
				c.FillText(style, vg.Point{X: margin, Y: c.Max.Y - down}, line)
			}
			down += 1.3 * style.Font.Size
		}
	}
	paragraph(textStyle(11, ink), f.Title)
	down += 4

	style, across := textStyle(8.5, ink), margin
	for _, key := range f.Legend {
		label := shorten(style, key.Label, pageWidth/2)
		width := keyWidth + 4 + style.Width(label)
		if across+width > pageWidth-margin {
			across, down = margin, down+keyHeight
		}
		if c != nil {
			middle := c.Max.Y - down - 5
			c.StrokeLine2(key.Style.line(), across, middle, across+keyWidth, middle)
			key.Style.mark(*c, vg.Point{X: across + keyWidth/2, Y: middle}, false)
			c.FillText(style, vg.Point{X: across + keyWidth + 4, Y: c.Max.Y - down + 1}, label)
		}
		across += width + 12
	}
	down += keyHeight + 2

	rows := vg.Length(len(f.Rows))
	body := rows*f.panelHeight() + (rows-1)*gutter
	if c != nil {
		f.drawPanels(draw.Crop(*c, margin, -margin, c.Max.Y-down-body, -down))
	}
	down += body + 8
	paragraph(textStyle(7.5, muted), f.Caption)
	return down + margin
}

func (f Figure) panelHeight() vg.Length {
	return []vg.Length{250, 185, 180, 165}[min(len(f.Rows[0]), 4)-1]
}

func (f Figure) drawPanels(c draw.Canvas) {
	columns := len(f.Rows[0])
	tiles := draw.Tiles{Rows: len(f.Rows), Cols: columns, PadX: gutter, PadY: gutter}
	for i, row := range f.Rows {
		for j, panel := range row {
			if len(f.Rows) > 1 || columns > 1 {
				panel.Title = strings.TrimSpace(fmt.Sprintf("(%c) %s", 'a'+i*columns+j, panel.Title))
			}
			panel.draw(tiles.At(c, j, i), f.tickRoom(j))
		}
	}
}

// tickRoom is the width of a column's widest label on a vertical axis.
func (f Figure) tickRoom(column int) (room vg.Length) {
	for _, row := range f.Rows {
		if column < len(row) {
			room = max(room, row[column].Y.labelWidth())
		}
	}
	return room
}

func wrap(style text.Style, words string, width vg.Length) []string {
	var lines []string
	for word := range strings.FieldsSeq(words) {
		if last := len(lines) - 1; last >= 0 && style.Width(lines[last]+" "+word) <= width {
			lines[last] += " " + word
		} else {
			lines = append(lines, shorten(style, word, width))
		}
	}
	return lines
}

func shorten(style text.Style, label string, width vg.Length) string {
	const longest = 200 // more than any line holds
	runes := []rune(label)
	for n := min(len(runes)-1, longest); n > 0 && style.Width(label) > width; n-- {
		label = string(runes[:n]) + "…"
	}
	return label
}
