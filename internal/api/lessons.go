package api

import (
	"encoding/json"
	"net/http"
	"sync"
	"time"

	"github.com/go-chi/chi/v5"

	"github.com/filterscope/filterscope/internal/lesson"
	"github.com/filterscope/filterscope/internal/param"
)

// lessonShelfLife lets a teacher's edits show at once, while a class that asks together shares one reading.
const lessonShelfLife = time.Second

// lessonShelf holds the latest answer to GET api/lessons.
type lessonShelf struct {
	sync.Mutex
	answer *asset
	readAt time.Time
}

// checkLessons refuses to start with a folder that has a bad file: now is the
// time to learn of it, and not in front of a class.
func checkLessons(options Options) error {
	if options.LessonDir == "" {
		return nil
	}
	folder, err := lesson.Read(options.LessonDir, options.Limits.Live.Run)
	if err == nil {
		err = folder.Err()
	}
	return param.Under("--lessons", err)
}

func (s *Server) lessonRoutes(r chi.Router) {
	r.Get("/api/lessons", func(w http.ResponseWriter, r *http.Request) {
		if answer, err := s.lessonAnswer(); err != nil {
			refuse(w, err)
		} else {
			answer.ServeHTTP(w, r)
		}
	})
}

func (s *Server) lessonAnswer() (*asset, error) {
	shelf := &s.lessons
	shelf.Lock()
	defer shelf.Unlock()
	if shelf.answer != nil && (s.options.LessonDir == "" || time.Since(shelf.readAt) < lessonShelfLife) {
		return shelf.answer, nil
	}
	own, builtIn := s.ownLessons(), []*lesson.Lesson{}
	for _, l := range lesson.BuiltIn().Lessons {
		if own.Find(l.Name) == nil {
			builtIn = append(builtIn, l)
		}
	}
	body, err := json.Marshal(map[string]any{
		"own": append([]*lesson.Lesson{}, own.Lessons...), "built_in": builtIn, "faults": append([]lesson.Fault{}, own.Faults...),
	})
	if err != nil {
		return nil, err
	}
	shelf.answer, shelf.readAt = newAsset(".json", body), time.Now()
	return shelf.answer, nil
}

func (s *Server) ownLessons() lesson.Folder {
	if s.options.LessonDir == "" {
		return lesson.Folder{}
	}
	folder, err := lesson.Read(s.options.LessonDir, s.options.Limits.Live.Run)
	if err != nil { // it names a path, which is not for visitors
		return lesson.Folder{Faults: []lesson.Fault{{File: "--lessons", Message: "the folder is now empty, or cannot be read"}}}
	}
	return folder
}
