package testkit

import (
	"context"
	"net"
	"net/http"
	"testing"
)

// PipeClient returns a client whose connections reach handler through in-memory pipes.
// Unlike sockets, those work on the fake clock of testing/synctest.
func PipeClient(t *testing.T, handler http.Handler) *http.Client {
	t.Helper()
	listener := pipeListener{make(chan net.Conn), make(chan struct{})}
	srv := &http.Server{Handler: handler}
	go func() { _ = srv.Serve(listener) }() // always ends in ErrServerClosed
	transport := &http.Transport{DialContext: listener.dial}
	t.Cleanup(func() {
		transport.CloseIdleConnections()
		if err := srv.Shutdown(context.Background()); err != nil {
			t.Error(err)
		}
	})
	return &http.Client{Transport: transport}
}

type pipeListener struct {
	conns  chan net.Conn
	closed chan struct{}
}

func (l pipeListener) dial(context.Context, string, string) (net.Conn, error) {
	client, server := net.Pipe()
	select {
	case l.conns <- server:
		return client, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

// Accept implements [net.Listener].
func (l pipeListener) Accept() (net.Conn, error) {
	select {
	case conn := <-l.conns:
		return conn, nil
	case <-l.closed:
		return nil, net.ErrClosed
	}
}

// Close implements [net.Listener].
func (l pipeListener) Close() error {
	close(l.closed)
	return nil
}

// Addr implements [net.Listener].
func (pipeListener) Addr() net.Addr { return &net.UnixAddr{Name: "pipe"} }
