package integration

import (
	"context"
	"io"
	"net"
	"net/http"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

const poolSize = 8

// deadPool is a transport whose pooled HTTP/1.1 connections are all dead, which it has not noticed yet.
type deadPool struct {
	*http.Transport
	mappingID string
	deadUses  atomic.Int32 // requests that went into a dead connection
}

// mortalConn loses what is written to it once dead is set. Unless it is silent, it then closes.
type mortalConn struct {
	net.Conn
	pool   *deadPool
	dead   *atomic.Bool
	silent bool
}

func (c mortalConn) Write(p []byte) (int, error) {
	if !c.dead.Load() {
		return c.Conn.Write(p)
	}
	c.pool.deadUses.Add(1)
	if c.silent {
		return len(p), nil
	}
	return len(p), c.Close()
}

// Read ends as it does on a socket that the server has closed.
func (c mortalConn) Read(p []byte) (int, error) {
	n, err := c.Conn.Read(p)
	if err != nil {
		err = io.EOF
	}
	return n, err
}

func newDeadPool(t *testing.T, srv *ddauthntest.Server, silent bool) *deadPool {
	pool := &deadPool{Transport: srv.HTTPClient().Transport.(*http.Transport)}
	pool.mappingID = srv.AddMapping(Input{AttributeKey: "k", AttributeValue: "v", RoleID: srv.AddRole("r")})
	pool.MaxIdleConnsPerHost = poolSize
	var dead atomic.Bool
	dial := pool.DialContext
	pool.DialContext = func(ctx context.Context, network, address string) (net.Conn, error) {
		conn, err := dial(ctx, network, address)
		if dead.Load() {
			return conn, err
		}
		time.Sleep(time.Millisecond) // so that each caller of the burst dials
		return mortalConn{conn, pool, &dead, silent}, err
	}
	var burst sync.WaitGroup
	for range poolSize {
		burst.Go(func() { Equal(t, ErrorOf(srv.Client().Get(t.Context(), pool.mappingID)), nil) })
	}
	burst.Wait()
	time.Sleep(time.Second)
	dead.Store(true)
	return pool
}

// wrapped hides CloseIdleConnections, as otelhttp does.
func (p *deadPool) wrapped() ddauthn.Option {
	return ddauthn.WithHTTPClient(&http.Client{Transport: Step(p.RoundTrip)})
}

func TestWritesGetPastDeadPooledConnections(t *testing.T) {
	for name, tc := range map[string]struct {
		silent, wrapped bool
		deadUses        int32
	}{
		"dropped":           {deadUses: 1},
		"silent":            {silent: true, deadUses: 1},
		"wrapped transport": {wrapped: true, deadUses: poolSize},
	} {
		for operation, write := range map[string]func(context.Context, *ddauthn.Client, string) error{
			"Update": func(ctx context.Context, c *ddauthn.Client, id string) error {
				return ErrorOf(c.Update(ctx, id, Input{AttributeValue: "new"}))
			},
			"Delete": func(ctx context.Context, c *ddauthn.Client, id string) error { return c.Delete(ctx, id) },
		} {
			t.Run(name+"/"+operation, func(t *testing.T) {
				InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
					pool := newDeadPool(t, srv, tc.silent)
					opts := []ddauthn.Option{ddauthn.WithMaxRetries(1)}
					if tc.wrapped {
						opts = append(opts, pool.wrapped())
					}
					NoError(t, write(t.Context(), srv.Client(opts...), pool.mappingID))
					Equal(t, pool.deadUses.Load(), tc.deadUses)
					Equal(t, srv.Requests(), poolSize+1)
				})
			})
		}
	}
}

func TestADeadConnectionAllowsNoForbiddenRetry(t *testing.T) {
	InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
		pool := newDeadPool(t, srv, false)
		WantIs(t, ErrorOf(srv.Client(pool.wrapped()).Create(t.Context(), RoleInput)), ddauthn.ErrOutcomeUnknown)
		WantText(t, srv.Client(pool.wrapped(), ddauthn.WithMaxRetries(0)).Delete(t.Context(), pool.mappingID), "DeleteAuthNMapping")
		Equal(t, pool.deadUses.Load(), 2)

		// A failure on a new connection still uses up a retry.
		srv.Fail(make([]ddauthntest.Failure, 10)...)
		WantText(t, srv.Client(pool.wrapped()).Delete(t.Context(), pool.mappingID), "EOF")
		Equal(t, srv.Requests(), poolSize+3)
	})
}

// The client cannot tell a silent connection from a slow server, which has received the request.
func TestATimeoutOnAPooledConnectionCountsAsARetry(t *testing.T) {
	const limit = 400 * time.Millisecond
	for name, tc := range map[string]struct{ clientTimeout, headerTimeout, attempt time.Duration }{
		"Client.Timeout":        {clientTimeout: limit, attempt: limit},
		"ResponseHeaderTimeout": {headerTimeout: limit, attempt: limit},
		"stall":                 {attempt: 30 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
				pool := newDeadPool(t, srv, true)
				pool.ResponseHeaderTimeout = tc.headerTimeout
				wrapped := &http.Client{Transport: Step(pool.RoundTrip), Timeout: tc.clientTimeout}
				client, start := srv.Client(ddauthn.WithHTTPClient(wrapped), ddauthn.WithMaxRetries(1)), time.Now()
				WantText(t, ErrorOf(client.Update(t.Context(), pool.mappingID, RoleInput)), "UpdateAuthNMapping")
				Equal(t, pool.deadUses.Load(), 2)
				if pause := time.Since(start) - 2*tc.attempt; pause < 125*time.Millisecond || pause > 250*time.Millisecond {
					t.Errorf("the pause took %s, want 125 to 250 ms", pause)
				}
			})
		})
	}
}

// closeCounter counts how often the pool's idle connections are closed.
type closeCounter struct {
	*deadPool
	closes int
}

func (c *closeCounter) CloseIdleConnections() {
	c.closes++
	c.deadPool.CloseIdleConnections()
}

func TestIdleConnectionsAreClosedOnlyForARetry(t *testing.T) {
	for name, tc := range map[string]struct {
		operation string
		opt       ddauthn.Option
		closes    int
	}{
		"Create":               {operation: "CreateAuthNMapping"},
		"retries off":          {operation: "UpdateAuthNMapping", opt: ddauthn.WithMaxRetries(0)},
		"timeout in the pause": {operation: "UpdateAuthNMapping", opt: ddauthn.WithTimeout(time.Millisecond)},
		"retried":              {operation: "UpdateAuthNMapping", closes: 1},
	} {
		t.Run(name, func(t *testing.T) {
			InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
				shared := &closeCounter{deadPool: newDeadPool(t, srv, false)}
				client := srv.Client(ddauthn.WithHTTPClient(&http.Client{Transport: shared}), tc.opt)
				WantText(t, Calls[tc.operation](t.Context(), client), tc.operation)
				Equal(t, shared.closes, tc.closes)
				Equal(t, srv.Requests()-poolSize, tc.closes) // only the retry reaches the server
			})
		})
	}
}
