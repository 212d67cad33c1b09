package cli

import (
	"encoding/json"
	"fmt"
	"io"
	"os"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/term"

	"github.com/filterscope/filterscope/internal/program"
)

// console is where a command writes, and holds the users' programs that it has started.
type console struct {
	out, err io.Writer
	programs []*program.Program
}

func (c *console) json(value any) error {
	encoder := json.NewEncoder(c.out)
	encoder.SetIndent("", "  ")
	encoder.SetEscapeHTML(false)
	return encoder.Encode(value)
}

// table aligns rows in columns: the first few to the left, the rest to the right.
func (c *console) table(rows [][]string, leftColumns int) {
	var widths []int
	for _, row := range rows {
		for i, cell := range row {
			if i == len(widths) {
				widths = append(widths, 0)
			}
			widths[i] = max(widths[i], utf8.RuneCountInString(cell))
		}
	}
	for _, row := range rows {
		var line strings.Builder
		for i, cell := range row {
			if i < leftColumns {
				fmt.Fprintf(&line, "%-*s  ", widths[i], cell)
			} else {
				fmt.Fprintf(&line, "%*s  ", widths[i], cell)
			}
		}
		fmt.Fprintln(c.out, strings.TrimRight(line.String(), " "))
	}
}

// progressBar redraws one line of a terminal. Elsewhere it is silent.
type progressBar struct {
	out   io.Writer // nil if silent
	label string
	width int
	last  time.Time
	drawn bool
}

func (c *console) progress(label string) *progressBar {
	bar := &progressBar{label: label, width: 80, last: time.Now()}
	if file, ok := c.err.(*os.File); ok && term.IsTerminal(int(file.Fd())) {
		bar.out = file
		if width, _, err := term.GetSize(int(file.Fd())); err == nil && width > 1 {
			bar.width = width
		}
	}
	return bar
}

// show draws the share done, at most ten times a second.
func (p *progressBar) show(done float64, note string) {
	const cells = 24
	if p.out == nil || time.Since(p.last) < 100*time.Millisecond {
		return
	}
	p.last, p.drawn = time.Now(), true
	filled := min(max(int(done*cells), 0), cells)
	line := fmt.Sprintf("%s %s%s %3.0f%% %s", p.label, strings.Repeat("█", filled), strings.Repeat("░", cells-filled), 100*done, note)
	fmt.Fprintf(p.out, "\r%-*.*s", p.width-1, p.width-1, line)
}

func (p *progressBar) clear() {
	if p.drawn {
		fmt.Fprintf(p.out, "\r%*s\r", p.width-1, "")
		p.drawn = false
	}
}
