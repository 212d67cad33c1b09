// Command release builds the archives of a release, with licences and checksums.
// Run it from the root of the repository:
//
//	go run ./tools/release --version 1.0.0
package main

import (
	"bytes"
	"context"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"io/fs"
	"log"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"strings"

	"github.com/spf13/pflag"

	"github.com/filterscope/filterscope/internal/gotool"
	"github.com/filterscope/filterscope/internal/publish"
	"github.com/filterscope/filterscope/static"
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

func release(version, out string, targets []string) error {
	if version == "" {
		described, err := exec.Command("git", "describe", "--tags", "--always", "--dirty").Output()
		if err != nil {
			return fmt.Errorf("give --version, since git has none: %w", err)
		}
		version = strings.TrimSpace(string(described))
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
	scratch, err := os.MkdirTemp("", "filterscope-release-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(scratch)
	overlay, err := engineOverlay(scratch)
	if err != nil {
		return fmt.Errorf("the engine of published sites: %w", err)
	}
	var sums bytes.Buffer
	for _, target := range targets {
		name, archive, err := buildArchive(version, target, overlay, shared)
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

func buildArchive(version, target, overlay string, shared []file) (name string, archive []byte, err error) {
	system, processor, _ := strings.Cut(target, "/")
	module := gotool.Target{System: system, Processor: processor}
	program, pack, ending := "filterscope", packTar, ".tar.gz"
	if system == "windows" {
		program, pack, ending = program+".exe", packZip, ".zip"
	}
	binary, err := module.Build(context.Background(), ".", "-overlay", overlay,
		"-ldflags", "-s -w -X github.com/filterscope/filterscope/internal/cli.version="+version)
	if err != nil {
		return "", nil, err
	}
	licences, err := module.Licences(context.Background(), ".")
	if err != nil {
		return "", nil, err
	}
	licences = append(licences, static.Licences()...)
	folder := fmt.Sprintf("filterscope-%s-%s-%s", version, strings.Replace(system, "darwin", "macos", 1), processor)
	archive, err = pack(folder, append([]file{{program, binary, 0o755}, {"THIRD-PARTY-LICENSES.txt", licences, 0o644}}, shared...))
	return folder + ending, archive, err
}

// engineOverlay builds the engine into scratch. It returns a file for go build's -overlay
// flag, with which a binary embeds the engine, and so publishes sites without Go.
func engineOverlay(scratch string) (string, error) {
	engine, err := publish.BuildEngine(context.Background(), os.DirFS("."))
	if err != nil {
		return "", err
	}
	replace := map[string]string{}
	for name, content := range engine {
		built := filepath.Join(scratch, name)
		if err := os.WriteFile(built, content, 0o666); err != nil {
			return "", err
		}
		replace[path.Join(publish.PrebuiltDir, name)] = built
	}
	text, err := json.Marshal(map[string]any{"Replace": replace})
	if err != nil {
		return "", err
	}
	overlay := filepath.Join(scratch, "overlay.json")
	return overlay, os.WriteFile(overlay, text, 0o666)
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
