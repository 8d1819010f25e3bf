package evstest

import (
	"cmp"
	"maps"
	"net/http"

	"github.com/snapsdk/snapsdk/internal/fake"
)

func (s *Server) checkMetadata(metadata map[string]string) error {
	for key, value := range metadata {
		switch {
		case key == "":
			return invalid("", "A metadata key is empty.")
		case s.tooLong(key, value):
			return &refusal{http.StatusRequestEntityTooLarge, "", "A metadata key or value is longer than 255."}
		}
	}
	return nil
}

// entries reads a body of the form {wrapper: {key: value}}.
func (s *Server) entries(r *request, wrapper string) (map[string]string, error) {
	var body map[string]map[string]string
	if err := s.decode(r, &body); err != nil || body[wrapper] == nil {
		return nil, cmp.Or(err, invalid("", "The body lacks %q.", wrapper))
	}
	return body[wrapper], s.checkMetadata(body[wrapper])
}

// metadataHandler serves a call on the metadata of a snapshot or disk.
type metadataHandler func(r *request, metadata map[string]string) (fake.Reply, error)

// metadataOf gives serve the metadata of the record that the path names.
func metadataOf[T stored](find func(*request, string) (T, error), serve metadataHandler) handler {
	return func(r *request) (fake.Reply, error) {
		found, err := find(r, r.IDs[0])
		if err != nil {
			return fake.Reply{}, err
		}
		record := found.base()
		if record.metadata == nil {
			record.metadata = map[string]string{}
		}
		return serve(r, record.metadata)
	}
}

// allKeys serves the three calls on all keys.
func (s *Server) allKeys(r *request, metadata map[string]string) (fake.Reply, error) {
	if r.Method != http.MethodGet {
		given, err := s.entries(r, "metadata")
		if err != nil {
			return fake.Reply{}, err
		}
		if r.Method == http.MethodPut {
			clear(metadata)
		}
		maps.Copy(metadata, given)
	}
	return answer(http.StatusOK, doc{"metadata": metadata})
}

// oneKey serves the three calls on one key.
func (s *Server) oneKey(r *request, metadata map[string]string) (fake.Reply, error) {
	key := r.IDs[1]
	if r.Method == http.MethodPut {
		given, err := s.entries(r, "meta")
		if _, named := given[key]; err != nil || !named || len(given) != 1 {
			return fake.Reply{}, cmp.Or(err, invalid("", "The body must hold the path's key, and no other."))
		}
		metadata[key] = given[key]
	}
	value, found := metadata[key]
	switch {
	case !found:
		return fake.Reply{}, missing("metadata key", key)
	case r.Method == http.MethodDelete:
		delete(metadata, key)
		return answer(http.StatusOK, nil)
	}
	return answer(http.StatusOK, doc{"meta": doc{key: value}})
}
