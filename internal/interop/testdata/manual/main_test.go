// Package manual runs the code of the README and the guides against the fakes.
// It compiles only under TestDocsExamples, which adds a file for each block.
//
// A block of statements is a fragment: fragments_test.go gives it its variables,
// runs it, and checks its effect. A block that declares functions needs a test in
// functions_test.go that calls them, unless they are tests themselves.
package manual

import (
	"fmt"
	"os"
	"strings"
	"sync"
	"testing"
)

// uncalled holds the names of the manual's functions. Each removes its own when it is called.
var uncalled sync.Map

func TestMain(m *testing.M) {
	for _, variable := range os.Environ() { // a leftover could lead to a real system
		if name, _, _ := strings.Cut(variable, "="); strings.HasPrefix(name, "ONTAP_") || strings.HasPrefix(name, "OS_") {
			os.Unsetenv(name)
		}
	}
	status := m.Run()
	for name := range uncalled.Range {
		fmt.Printf("no test calls the manual's function %s\n", name)
		status = 1
	}
	os.Exit(status)
}

// printed returns what f writes to one of the standard streams.
func printed(t *testing.T, stream **os.File, f func()) string {
	t.Helper()
	file, err := os.CreateTemp(t.TempDir(), "")
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	defer func(original *os.File) { *stream = original }(*stream)
	*stream = file
	f()
	text, err := os.ReadFile(file.Name())
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}

func contains(t *testing.T, text string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(text, phrase) {
			t.Errorf("%q is missing from %q", phrase, text)
		}
	}
}
