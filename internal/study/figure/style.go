package figure

import (
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Style is a series' place in the page's set of colours and dashes. Each also has its own marker.
type Style int

// Reference is the grey, dotted style of a reference filter.
const Reference Style = -1

var (
	ink   = rgb(0x17202e)
	muted = rgb(0x566274)
	faint = rgb(0xe6eaf0)

	// These are the light theme's, from static/js/theme.js.
	colours = []uint32{0x0a72c4, 0xd9590a, 0x008f6b, 0xc2509b, 0x5b45c9, 0x1596b0, 0x8a5a2b, 0x6d8a00}
	dashes  = [][]vg.Length{nil, {9, 3}, {3, 3}, {10, 3, 2, 3}, {15, 4}, {6, 5}, {8, 3, 2, 3, 2, 3}, {2, 2, 6, 2}}

	// markers are regular polygons, of about equal area.
	markers = []struct {
		sides        int
		turn, radius float64
	}{{24, 0, 2.4}, {4, 0.125, 2.9}, {3, 0.25, 3.3}, {4, 0, 3}, {3, 0.75, 3.3}, {5, 0.25, 2.7}, {3, 0, 3.3}}
)

func rgb(hex uint32) color.NRGBA {
	return color.NRGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xff}
}

func (s Style) colour() color.NRGBA {
	if s == Reference {
		return rgb(0x6b7a90)
	}
	return rgb(colours[int(s)%len(colours)])
}

func (s Style) tint(opacity float64) color.NRGBA {
	c := s.colour()
	c.A = uint8(255 * opacity)
	return c
}

func (s Style) line() draw.LineStyle {
	pattern := []vg.Length{1.5, 3}
	if s != Reference {
		pattern = dashes[int(s)%len(dashes)]
	}
	style := draw.LineStyle{Color: s.colour(), Width: 1.2}
	for _, length := range pattern {
		style.Dashes = append(style.Dashes, 0.6*length)
	}
	return style
}

func (s Style) mark(c draw.Canvas, at vg.Point, hollow bool) {
	marker := markers[max(int(s), 0)%len(markers)]
	var path vg.Path
	for i := range marker.sides {
		sin, cos := math.Sincos(2 * math.Pi * (marker.turn + float64(i)/float64(marker.sides)))
		corner := at.Add(vg.Point{X: vg.Length(marker.radius * cos), Y: vg.Length(marker.radius * sin)})
		if i == 0 {
			path.Move(corner)
		} else {
			path.Line(corner)
		}
	}
	path.Close()
	c.SetColor(s.colour())
	if hollow {
		c.SetColor(color.White)
	}
	c.Fill(path)
	c.SetLineStyle(draw.LineStyle{Color: s.colour(), Width: 0.8})
	c.Stroke(path)
}
