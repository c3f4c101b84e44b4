package ddauthn

import (
	"reflect"
	"strings"
	"testing"

	"github.com/ddauthn/ddauthn/internal/fixture"
)

func FuzzDecodeReply(f *testing.F) {
	for _, seed := range []string{
		fixture.RoleUS1, fixture.TeamEU1, strings.ReplaceAll(fixture.TeamEU1, `"9007199254740993"`, "7"),
		`{"data":[{"id":"a","type":"authn_mappings"}],"included":[1],"meta":{"page":{"total_count":1}}}`, "", "<p>",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, body string) {
		if p, err := decodePage([]byte(body)); (p == nil) == (err == nil) {
			t.Fatalf("decodePage = %v, %v", p, err)
		}
		m, err := decodeMapping([]byte(body))
		if (m == nil) == (err == nil) || m != nil && m.ID == "" {
			t.Fatalf("decodeMapping = %v, %v", m, err)
		}
		// An item of no known shape forces the tolerant pass, which must agree with the quick one.
		const list = `"included": [`
		if err == nil && strings.Count(body, list+"\n    {") == 1 && strings.Count(body, list) == 1 {
			again, err := decodeMapping([]byte(strings.Replace(body, list, list+"0,", 1)))
			if err != nil || !reflect.DeepEqual(m, again) {
				t.Fatalf("quick: %+v\ntolerant: %+v, %v", m, again, err)
			}
		}
	})
}
