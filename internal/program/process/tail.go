package process

import (
	"strings"
	"sync"
	"unicode"
)

const tailBytes, tailLines = 4096, 15

// tail keeps the end of what is written to it.
type tail struct {
	mutex sync.Mutex
	text  []byte
}

func (t *tail) Write(data []byte) (int, error) {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	t.text = append(t.text, data...)
	t.text = append(t.text[:0], t.text[max(len(t.text)-tailBytes, 0):]...)
	return len(data), nil
}

// String gives the last lines, without the characters that would steer a terminal.
func (t *tail) String() string {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	text := strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(t.text))
	text = strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text)
	lines := strings.Split(strings.TrimSpace(text), "\n")
	return strings.Join(lines[max(len(lines)-tailLines, 0):], "\n")
}
