package report

import (
	"fmt"
	"strings"
	"testing"
)

func tokens(n int) (s *Secrets, newest string) {
	s = new(Secrets)
	for i := range n {
		newest = fmt.Sprint(i, ".", strings.Repeat("eyJhbGciOiJSUzI1NiIs-InR5cCI6_", 50))
		s.Add(newest, "hunter2", "abc")
	}
	return s, newest
}

func TestSecretsInUseAreKept(t *testing.T) {
	s, newest := tokens(100)
	if got := s.Redact("abc hunter2 " + newest); got != "abc [redacted] [redacted]" || len(s.recent) != maxSecrets {
		t.Errorf("got %q, with %d secrets", got, len(s.recent))
	}
}

const jobDescription = "POST /api/storage/volumes/0f0e0d0c-0b0a-4908-8706-050403020100/snapshots"

// A list of jobs redacts each, so text without a secret must cost no work for each token's length.
func TestRedactingPlainTextAllocatesNothing(t *testing.T) {
	s, _ := tokens(maxSecrets)
	if allocations := testing.AllocsPerRun(100, func() { s.Redact(jobDescription) }); allocations >= 1 {
		t.Errorf("%v allocations", allocations)
	}
}

func BenchmarkRedact(b *testing.B) {
	for _, n := range []int{1, maxSecrets} {
		b.Run(fmt.Sprint(n, " tokens"), func(b *testing.B) {
			s, _ := tokens(n)
			for b.Loop() {
				s.Redact(jobDescription)
			}
		})
	}
}
