package lesson

import (
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"github.com/filterscope/filterscope/internal/experiment"
	"github.com/filterscope/filterscope/internal/param"
	"github.com/filterscope/filterscope/web/lessons"
)

// Fault is a file that is not a sound lesson.
type Fault struct {
	File    string `json:"file"`
	Message string `json:"message"`
}

// Folder is the lessons of one folder, in the order of their files' names.
type Folder struct {
	Lessons []*Lesson
	Faults  []Fault
}

// BuiltIn gives the lessons that ship with the program.
var BuiltIn = sync.OnceValue(func() Folder {
	entries, _ := lessons.Files.ReadDir(".") // embedded files cannot fail to be listed
	return readFiles(lessons.Files, lessonFiles(entries), experiment.Options{})
})

// Read reads a teacher's folder, or one lesson file. Tables lie beside the
// lessons that use them. A bad file becomes a Fault and spoils no other.
func Read(path string, limits experiment.Limits) (Folder, error) {
	info, err := os.Stat(path)
	if err != nil {
		return Folder{}, unreadable(path, err)
	}
	dir, names := filepath.Dir(path), []string{filepath.Base(path)}
	if info.IsDir() {
		entries, err := os.ReadDir(path)
		if err != nil {
			return Folder{}, unreadable(path, err)
		}
		dir, names = path, lessonFiles(entries)
		if len(names) == 0 {
			return Folder{}, param.Errorf("", "%s holds no lessons; their files end in .yaml, .yml or .json", path)
		}
	}
	return readFiles(os.DirFS(dir), names, experiment.Options{Files: true, Dir: dir, Limits: limits}), nil
}

func unreadable(path string, err error) error {
	if cause, ok := errors.AsType[*fs.PathError](err); ok {
		err = cause.Err
	}
	return param.Errorf("", "cannot read %s: %v", path, err)
}

// lessonFiles passes over the hidden copies and locks that editors leave.
func lessonFiles(entries []fs.DirEntry) (names []string) {
	for _, entry := range entries {
		name := entry.Name()
		if !entry.IsDir() && !strings.ContainsAny(name[:1], ".~#") &&
			slices.Contains([]string{".yaml", ".yml", ".json"}, strings.ToLower(filepath.Ext(name))) {
			names = append(names, name)
		}
	}
	slices.SortStableFunc(names, func(a, b string) int {
		first, second := ordinal.FindString(a), ordinal.FindString(b)
		if first == "" || second == "" {
			return len(second) - len(first)
		}
		return len(first) - len(second) // 2 comes before 10
	})
	return names
}

// ordinal is the number that orders a file, and is left out of its lesson's name.
var ordinal = regexp.MustCompile(`^\d+[-_ ]`)

func readFiles(files fs.FS, names []string, options experiment.Options) (folder Folder) {
	for _, file := range names {
		name := ordinal.ReplaceAllString(strings.TrimSuffix(file, filepath.Ext(file)), "")
		lesson, err := readFile(files, file, name, options)
		if err == nil && folder.Find(name) != nil {
			err = param.Errorf("", "another file gives a lesson called %s; rename one", param.Describe(name))
		}
		if err != nil {
			folder.Faults = append(folder.Faults, Fault{file, err.Error()})
		} else {
			folder.Lessons = append(folder.Lessons, lesson)
		}
	}
	return folder
}

func readFile(files fs.FS, file, name string, options experiment.Options) (*Lesson, error) {
	const largest = 1 << 20
	if info, err := fs.Stat(files, file); err == nil && (!info.Mode().IsRegular() || info.Size() > largest) {
		return nil, param.Errorf("", "a lesson must be an ordinary file of at most 1 MB")
	}
	data, err := fs.ReadFile(files, file)
	if err != nil {
		return nil, unreadable("it", err)
	}
	return Parse(name, data, options)
}

// Find gives the lesson of that name, or nil.
func (f Folder) Find(name string) *Lesson {
	for _, lesson := range f.Lessons {
		if lesson.Name == name {
			return lesson
		}
	}
	return nil
}

// Err refuses a folder that has faults, with one line for each.
func (f Folder) Err() error {
	if len(f.Faults) == 0 {
		return nil
	}
	lines := make([]string, len(f.Faults))
	for i, fault := range f.Faults {
		lines[i] = fault.File + ": " + fault.Message
	}
	return param.Errorf("", "%s", strings.Join(lines, "\n"))
}
