package study

import (
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"syscall"
	"time"
)

// writeFile writes a file whole or not at all: it fills and syncs a hidden one, and has publish give that its name.
func writeFile(path string, data []byte, publish func(from, to string) error) error {
	return streamFile(path, func(w io.Writer) error { _, err := w.Write(data); return err }, publish)
}

// streamFile is writeFile for contents too large to hold twice.
func streamFile(path string, write func(io.Writer) error, publish func(from, to string) error) error {
	dir := filepath.Dir(path)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	file, err := os.OpenFile(filepath.Join(dir, draftPrefix(path)+rand.Text()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return err
	}
	defer os.Remove(file.Name())
	if err := errors.Join(write(file), file.Sync(), file.Close()); err != nil {
		return err
	}
	return publish(file.Name(), path)
}

// draftPrefix begins the names of a file's hidden drafts.
func draftPrefix(path string) string { return ".part-" + filepath.Base(path) + "-" }

// publishOnce lets the first of several writers win, where the file system has hard links.
func publishOnce(from, to string) error {
	if err := os.Link(from, to); err == nil || errors.Is(err, fs.ErrExist) {
		return nil
	}
	return os.Rename(from, to)
}

// replace renames, and waits out the moment for which a virus scanner or another shard holds a file.
func replace(from, to string) error {
	err := os.Rename(from, to)
	for wait := 10 * time.Millisecond; isHeldOpen(err) && wait < 500*time.Millisecond; wait *= 2 {
		time.Sleep(wait)
		err = os.Rename(from, to)
	}
	if isHeldOpen(err) {
		return fmt.Errorf("%s: %w", to, errHeldOpen)
	}
	return err
}

var errHeldOpen = errors.New("another program has the file open")

// isHeldOpen reports whether Windows refused to replace a file in the way it does while a program has it open.
func isHeldOpen(err error) bool {
	const accessDenied, sharingViolation = syscall.Errno(5), syscall.Errno(32)
	var rename *os.LinkError
	return runtime.GOOS == "windows" && errors.As(err, &rename) && (rename.Err == accessDenied || rename.Err == sharingViolation)
}
