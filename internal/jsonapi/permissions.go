package jsonapi

import "sync"

// readPermissionIDs reads permissions.data[].id from a role's relationships. They make up most of a reply.
func (r *reader) readPermissionIDs() ([]string, error) {
	ids := packedStringsPool.Get().(*packedStrings)
	defer ids.release()

	names := []string{"id", "type"}
	readMember := func(i int) error {
		text, err := r.text()
		if names[i] == "id" && len(text) > 0 {
			ids.add(text)
		}
		return err
	}
	err := r.object([]string{"permissions"}, func(int) error {
		return r.object([]string{"data"}, func(int) error {
			return r.array(maxPermissions, func(int) error { return r.object(names, readMember) })
		})
	})
	return ids.strings(), err
}

// packedStrings builds many strings with one allocation for all their bytes.
// Together with its pool, that saves nearly a tenth of a Get or a List.
type packedStrings struct {
	text []byte
	ends []int // where each string ends in text
}

var packedStringsPool = sync.Pool{New: func() any { return new(packedStrings) }}

func (p *packedStrings) add(text []byte) {
	p.text = append(p.text, text...)
	p.ends = append(p.ends, len(p.text))
}

func (p *packedStrings) strings() []string {
	if len(p.ends) == 0 {
		return nil
	}
	all, texts, start := string(p.text), make([]string, len(p.ends)), 0
	for i, end := range p.ends {
		texts[i], start = all[start:end], end
	}
	return texts
}

// release returns p to the pool, unless an unusually large reply has made it too big to keep.
func (p *packedStrings) release() {
	const maxPooled = 1 << 20
	if cap(p.text) <= maxPooled {
		p.text, p.ends = p.text[:0], p.ends[:0]
		packedStringsPool.Put(p)
	}
}
