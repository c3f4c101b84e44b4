package jsonapi

import (
	"fmt"
	"reflect"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// maps has the kinds of map that a spec can gain.
type maps struct {
	Times map[string]time.Time `json:"times"`
	Lists map[string][]string  `json:"lists"`
	Free  map[string]any       `json:"free"`
}

func readMaps(body string) (got maps, err error) {
	err = newReader([]byte(body), hideNothing).decode(reflect.ValueOf(&got).Elem())
	return got, err
}

func entries(n int) string {
	members := make([]string, n)
	for i := range members {
		members[i] = fmt.Sprintf(`"k%d":null`, i)
	}
	return "{" + strings.Join(members, ",") + "}"
}

func TestMapValuesReadLikeAttributes(t *testing.T) {
	got, err := readMaps(`{
		"times": {"empty": "", "null": null, "zoned": "2025-01-02T05:00:00+02:00", "spaced": "2025-01-02 03:00:00"},
		"lists": {"\u0061": ["b"]},
		"free": {"text": "a", "nested": {"list": [1.5, true, null]}}}`)
	at := time.Date(2025, 1, 2, 3, 0, 0, 0, time.UTC)
	want := maps{
		Times: map[string]time.Time{"empty": {}, "null": {}, "zoned": at, "spaced": at},
		Lists: map[string][]string{"a": {"b"}},
		Free:  map[string]any{"text": "a", "nested": map[string]any{"list": []any{1.5, true, nil}}},
	}
	if err != nil || !reflect.DeepEqual(got, want) { // unlike cmp, it compares the zones too
		t.Errorf("error = %v\n got %v\nwant %v", err, got, want)
	}
}

func TestMapsHaveTheRulesAndLimitsOfAttributes(t *testing.T) {
	for _, tc := range []struct{ body, want string }{
		{`{"times":` + entries(1000) + `}`, "<nil>"},
		{`{"times":` + entries(1001) + `}`, "/times/k1000: the reply is too large: over 1000 items"},
		{`{"lists":{"a":` + list(`""`, 1000) + `}}`, "<nil>"},
		{`{"lists":{"a":` + list(`""`, 1001) + `}}`, "/lists/a: the reply is too large: over 1000 items"},
		{`{"free":{"a":{"b":` + list("0", 1001) + `}}}`, "/free/a/b: the reply is too large: over 1000 items"},
		{`{"times":{"a":"soon"}}`, `/times/a: "soon" is not a time`},
		{`{"times":[]}`, "/times: found array, want object"},
		{`{"lists":{"a":null,"a":[]}}`, "/lists/a: the name is used twice"},
		{`{"free":{"a":"\ud83d"}}`, "/free/a: half of a surrogate pair"},
		{`{"free":{"a":"\ud83ddc00"}}`, "/free/a: half of a surrogate pair"},
		{`{"free":{"\ud83d":1}}`, "/free/\ufffd: half of a surrogate pair"},
	} {
		_, err := readMaps(tc.body)
		if diff := cmp.Diff(tc.want, fmt.Sprint(err)); diff != "" {
			t.Errorf("%.40s (-want +got):\n%s", tc.body, diff)
		}
	}
}
