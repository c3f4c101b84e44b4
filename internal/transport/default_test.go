package transport

import (
	"bufio"
	"context"
	"crypto/tls"
	"crypto/x509"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/ddauthn/ddauthn/internal/specinfo"
)

// certificate is httptest's, which is valid on the fake clock too.
func certificate() tls.Certificate {
	srv := httptest.NewTLSServer(nil)
	defer srv.Close()
	return srv.TLS.Certificates[0]
}

// overPipes returns Default with in-memory connections. serve gets the far end of each, counted from 1.
func overPipes(t *testing.T, cert tls.Certificate, serve func(n int, conn net.Conn)) *http.Transport {
	transport := Default.Clone()
	transport.Proxy = nil
	transport.TLSClientConfig = &tls.Config{RootCAs: x509.NewCertPool()}
	transport.TLSClientConfig.RootCAs.AddCert(cert.Leaf)
	var dials atomic.Int32
	transport.DialContext = func(context.Context, string, string) (net.Conn, error) {
		near, far := net.Pipe()
		n := int(dials.Add(1))
		go func() {
			defer far.Close()
			serve(n, far)
		}()
		t.Cleanup(func() { far.Close() })
		return near, nil
	}
	return transport
}

// The parts of HTTP/2 that the tests need. net/http's server can neither refuse a stream nor ignore a ping.
const (
	frameData, frameHeaders, frameReset, frameSettings, frameGoAway = 0, 1, 3, 4, 7
	flagEndStream, flagEndHeaders                                   = 1, 4
	codeNone, codeProtocol, codeInternal, codeRefused               = 0, 1, 2, 7
)

func frame(kind, flags byte, stream uint32, payload ...byte) []byte {
	return append(binary.BigEndian.AppendUint32([]byte{0, 0, byte(len(payload)), kind, flags}, stream), payload...)
}

func status200(stream uint32) []byte {
	return frame(frameHeaders, flagEndStream|flagEndHeaders, stream, 0x88)
}

// serveHTTP2 answers each whole request with what answer returns, and sends nothing else.
func serveHTTP2(conn net.Conn, cert tls.Certificate, answer func(stream uint32) (frames []byte, hangUp bool)) {
	secure := tls.Server(conn, &tls.Config{Certificates: []tls.Certificate{cert}, NextProtos: []string{"h2"}, SessionTicketsDisabled: true})
	if _, err := io.CopyN(io.Discard, secure, int64(len("PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n"))); err != nil {
		return
	}
	settings := frame(frameSettings, 0, 0)
	for header := make([]byte, 9); ; {
		if _, err := io.ReadFull(secure, header); err != nil {
			return
		}
		_, _ = io.CopyN(io.Discard, secure, int64(binary.BigEndian.Uint32(header)>>8))
		if kind := header[3]; (kind == frameData || kind == frameHeaders) && header[4]&flagEndStream != 0 {
			frames, hangUp := answer(binary.BigEndian.Uint32(header[5:]))
			// A pipe has no buffer, so the reading must go on meanwhile.
			go func(frames []byte) {
				if _, _ = secure.Write(frames); hangUp {
					conn.Close()
				}
			}(append(settings, frames...))
			settings = nil
		}
	}
}

func TestASilentHTTP2ConnectionIsReplaced(t *testing.T) {
	cert := certificate()
	synctest.Test(t, func(t *testing.T) {
		sender := newSender(overPipes(t, cert, func(n int, conn net.Conn) {
			serveHTTP2(conn, cert, func(stream uint32) ([]byte, bool) {
				if n == 1 && stream > 1 {
					return nil, false
				}
				return status200(stream), false
			})
		}))
		for _, want := range []time.Duration{0, 25 * time.Second, 0} {
			start := time.Now()
			reply := send(t, sender, specinfo.GetAuthNMapping)
			if took := time.Since(start).Truncate(time.Second); reply.Err != nil || reply.Response.ProtoMajor != 2 || took != want {
				t.Fatalf("after %s, want %s: %v", took, want, reply.Err)
			}
		}
	})
}

func TestCreateIsSentAgainOnlyIfHTTP2SaysThatNothingHappened(t *testing.T) {
	cert := certificate()
	reset := func(code byte) []byte { return frame(frameReset, 0, 1, 0, 0, 0, code) }
	goAway := func(lastStream, code byte, debug string) []byte {
		return frame(frameGoAway, 0, 0, append([]byte{0, 0, 0, lastStream, 0, 0, 0, code}, debug...)...)
	}
	for name, tc := range map[string]struct {
		first          []byte
		hangUp, repeat bool
	}{
		"graceful GOAWAY":           {first: goAway(0, codeNone, ""), repeat: true},
		"REFUSED_STREAM":            {first: reset(codeRefused), repeat: true},
		"PROTOCOL_ERROR":            {first: reset(codeProtocol)},
		"INTERNAL_ERROR":            {first: reset(codeInternal)},
		"GOAWAY after the request":  {first: goAway(1, codeNone, ""), hangUp: true},
		"GOAWAY with the same text": {first: goAway(1, codeRefused, "graceful shutdown GOAWAY; REFUSED_STREAM"), hangUp: true},
	} {
		t.Run(name, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				var requests atomic.Int32
				reply := send(t, newSender(overPipes(t, cert, func(_ int, conn net.Conn) {
					serveHTTP2(conn, cert, func(stream uint32) ([]byte, bool) {
						if requests.Add(1) == 1 {
							return tc.first, tc.hangUp
						}
						return status200(stream), false
					})
				})), specinfo.CreateAuthNMapping)
				if (requests.Load() == 2) != tc.repeat || (reply.Err == nil) != tc.repeat || !reply.MayHaveApplied ||
					strings.Contains(fmt.Sprint(reply.Err), "GetBody") {
					t.Errorf("%d requests and the reply %+v; want a successful repeat: %t, MayHaveApplied, and no word of GetBody",
						requests.Load(), reply, tc.repeat)
				}
			})
		})
	}
}

func TestNetHTTPResendsARefusedStreamWithRetriesOff(t *testing.T) {
	cert := certificate()
	for _, tc := range []struct {
		op       *specinfo.Operation
		requests int32
	}{{specinfo.GetAuthNMapping, 2}, {specinfo.UpdateAuthNMapping, 2}, {specinfo.DeleteAuthNMapping, 2}, {specinfo.CreateAuthNMapping, 1}} {
		synctest.Test(t, func(t *testing.T) {
			var requests atomic.Int32
			sender := newSender(overPipes(t, cert, func(_ int, conn net.Conn) {
				serveHTTP2(conn, cert, func(stream uint32) ([]byte, bool) {
					if requests.Add(1) == 1 {
						return frame(frameReset, 0, stream, 0, 0, 0, codeRefused), false
					}
					return status200(stream), false
				})
			}))
			sender.MaxRetries = 0
			if reply := send(t, sender, tc.op); requests.Load() != tc.requests {
				t.Errorf("%s: %d requests, want %d; error = %v", tc.op.ID, requests.Load(), tc.requests, reply.Err)
			}
		})
	}
}

func TestAProxysTunnelCarriesTheRequest(t *testing.T) {
	cert := certificate()
	synctest.Test(t, func(t *testing.T) {
		transport := overPipes(t, cert, func(_ int, conn net.Conn) {
			if req, err := http.ReadRequest(bufio.NewReader(conn)); err == nil && req.Method == http.MethodConnect {
				fmt.Fprint(conn, "HTTP/1.1 200 Connection established\r\n\r\n")
				serveHTTP2(conn, cert, func(stream uint32) ([]byte, bool) { return status200(stream), false })
			}
		})
		transport.Proxy = http.ProxyURL(&url.URL{Scheme: "http", Host: "proxy.invalid"})
		if reply := send(t, newSender(transport), specinfo.GetAuthNMapping); reply.Err != nil || reply.Status() != 200 {
			t.Errorf("got the status %d and the error %v, want 200", reply.Status(), reply.Err)
		}
	})
}

func TestAProxysRefusal(t *testing.T) {
	cert := certificate()
	const password = "hunter2"
	for _, tc := range []struct {
		answer       string
		ownTransport bool
		tunnels      int32
	}{
		{"502 Bad Gateway", false, 4}, {"503 Try later", false, 4}, {"504", false, 4},
		{"403 Forbidden", false, 1}, {"407 Bad password " + password, false, 1}, {"429 Too Many Requests", false, 1},
		{"502 Bad Gateway", true, 4}, {"503 Service Unavailable", true, 4}, {"504 Gateway Time-out", true, 4},
		{"403 Forbidden", true, 1}, {"407 Proxy Authentication Required", true, 1},
	} {
		for _, op := range []*specinfo.Operation{specinfo.GetAuthNMapping, specinfo.CreateAuthNMapping} {
			synctest.Test(t, func(t *testing.T) {
				var tunnels atomic.Int32
				transport := overPipes(t, cert, func(_ int, conn net.Conn) {
					if req, err := http.ReadRequest(bufio.NewReader(conn)); err == nil && req.Method == http.MethodConnect {
						tunnels.Add(1)
						fmt.Fprintf(conn, "HTTP/1.1 %s\r\n\r\n", tc.answer)
					}
				})
				transport.Proxy = http.ProxyURL(&url.URL{Scheme: "http", User: url.UserPassword("me", password), Host: "proxy.invalid"})
				if tc.ownTransport {
					transport.OnProxyConnectResponse = nil
				}
				reply := send(t, newSender(transport), op)
				text := fmt.Sprint(reply.Err)
				if !strings.Contains(text, "the proxy answered "+tc.answer[:3]) || strings.Contains(text, password) ||
					tunnels.Load() != tc.tunnels || reply.MayHaveApplied || reply.Response != nil {
					t.Errorf("%s: %d tunnels and the reply %+v; want an unsent request and the proxy's status, for %+v", op.ID, tunnels.Load(), reply, tc)
				}
			})
		}
	}
}

func TestAPhraseAloneIsNoProxy(t *testing.T) {
	reply := send(t, newSender(roundTripper(func(*http.Request) (*http.Response, error) {
		return nil, fmt.Errorf("%s", http.StatusText(http.StatusBadGateway))
	})), specinfo.CreateAuthNMapping)
	if strings.Contains(reply.Err.Error(), "proxy") || !reply.MayHaveApplied {
		t.Errorf("reply %+v; want MayHaveApplied, and no word of a proxy", reply)
	}
}
