// Command release builds the archives of a release, with licences and checksums.
// Run it from the root of the repository:
//
//	go run ./tools/release --version 1.0.0
package main

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/pflag"
)

func main() {
	log.SetFlags(0)
	version := pflag.String("version", "", "the version to stamp, such as 1.0.0 (default: from git describe)")
	out := pflag.String("out", "dist", "the folder for the archives")
	targets := pflag.StringSlice("targets",
		[]string{"linux/amd64", "linux/arm64", "darwin/amd64", "darwin/arm64", "windows/amd64", "windows/arm64"}, "the systems to build for")
	pflag.Parse()
	if err := release(*version, *out, *targets); err != nil {
		log.Fatal("release: ", err)
	}
}

var versionPattern = regexp.MustCompile(`^[0-9A-Za-z][0-9A-Za-z.+-]*$`)

func release(version, out string, targets []string) (err error) {
	if version == "" {
		version, err = output(nil, "git", "describe", "--tags", "--always", "--dirty")
		if err != nil {
			return fmt.Errorf("give --version, since git has none: %w", err)
		}
	}
	version = strings.TrimPrefix(version, "v")
	if !versionPattern.MatchString(version) {
		return fmt.Errorf("%q is not a version such as 1.0.0", version)
	}
	shared, err := readFiles("README.md", "LICENSE", "docs", "examples")
	if err != nil {
		return fmt.Errorf("run this from the root of the repository: %w", err)
	}
	if err := os.MkdirAll(out, 0o777); err != nil {
		return err
	}
	var sums bytes.Buffer
	for _, target := range targets {
		name, archive, err := buildArchive(version, target, shared)
		if err != nil {
			return fmt.Errorf("%s: %w", target, err)
		}
		if err := os.WriteFile(filepath.Join(out, name), archive, 0o666); err != nil {
			return err
		}
		fmt.Fprintf(&sums, "%x  %s\n", sha256.Sum256(archive), name)
		fmt.Println(filepath.Join(out, name))
	}
	return os.WriteFile(filepath.Join(out, "SHA256SUMS"), sums.Bytes(), 0o666)
}

func buildArchive(version, target string, shared []file) (name string, archive []byte, err error) {
	system, processor, _ := strings.Cut(target, "/")
	env := []string{"GOOS=" + system, "GOARCH=" + processor, "CGO_ENABLED=0"}
	program, pack, ending := "filterscope", packTar, ".tar.gz"
	if system == "windows" {
		program, pack, ending = program+".exe", packZip, ".zip"
	}
	binary, err := compile(env, version)
	if err != nil {
		return "", nil, err
	}
	licences, err := thirdPartyLicences(env)
	if err != nil {
		return "", nil, err
	}
	folder := fmt.Sprintf("filterscope-%s-%s-%s", version, strings.Replace(system, "darwin", "macos", 1), processor)
	archive, err = pack(folder, append([]file{{program, binary, 0o755}, {"THIRD-PARTY-LICENSES.txt", licences, 0o644}}, shared...))
	return folder + ending, archive, err
}

func compile(env []string, version string) ([]byte, error) {
	dir, err := os.MkdirTemp("", "filterscope-release-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "binary")
	if _, err := output(env, "go", "build", "-trimpath", "-ldflags", "-s -w -X github.com/filterscope/filterscope/internal/cli.version="+version, "-o", path, "."); err != nil {
		return nil, err
	}
	return os.ReadFile(path)
}

func output(env []string, program string, args ...string) (string, error) {
	cmd := exec.Command(program, args...)
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), os.Stderr
	text, err := cmd.Output()
	return strings.TrimSpace(string(text)), err
}

// readFiles reads files and whole folders.
func readFiles(roots ...string) (files []file, err error) {
	for _, root := range roots {
		err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			content, err := os.ReadFile(path)
			mode := fs.FileMode(0o644)
			if bytes.HasPrefix(content, []byte("#!")) {
				mode = 0o755
			}
			files = append(files, file{filepath.ToSlash(path), content, mode})
			return err
		})
		if err != nil {
			return nil, err
		}
	}
	return files, nil
}
