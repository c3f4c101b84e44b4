package transport

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"
	"sync"

	"github.com/ddauthn/ddauthn/internal/jsonapi"
)

const maxPooledBody = 4 << 20 // a page of 100 roles with every permission is under 2 MiB

var (
	buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

	errTooLong = fmt.Errorf("%w: over %d MiB", jsonapi.ErrTooLarge, jsonapi.MaxBytes>>20)
)

// Body is the content of Response, or the part of it that came. It is valid until Release.
func (r *Reply) Body() []byte { return r.body.Bytes() }

// Release gives up the body for reuse.
func (r *Reply) Release() {
	if r.body.Cap() <= maxPooledBody {
		r.body.Reset()
		buffers.Put(r.body)
	}
	r.body = nil
}

// readBody calls progress whenever bytes arrive.
func readBody(body *bytes.Buffer, resp *http.Response, progress func()) error {
	if resp.ContentLength > jsonapi.MaxBytes {
		return errTooLong
	}
	_, err := body.ReadFrom(io.LimitReader(progressReader{resp.Body, progress}, jsonapi.MaxBytes+1))
	switch {
	case err != nil:
		return err
	case body.Len() > jsonapi.MaxBytes:
		body.Reset()
		return errTooLong
	case endsWithConnection(resp) && jsonapi.CutShort(body.Bytes()):
		return io.ErrUnexpectedEOF
	}
	return nil
}

// endsWithConnection reports a reply without framing, where only the JSON can show a cut.
func endsWithConnection(resp *http.Response) bool {
	return resp.Close && resp.ContentLength < 0 && len(resp.TransferEncoding) == 0
}

func isCorrupt(err error) bool {
	return errors.Is(err, gzip.ErrHeader) || errors.Is(err, gzip.ErrChecksum) ||
		errors.As(err, new(flate.CorruptInputError))
}

type progressReader struct {
	io.Reader
	progress func()
}

func (r progressReader) Read(p []byte) (int, error) {
	n, err := r.Reader.Read(p)
	if n > 0 {
		r.progress()
	}
	return n, err
}
