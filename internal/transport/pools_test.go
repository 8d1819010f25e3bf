package transport

import (
	"context"
	"io"
	"net"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
)

// get sends a request over a connection that gives reply to whatever it reads first.
// It returns how long the client kept that connection, and the request's error.
func get(t *testing.T, address string, proxy *url.URL, reply string) (time.Duration, error) {
	t.Helper()
	p, start, closed := Must(NewPools(snapsdk.Options{AttemptTimeout: time.Minute, MaxConcurrent: 1})), time.Now(), make(chan struct{})
	p.owned[0].verifying.Proxy = http.ProxyURL(proxy)
	p.owned[0].verifying.DialContext = func(context.Context, string, string) (net.Conn, error) {
		near, far := net.Pipe()
		go func() {
			defer close(closed)
			if _, _ = far.Read(make([]byte, 4096)); reply != "" {
				_, _ = io.WriteString(far, reply)
			}
			_, _ = io.Copy(io.Discard, far)
		}()
		return near, nil
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Second)
	defer cancel()
	resp, err := p.Client(false).Do(Must(http.NewRequestWithContext(ctx, http.MethodGet, address, nil)))
	if err == nil {
		OK(t, resp.Body.Close())
	}
	p.Client(false).CloseIdleConnections() // as the retry loop does after a failure
	<-closed
	return time.Since(start), err
}

func TestConnectionsAreLetGo(t *testing.T) {
	Bubble(t, "a stalled handshake", func(t *testing.T) {
		held, _ := get(t, "https://service.invalid", nil, "")
		Equal(t, held, 10*time.Second)
	})
	Bubble(t, "idle, even after an error reply, until just before ONTAP hangs up", func(t *testing.T) {
		Equal(t, Must(get(t, "http://service.invalid", nil, "HTTP/1.1 400 Bad Request\r\nContent-Length: 0\r\n\r\n")), 4*time.Second)
	})
}

func TestAFailedCONNECTNamesTheProxy(t *testing.T) {
	Bubble(t, "but not its password", func(t *testing.T) {
		_, err := get(t, "https://service.invalid", Must(url.Parse("http://me:hunter2@proxy.invalid:3128")), "HTTP/1.1 403 Forbidden\r\n\r\n")
		if text := err.Error(); !strings.Contains(text, "the proxy proxy.invalid:3128 answered CONNECT service.invalid:443 with 403 Forbidden") || strings.Contains(text, "hunter2") {
			t.Error(err)
		}
	})
}
