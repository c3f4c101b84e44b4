package integration

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math/rand/v2"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/ddauthn/ddauthn"
	"github.com/ddauthn/ddauthn/ddauthntest"
	. "github.com/ddauthn/ddauthn/internal/testkit"
)

var faults = []ddauthntest.Failure{
	{}, {AfterApply: true}, {CutBody: true},
	{Status: 502}, {Status: 503, AfterApply: true}, {Status: 408}, {Status: 408, AfterApply: true}, {Status: 200, Body: "<html>", AfterApply: true},
	{Status: 429, Header: http.Header{"Retry-After": {"2"}}},
}

// model compares the mappings that the fake holds with want, the mappings that the calls' results imply.
type model struct {
	*testing.T
	random   *rand.Rand
	srv      *ddauthntest.Server
	client   *ddauthn.Client
	targets  []Input
	want     map[string]Input
	outcomes map[string]int

	// What the fake held after the last call. Reading it is slow, so observe does that once a call.
	stored    map[string]Input
	storedIDs []string // in the order of creation
}

func TestRandomOperationsWithFaults(t *testing.T) {
	t.Parallel()
	outcomes := map[string]int{}
	for seed := range uint64(20) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			InBubble(t, func(t *testing.T, srv *ddauthntest.Server) {
				srv.SetShape(ddauthntest.Shape(seed % 2))
				srv.SetRateLimit(20, 10*time.Second)
				targets := []Input{{RoleID: srv.AddRole("a")}, {RoleID: srv.AddRole("b")}, {TeamID: srv.AddTeam("c", "c")}}
				m := &model{
					T: t, random: rand.New(rand.NewPCG(seed, 0)), srv: srv, client: srv.Client(),
					targets: targets, want: map[string]Input{}, outcomes: outcomes,
				}
				for n := 0; n < 150 && !t.Failed(); n++ {
					m.step(n)
				}
			})
		})
	}
	t.Log(outcomes)
	for _, path := range []string{
		"create ok", "create failed, applied", "create failed", "update ok", "update failed, applied", "update failed",
		"delete ok", "delete failed, applied", "list ok", "list failed", "get ok",
		"ensure found", "ensure created", "ensure created despite a fault", "ensure failed", "ensure failed, applied",
	} {
		if outcomes[path] == 0 {
			t.Errorf("no seed reached %q", path)
		}
	}
}

func pick[T any](r *rand.Rand, from []T) T { return from[r.IntN(len(from))] }

func (m *model) step(n int) {
	for range pick(m.random, []int{0, 0, 0, 0, 0, 0, 1, 1, 2, 5}) {
		m.srv.Fail(pick(m.random, faults))
	}
	in := pick(m.random, m.targets)
	in.AttributeKey, in.AttributeValue = "key", fmt.Sprint("value ", n)
	if len(m.want) == 0 {
		m.create(in)
	} else {
		id := pick(m.random, m.storedIDs)
		pick(m.random, []func(){
			func() { m.create(in) }, func() { m.create(in) }, func() { m.update(id, in) },
			func() { m.delete(id) }, func() { m.get(id) }, m.list,
			func() { m.ensure(in) }, func() { m.ensure(m.want[id]) },
		})()
	}
	Equal(m.T, m.stored, m.want)
}

func (m *model) create(in Input) {
	made, err := m.client.Create(m.Context(), in)
	m.observe()
	if err == nil {
		m.want[made.ID] = in
	}
	applied := false
	for id, stored := range m.stored {
		// One copy may exist, and only if the error said so. Any other stays out of want.
		if stored == in && errors.Is(err, ddauthn.ErrOutcomeUnknown) && !applied {
			m.want[id], applied = in, true
		}
	}
	m.count("create", err, applied)
}

// ensure repeats the call until it works, as a service would. No call may leave a second copy.
func (m *model) ensure(in Input) {
	// Faults that are queued beforehand would mostly hit the first list, so these wait for the create.
	var hitCreate bool
	client := m.srv.Client(ddauthn.WithHTTPClient(&http.Client{Transport: Step(func(req *http.Request) (*http.Response, error) {
		if req.Method == http.MethodPost && m.random.IntN(2) == 0 {
			hitCreate = true
			m.srv.Fail(pick(m.random, faults), pick(m.random, faults))
		}
		return m.srv.HTTPClient().Transport.RoundTrip(req)
	})}))
	asked := in
	asked.RoleID, asked.TeamID = strings.ToUpper(in.RoleID), strings.ToUpper(in.TeamID)
	for range 20 {
		before := m.copies(in)
		got, created, err := client.Ensure(m.Context(), asked)
		m.observe()
		after := m.copies(in)
		applied := len(after) > len(before)
		if len(after) > 1 || applied && err != nil && !errors.Is(err, ddauthn.ErrOutcomeUnknown) {
			m.Fatalf("Ensure left %d copies; error = %v", len(after), err)
		}
		if err != nil {
			m.count("ensure", err, applied)
			continue
		}
		Equal(m.T, after, []string{got.ID})
		if created != applied {
			m.Errorf("Ensure returned created = %t, but the copies went from %v to %v", created, before, after)
		}
		m.want[got.ID] = in
		switch {
		case created && hitCreate:
			m.outcomes["ensure created despite a fault"]++
		case created:
			m.outcomes["ensure created"]++
		default:
			m.outcomes["ensure found"]++
		}
		return
	}
	m.Fatal("Ensure never worked")
}

func (m *model) copies(in Input) (ids []string) {
	for id, stored := range m.stored {
		if stored == in {
			ids = append(ids, id)
		}
	}
	return ids
}

func (m *model) update(id string, in Input) {
	_, err := m.client.Update(m.Context(), id, in)
	m.observe()
	applied := m.stored[id] == in
	if err == nil || applied {
		m.want[id] = in
	}
	m.count("update", err, applied)
}

func (m *model) delete(id string) {
	err := m.client.Delete(m.Context(), id)
	m.observe()
	if errors.Is(err, ddauthn.ErrNotFound) {
		WantIs(m.T, err, io.ErrUnexpectedEOF) // the last attempt's 404 was cut short, so it confirmed nothing
	}
	_, remains := m.stored[id]
	if err == nil || !remains {
		delete(m.want, id)
	}
	m.count("delete", err, !remains)
}

func (m *model) get(id string) {
	got, err := m.client.Get(m.Context(), id)
	m.observe()
	if err == nil {
		Equal(m.T, inputOf(got), m.want[id])
	}
	m.count("get", err, false)
}

func (m *model) list() {
	all, err := Collect(m.Context(), m.client, ddauthn.ListOptions{PageSize: 1 + m.random.IntN(8)})
	m.observe()
	var ids []string
	for _, got := range all {
		ids = append(ids, got.ID)
		Equal(m.T, inputOf(got), m.want[got.ID])
	}
	if slices.Sort(ids); err == nil {
		Equal(m.T, ids, slices.Sorted(maps.Keys(m.want)))
	}
	m.count("list", err, false)
}

func (m *model) count(operation string, err error, applied bool) {
	switch {
	case err == nil:
		m.outcomes[operation+" ok"]++
	case applied:
		m.outcomes[operation+" failed, applied"]++
	default:
		m.outcomes[operation+" failed"]++
	}
}

func (m *model) observe() {
	m.stored, m.storedIDs = map[string]Input{}, nil
	for _, stored := range m.srv.Mappings() {
		m.stored[stored.ID], m.storedIDs = inputOf(&stored), append(m.storedIDs, stored.ID)
	}
}

func inputOf(m *ddauthn.Mapping) Input {
	in := Input{AttributeKey: m.AttributeKey, AttributeValue: m.AttributeValue}
	if m.Role != nil {
		in.RoleID = m.Role.ID
	}
	if m.Team != nil {
		in.TeamID = m.Team.ID
	}
	return in
}
