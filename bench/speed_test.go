package bench

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"runtime"
	"testing"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/gen"
)

var roleMappings = ddauthn.ListOptions{ResourceType: gen.ResourceTypeRole}

func BenchmarkGet(b *testing.B) {
	for _, permissions := range []int{53, 222} {
		b.Run(fmt.Sprintf("permissions=%d", permissions), func(b *testing.B) {
			o := newOrganisation(b, 1, 1, permissions)
			benchmarkGets(b, o, o.inMemory(b))
		})
	}
}

func BenchmarkGetOverLoopbackTLS(b *testing.B) {
	o := newOrganisation(b, 1, 1, 53)
	srv := httptest.NewTLSServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) { o.reply(r).Answer(w) }))
	defer srv.Close()
	benchmarkGets(b, o, newPeers(b, srv.URL, srv.Client(), ""))
}

// With 100 roles no two mappings of a page share one. A real organisation has about five.
func BenchmarkList(b *testing.B) {
	for _, roles := range []int{100, 5} {
		b.Run(fmt.Sprintf("roles=%d", roles), func(b *testing.B) {
			o := newOrganisation(b, 1000, roles, 53)
			p := o.inMemory(b)
			b.Run("client=sdk", func(b *testing.B) { repeat(b, o.mappings, func() (int, error) { return sdkList(p) }) })
			b.Run("client=ddauthn", func(b *testing.B) { repeat(b, o.mappings, func() (int, error) { return list(b, p, func() {}) }) })
		})
	}
}

// BenchmarkScale compares each size with ten times that size.
func BenchmarkScale(b *testing.B) {
	for _, times := range []int{1, 10} {
		b.Run(fmt.Sprintf("222_permissions/times=%d", times), func(b *testing.B) {
			o := newOrganisation(b, 1, 1, 222*times)
			p := o.inMemory(b)
			repeat(b, o.permissions, func() (int, error) { return get(b, p) })
		})
		b.Run(fmt.Sprintf("1000_mappings/times=%d", times), func(b *testing.B) {
			o := newOrganisation(b, 1000*times, 100, 53)
			p := o.inMemory(b)
			repeat(b, o.mappings, func() (int, error) { return list(b, p, func() {}) })
		})
	}
}

// BenchmarkLiveMemory reports what a List holds when it yields the first mapping of its last page.
func BenchmarkLiveMemory(b *testing.B) {
	for _, mappings := range []int{100, 1000, 10000} {
		b.Run(fmt.Sprintf("mappings=%d", mappings), func(b *testing.B) {
			p := newOrganisation(b, mappings, 100, 53).inMemory(b)
			var held int64
			repeat(b, mappings, func() (int, error) {
				before, n := liveHeap(), 0
				return list(b, p, func() {
					if n++; n == mappings-99 {
						held = liveHeap() - before
					}
				})
			})
			b.ReportMetric(float64(held), "live-B")
		})
	}
}

func liveHeap() int64 {
	runtime.GC()
	runtime.GC() // the second empties the pools
	var stats runtime.MemStats
	runtime.ReadMemStats(&stats)
	return int64(stats.HeapAlloc)
}

func benchmarkGets(b *testing.B, o *organisation, p peers) {
	b.Run("client=sdk", func(b *testing.B) { repeat(b, o.permissions, func() (int, error) { return sdkGet(p) }) })
	b.Run("client=ddauthn", func(b *testing.B) { repeat(b, o.permissions, func() (int, error) { return get(b, p) }) })
}

// repeat times call, which must count want items: a client that reads less does not win.
func repeat(b *testing.B, want int, call func() (int, error)) {
	check := func() {
		if got, err := call(); got != want || err != nil {
			b.Fatalf("read %d items, want %d; error: %v", got, want, err)
		}
	}
	check() // so that the server renders its replies before the clock starts
	b.ReportAllocs()
	for b.Loop() {
		check()
	}
}

func get(b *testing.B, p peers) (permissions int, err error) {
	m, err := p.ours.Get(b.Context(), firstMapping)
	if err != nil {
		return 0, err
	}
	return len(m.Role.PermissionIDs), nil
}

func sdkGet(p peers) (permissions int, err error) {
	doc, err := p.sdkGet(firstMapping)
	if err != nil {
		return 0, err
	}
	return len(doc.Included[0].Role.Relationships.Permissions.Data), nil
}

func list(b *testing.B, p peers, each func()) (mappings int, err error) {
	for _, err := range p.ours.List(b.Context(), roleMappings) {
		if err != nil {
			return 0, err
		}
		each()
		mappings++
	}
	return mappings, nil
}

// sdkList does not join the roles in, which List does.
func sdkList(p peers) (mappings int, err error) {
	for number := int64(0); ; number++ {
		page, err := p.sdkPage(roleMappings, number)
		mappings += len(page.Data)
		if err != nil || len(page.Data) == 0 || int64(mappings) >= page.Meta.Page.GetTotalFilteredCount() {
			return mappings, err
		}
	}
}
