package rest

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/snapsdk/snapsdk/internal/report"
)

// maxDebugBody is how much of a body Options.Debug shows.
const maxDebugBody = 16 << 10

var (
	// debugMu serves all clients, since they may share one writer.
	debugMu sync.Mutex

	secretHeader = regexp.MustCompile(`(?i)authorization|token|cookie`)
	// secretMember finds what the client cannot know to be secret, such as a password in a raw call.
	secretMember = regexp.MustCompile(`(?i)("[\w.-]*(?:password|passphrase|secret|token|(?:auth|access|secret|private)[_-]?key)"\s*:\s*")(?:[^"\\]|\\.)*`)
)

// bodyCopy keeps the start of a body. It keeps twice what is shown, so that a
// secret that straddles the cut is still recognized.
type bodyCopy struct {
	start []byte
	size  int
}

func (b *bodyCopy) Write(p []byte) (int, error) {
	b.start = append(b.start, p[:min(len(p), 2*maxDebugBody-len(b.start))]...)
	b.size += len(p)
	return len(p), nil
}

// debug writes an attempt and its reply to Options.Debug, in one piece.
func (x *exchange) debug() {
	a, req := x.attempt, x.request.Request
	var sent bodyCopy
	_, _ = sent.Write(x.body)
	text := x.client.dump("> ", fmt.Sprintf("%s %s (%s, attempt %d, %s)",
		req.Method, req.URL, x.call.Op, x.attempts, a.reply.SentAt.UTC().Format("2006-01-02T15:04:05.000Z")), req.Header, sent)

	took := time.Since(a.reply.SentAt).Round(time.Millisecond)
	if a.reply.Status != 0 {
		text += x.client.dump("< ", fmt.Sprintf("%d %s (%v)", a.reply.Status, http.StatusText(a.reply.Status), took), a.reply.Header, a.received)
	}
	if a.err != nil {
		text += fmt.Sprintf("! %v (%v)\n", a.err, took)
	}

	debugMu.Lock()
	defer debugMu.Unlock()
	_, _ = io.WriteString(x.client.options.Debug, text+"\n") // a call does not fail for its log's sake
}

// dump renders one message, with a prefix before each line.
func (c *Client) dump(prefix, title string, header http.Header, body bodyCopy) string {
	lines := []string{c.Redact(title)}
	for _, name := range slices.Sorted(maps.Keys(header)) {
		value := report.Redacted
		if !secretHeader.MatchString(name) {
			value = report.Clip(c.Redact(strings.Join(header[name], ", ")))
		}
		lines = append(lines, name+": "+value)
	}
	if body.size > 0 {
		text := secretMember.ReplaceAllString(c.Redact(string(body.start)), "${1}"+report.Redacted)
		if body.size > maxDebugBody {
			text = fmt.Sprintf("%s\n[cut; %d bytes were read]", text[:len(text)*maxDebugBody/len(body.start)], body.size)
		}
		lines = append(append(lines, ""), strings.Split(strings.TrimSpace(strings.ReplaceAll(text, "\r\n", "\n")), "\n")...)
	}
	for i, line := range lines {
		lines[i] = strings.TrimSpace(prefix+report.Escape(line)) + "\n"
	}
	return strings.Join(lines, "")
}
