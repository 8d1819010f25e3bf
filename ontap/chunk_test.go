package ontap

import (
	"net/url"
	"slices"
	"strings"
	"testing"
)

func TestChunkNamesFitInAURL(t *testing.T) {
	for _, tc := range []struct {
		name          string
		count, chunks int
	}{
		{"vol", 0, 0},
		{strings.Repeat("v", 50), 100, 1},
		{strings.Repeat("v", 203), 100, 4},
		{strings.Repeat("é ", 20), 100, 4},
	} {
		names := slices.Repeat([]string{tc.name}, tc.count)
		chunks := slices.Collect(chunkNames(names))
		if len(chunks) != tc.chunks || !slices.Equal(slices.Concat(chunks...), names) {
			t.Errorf("%d names like %q: got %d chunks, want all the names in %d", tc.count, tc.name, len(chunks), tc.chunks)
		}
		for _, chunk := range chunks {
			if sent := strings.ReplaceAll(url.QueryEscape(string(AnyOf(chunk...))), "+", "%20"); len(sent) > maxFilterBytes {
				t.Errorf("names like %q: a filter has %d bytes", tc.name, len(sent))
			}
		}
	}
}

func TestChunkNamesKeepsAnOverlongNameAndStops(t *testing.T) {
	long := strings.Repeat("v", 2*maxFilterBytes)
	for chunk := range chunkNames([]string{long, "vol"}) {
		if !slices.Equal(chunk, []string{long}) {
			t.Errorf("the first chunk has %d names, want the long one alone", len(chunk))
		}
		break
	}
}
