package publish

import (
	"bytes"
	"encoding/binary"
	"slices"
)

// coldPackages do no arithmetic of a time step. Compiled without inlining, they make the site 4% smaller.
var coldPackages = []string{
	"archive/...", "crypto/...", "encoding/asn1", "encoding/gob", "encoding/xml", "math/big", "mime/...", "net/...", "regexp/...", "vendor/...",
	"github.com/richardlehane/...", "github.com/xuri/...", "go.yaml.in/...", "golang.org/x/...", "gonum.org/v1/gonum/optimize/...",
	"./internal/api", "./internal/experiment", "./internal/lesson", "./internal/program/...", "./internal/table/...",
}

func sizeFlags() []string {
	flags := []string{"-ldflags=-s -w"}
	for _, pattern := range coldPackages {
		flags = append(flags, "-gcflags="+pattern+"=-l")
	}
	return flags
}

// Codes of WebAssembly's binary format.
const (
	headerBytes      = 8
	dataSection      = 11
	dataCountSection = 12
	segmentStart     = "\x00\x41" // active in memory 0, at the constant address that follows
	endOfAddress     = 0x0b
)

// joinData puts a module's initial memory into one segment. Go's linker cuts it into 100,000
// to leave zeros out, and their addresses compress far worse than the zeros: 3% of the site.
// A module that is laid out in another way is returned as it is.
func joinData(module []byte) []byte {
	rest := bytes.NewBuffer(module)
	joined := slices.Clone(rest.Next(headerBytes))
	for rest.Len() > 0 {
		id := rest.Next(1)[0]
		section, ok := readSized(rest)
		if ok && id == dataSection {
			section, ok = joinSegments(bytes.NewBuffer(section))
		}
		if !ok || id == dataCountSection {
			return module
		}
		joined = appendSized(append(joined, id), section)
	}
	return joined
}

func joinSegments(section *bytes.Buffer) (joined []byte, ok bool) {
	count, err := binary.ReadUvarint(section)
	var memory []byte
	for range count {
		if string(section.Next(len(segmentStart))) != segmentStart {
			return nil, false
		}
		address, err := binary.ReadUvarint(section) // it is signed, but not negative
		end, _ := section.ReadByte()
		content, ok := readSized(section)
		if err != nil || end != endOfAddress || !ok {
			return nil, false
		}
		memory = append(memory, make([]byte, max(0, int(address)+len(content)-len(memory)))...)
		copy(memory[address:], content)
	}
	return appendSized(slices.Concat([]byte{1}, []byte(segmentStart), []byte{0, endOfAddress}), memory), err == nil
}

func readSized(from *bytes.Buffer) (content []byte, ok bool) {
	size, err := binary.ReadUvarint(from)
	if err != nil || size > uint64(from.Len()) {
		return nil, false
	}
	return from.Next(int(size)), true
}

func appendSized(to, content []byte) []byte {
	return append(binary.AppendUvarint(to, uint64(len(content))), content...)
}
