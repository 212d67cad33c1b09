package cli

import (
	"bytes"
	"context"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/shlex"
)

var (
	codeBlock   = regexp.MustCompile("(?ms)^ *```(\\w*)( \\S+)?\n(.*?)^ *```")
	commandLine = regexp.MustCompile(`(?m)^[ $]*(?:filterscope|go run \.)( .*|)$`)
	docLink     = regexp.MustCompile(`\]\(([^)#:]+)(#[^)]*)?\)`)
)

// manual returns the text of the README and of each page of docs, by absolute path.
func manual(t *testing.T) (root string, pages map[string]string) {
	root, _ = filepath.Abs("../..")
	paths, _ := filepath.Glob(filepath.Join(root, "docs", "*.md"))
	pages = map[string]string{}
	for _, path := range append(paths, filepath.Join(root, "README.md")) {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		pages[path] = string(text)
	}
	return root, pages
}

// The commands of sh blocks are run, in order, in a folder with the examples and
// with each file that a block names ("```yaml mine.yaml"). Those of console
// blocks are slow or need a cluster, so only their flags are checked.
func TestManualsCommandsWork(t *testing.T) {
	if testing.Short() {
		t.Skip("runs whole experiments")
	}
	root, pages := manual(t)
	count := 0
	for path, text := range pages {
		t.Run(filepath.Base(path), func(t *testing.T) {
			t.Chdir(t.TempDir())
			if err := os.CopyFS("examples", os.DirFS(filepath.Join(root, "examples"))); err != nil {
				t.Fatal(err)
			}
			for _, block := range codeBlock.FindAllStringSubmatch(text, -1) {
				language, file, code := block[1], strings.TrimSpace(block[2]), strings.ReplaceAll(block[3], "\\\n", " ")
				if file != "" {
					if err := os.WriteFile(file, []byte(block[3]), 0o666); err != nil {
						t.Fatal(err)
					}
				}
				for _, line := range commandLine.FindAllStringSubmatch(code, -1) {
					if language == "sh" || language == "console" {
						tryCommand(t, line[1], language == "sh")
						count++
					}
				}
			}
		})
	}
	if count == 0 {
		t.Error("found no command in the manual")
	}
}

// stopAtOutput ends a server as soon as it says where it is.
type stopAtOutput struct{ stop func() }

func (w stopAtOutput) Write(text []byte) (int, error) {
	w.stop()
	return len(text), nil
}

func tryCommand(t *testing.T, line string, run bool) {
	args, err := shlex.Split(line)
	if err != nil {
		t.Fatal(err)
	}
	if len(args) == 0 || strings.HasPrefix(args[0], "-") {
		args = append([]string{"serve"}, args...)
	}
	cmd, err := findCommand(args[0])
	if err == nil {
		flags := newFlags(cmd)
		cmd.setup(flags)
		err = flags.Parse(args[1:])
	}
	if err != nil {
		t.Errorf("filterscope%s: %v", line, err)
	}
	if err != nil || !run {
		return
	}
	ctx, stop := context.WithCancel(t.Context())
	defer stop()
	var errs bytes.Buffer
	c := &console{out: new(bytes.Buffer), err: &errs}
	if cmd.name == "serve" {
		args, c.out = append(args, "--no-open", "--listen", "127.0.0.1:0"), stopAtOutput{stop}
	}
	if status := execute(ctx, c, args); status != exitOK {
		t.Errorf("filterscope%s: status %d: %s", line, status, &errs)
	}
}

func TestManualsLinksLeadSomewhere(t *testing.T) {
	root, pages := manual(t)
	for path, text := range pages {
		for _, link := range docLink.FindAllStringSubmatch(codeBlock.ReplaceAllString(text, ""), -1) {
			if _, err := os.Stat(filepath.Join(filepath.Dir(path), link[1])); err != nil {
				t.Errorf("%s links to %s, which is not there", filepath.Base(path), link[1])
			}
		}
		if name := filepath.Base(path); name != "README.md" && !strings.Contains(pages[filepath.Join(root, "README.md")], "(docs/"+name+")") {
			t.Errorf("the README does not lead to %s", name)
		}
	}
}
