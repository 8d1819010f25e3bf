package fake

import (
	"context"
	"net"
	"net/http"
	"sync"
)

// pipeListener serves over net.Pipe, on which a testing/synctest bubble can block.
type pipeListener struct {
	transport *http.Transport
	accepted  chan net.Conn
	closed    chan struct{}
	close     func()
}

func newPipeListener() *pipeListener {
	l := &pipeListener{accepted: make(chan net.Conn), closed: make(chan struct{})}
	l.close = sync.OnceFunc(func() { close(l.closed) })
	l.transport = &http.Transport{DialContext: l.dial, MaxIdleConnsPerHost: 64}
	return l
}

func (l *pipeListener) dial(context.Context, string, string) (net.Conn, error) {
	client, server := net.Pipe()
	select {
	case l.accepted <- server:
		return client, nil
	case <-l.closed:
		return nil, &net.OpError{Op: "dial", Net: "pipe", Err: net.ErrClosed}
	}
}

func (l *pipeListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.accepted:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

func (l *pipeListener) Close() error { l.close(); return nil }

// Addr is a name that never resolves, so that no other transport can reach a real host by it.
func (l *pipeListener) Addr() net.Addr { return &net.UnixAddr{Net: "pipe", Name: "fake.invalid"} }
