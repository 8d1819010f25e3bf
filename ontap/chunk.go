package ontap

import (
	"iter"
	"net/url"
	"strings"
)

// maxFilterBytes bounds one filter in a URL. ONTAP refuses a URL of more than
// 8 KiB, and the rest is left for the path, the other parameters and a page's link.
const maxFilterBytes = 6 << 10

// chunkNames splits names, in order, into chunks whose [AnyOf] filter fits in a URL.
// No chunk is empty, so a name that is too long by itself gets a chunk of its own.
func chunkNames(names []string) iter.Seq[[]string] {
	return func(yield func([]string) bool) {
		start, size := 0, 0
		for i, name := range names {
			encoded := len(url.QueryEscape(string(Is(name))+"|")) + 2*strings.Count(name, " ") // a space is sent as %20
			if i > start && size+encoded > maxFilterBytes {
				if !yield(names[start:i:i]) {
					return
				}
				start, size = i, 0
			}
			size += encoded
		}
		if start < len(names) {
			yield(names[start:])
		}
	}
}
