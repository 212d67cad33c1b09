package program

import (
	"crypto/sha256"
	"fmt"
	"io"
	"os"
	"path/filepath"
)

// fingerprint lets a study notice that its model was edited. It cannot see what the program itself loads.
func fingerprint(launch Launch, greeting []byte) string {
	hash := sha256.New()
	fmt.Fprintf(hash, "%q%s", launch.Command, greeting)
	for _, word := range launch.Command {
		if filepath.IsLocal(word) {
			hashFile(hash, filepath.Join(launch.Directory, word))
		}
	}
	return fmt.Sprintf("%x", hash.Sum(nil)[:8])
}

func hashFile(hash io.Writer, path string) {
	const mostBytes = 64 << 20
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return
	}
	file, err := os.Open(path)
	if err != nil {
		return
	}
	defer file.Close()
	_, _ = io.CopyN(hash, file, mostBytes) // a shorter file is the usual case
}
