package integration

import (
	"context"
	"errors"
	"flag"
	"io"
	"net"
	"net/http"
	"net/http/httptest"
	"net/url"
	"reflect"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"go.uber.org/goleak"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

var loadCalls = flag.Int("load", 1000, "how many Gets the load tests make")

const callers = 64

// load is a fake Datadog on loopback, with counters.
type load struct {
	fake                                     *ddauthntest.Server
	connections, requests, throttled, faults atomic.Int64
}

// run makes the Gets, with a fault for one request in faultEvery, and returns how many failed.
func (l *load) run(t *testing.T, faultEvery int64) int64 {
	defer goleak.VerifyNone(t, goleak.IgnoreCurrent())
	srv := httptest.NewUnstartedServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if n := l.requests.Add(1); faultEvery > 0 && n%faultEvery == 0 {
			kinds := []ddauthntest.Failure{{Status: 502}, {}, {CutBody: true}}
			l.fake.Fail(kinds[l.faults.Add(1)%3])
		}
		l.fake.ServeHTTP(statusCounter{w, &l.throttled}, r)
	}))
	srv.Config.ConnContext = func(ctx context.Context, _ net.Conn) context.Context { l.connections.Add(1); return ctx }
	srv.Start()
	defer srv.Close()

	Fill(l.fake, 25)
	want := l.fake.Mappings()
	client := l.fake.Client(ddauthn.WithBaseURL(srv.URL))
	ctx, cancel := context.WithTimeout(t.Context(), 3*time.Minute)
	defer cancel()
	var next, failed atomic.Int64
	var group sync.WaitGroup
	for range callers {
		group.Go(func() {
			for n := int(next.Add(1)); n <= *loadCalls; n = int(next.Add(1)) {
				m := &want[n%len(want)]
				got, err := client.Get(ctx, m.ID)
				if err != nil {
					failed.Add(1)
				}
				typed := errors.As(err, new(*ddauthn.APIError)) || errors.As(err, new(*url.Error)) || errors.Is(err, io.ErrUnexpectedEOF)
				if err == nil && !reflect.DeepEqual(got, m) || err != nil && (!typed || got != nil) {
					t.Errorf("Get(%s) = %+v, %v", m.ID, got, err)
				}
			}
		})
	}
	group.Wait()
	t.Logf("%d calls, %d failed; %d requests, %d faults, %d drew a 429; %d connections",
		*loadCalls, failed.Load(), l.requests.Load(), l.faults.Load(), l.throttled.Load(), l.connections.Load())
	return failed.Load()
}

type statusCounter struct {
	http.ResponseWriter
	throttled *atomic.Int64
}

func (w statusCounter) WriteHeader(status int) {
	if status == http.StatusTooManyRequests {
		w.throttled.Add(1)
	}
	w.ResponseWriter.WriteHeader(status)
}

func (w statusCounter) Unwrap() http.ResponseWriter { return w.ResponseWriter }

func TestLoadWithFaults(t *testing.T) {
	l := load{fake: NewFake(t)}
	l.fake.SetRateLimit(400, time.Second)
	if failed := l.run(t, 20); failed*1000 > int64(*loadCalls) {
		t.Errorf("%d calls failed, over 0.1%%", failed)
	}
	if l.throttled.Load()*10 >= l.requests.Load() {
		t.Error("10% of the requests or more drew a 429")
	}
}

func TestLoadReusesConnections(t *testing.T) {
	l := load{fake: NewFake(t)}
	Equal(t, l.run(t, 0), 0)
	Equal(t, l.requests.Load(), int64(*loadCalls))
	// A caller can start a dial and then take a connection that came free, so there may be spares.
	if l.connections.Load() > 3*callers {
		t.Errorf("%d connections for %d callers", l.connections.Load(), callers)
	}
}
