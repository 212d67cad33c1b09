package figure

import (
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Panel is one pair of axes.
type Panel struct {
	Title string
	X, Y  Axis
	Lines []Line
	Bars  []Bar
	// Empty, if set, is written across the panel.
	Empty string
}

// Line is a series of medians with their intervals.
type Line struct {
	Style  Style
	Points []Point
	// Level draws the first point as a level line across the panel.
	Level bool
	// Apart draws whiskers in place of a band.
	Apart bool
}

// Point is a median. A Y of NaN breaks its line, and an infinite interval runs off the panel.
type Point struct {
	X, Y, Low, High float64
	Hollow          bool
}

// Bar is a solid count with a pale one stacked on it, at place Slot of Slots side by side.
type Bar struct {
	Style       Style
	X           float64
	Slot, Slots int
	Solid, Pale int
}

// draw sets the title and the axes' labels itself: gonum/plot would shrink the panel by half of a long label.
func (p Panel) draw(tile draw.Canvas, tickRoom vg.Length) {
	const titleRoom, labelRoom = 13, 13
	c := draw.Crop(tile, labelRoom+tickRoom-p.Y.labelWidth(), -2, labelRoom, -titleRoom)
	width := tile.Size().X - labelRoom - tickRoom - 8
	if len(p.Bars) > 0 {
		p.X = p.X.widened()
	}
	style := textStyle(8.5, ink)
	out := plot.New()
	out.BackgroundColor = nil
	p.X.thinned(width).apply(&out.X)
	p.Y.apply(&out.Y)
	out.Add(p)
	out.Draw(c)

	data := out.DataCanvas(c)
	tile.FillText(style, vg.Point{X: data.Min.X, Y: tile.Max.Y}, shorten(style, p.Title, width))
	style.XAlign = draw.XCenter
	tile.FillText(style, vg.Point{X: data.Center().X, Y: c.Min.Y - 2}, shorten(style, p.X.Label, width))
	style.Rotation = math.Pi / 2
	tile.FillText(style, vg.Point{X: tile.Min.X, Y: data.Center().Y}, shorten(style, p.Y.Label, data.Size().Y+2*titleRoom))
}

// Plot implements plot.Plotter.
func (p Panel) Plot(c draw.Canvas, on *plot.Plot) {
	toX, toY := on.Transforms(&c)
	at := func(x, y float64) vg.Point {
		return vg.Point{X: toX(min(max(x, p.X.Min), p.X.Max)), Y: toY(min(max(y, p.Y.Min), p.Y.Max))}
	}
	for _, tick := range p.Y.Ticks {
		if y := toY(tick.Value); !tick.IsMinor() && y > c.Min.Y+1 {
			c.StrokeLine2(draw.LineStyle{Color: faint, Width: 0.5}, c.Min.X, y, c.Max.X, y)
		}
	}
	if len(p.Bars) > 0 {
		p.drawBars(c, at)
	}
	for _, line := range p.Lines {
		for _, stretch := range p.stretches(line) {
			line.drawInterval(c, stretch, at)
		}
	}
	// The first series goes on top.
	for _, line := range slices.Backward(p.Lines) {
		for _, stretch := range p.stretches(line) {
			line.drawMedians(c, stretch, at)
		}
	}
	if p.Empty != "" {
		style := textStyle(8.5, muted)
		style.XAlign = draw.XCenter
		c.FillText(style, c.Center(), p.Empty)
	}
}

// stretches splits a line at the points that have no median.
func (p Panel) stretches(line Line) [][]Point {
	points := line.Points
	if line.Level && len(points) > 0 {
		points = []Point{points[0], points[0]}
		points[0].X, points[1].X = p.X.Min, p.X.Max
	}
	var stretches [][]Point
	broken := true
	for _, point := range points {
		if math.IsNaN(point.X + point.Y) {
			broken = true
			continue
		}
		if broken {
			stretches, broken = append(stretches, nil), false
		}
		stretches[len(stretches)-1] = append(stretches[len(stretches)-1], point)
	}
	return stretches
}

func (l Line) drawInterval(c draw.Canvas, points []Point, at func(x, y float64) vg.Point) {
	if l.Apart || len(points) == 1 {
		for _, point := range points {
			c.StrokeLines(draw.LineStyle{Color: l.Style.tint(0.5), Width: 1}, []vg.Point{at(point.X, point.Low), at(point.X, point.High)})
		}
		return
	}
	outline := make([]vg.Point, 2*len(points))
	for i, point := range points {
		outline[i], outline[len(outline)-1-i] = at(point.X, point.Low), at(point.X, point.High)
	}
	c.FillPolygon(l.Style.tint(0.14), outline)
}

func (l Line) drawMedians(c draw.Canvas, points []Point, at func(x, y float64) vg.Point) {
	path := make([]vg.Point, len(points))
	for i, point := range points {
		path[i] = at(point.X, point.Y)
	}
	if len(path) > 1 {
		c.StrokeLines(l.Style.line(), path)
	}
	if l.Level {
		if points[0].Hollow {
			l.Style.mark(c, path[1], true)
		}
		return
	}
	for i, point := range points {
		l.Style.mark(c, path[i], point.Hollow)
	}
}

func (p Panel) drawBars(c draw.Canvas, at func(x, y float64) vg.Point) {
	room := 2 * (at(p.X.Ticks[0].Value, 0).X - c.Min.X - 1.5)
	for i := 1; i < len(p.X.Ticks); i++ {
		room = min(room, 0.85*(at(p.X.Ticks[i].Value, 0).X-at(p.X.Ticks[i-1].Value, 0).X))
	}
	for _, bar := range p.Bars {
		width := min(room/vg.Length(bar.Slots), 7)
		left := at(bar.X, 0).X + width*(vg.Length(bar.Slot)-vg.Length(bar.Slots)/2)
		block := func(from, to int, opacity float64) {
			if from == to {
				return
			}
			box := vg.Rectangle{Min: vg.Point{X: left + 0.1*width, Y: at(bar.X, float64(from)).Y}, Max: vg.Point{X: left + 0.9*width, Y: at(bar.X, float64(to)).Y}}
			c.SetColor(bar.Style.tint(opacity))
			c.Fill(box.Path())
			c.SetLineStyle(draw.LineStyle{Color: bar.Style.colour(), Width: 0.5})
			c.Stroke(box.Path())
		}
		block(0, bar.Solid, 1)
		block(bar.Solid, bar.Solid+bar.Pale, 0.3)
	}
}
