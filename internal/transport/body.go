package transport

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"io"
	"net/http"
	"sync"

	"github.com/go-json-experiment/json/jsontext"
)

const (
	maxBody       = 32 << 20
	maxPooledBody = 4 << 20 // a page of 100 roles with every permission is under 2 MiB
)

// ErrTooLarge reports a reply over the size limit.
var ErrTooLarge = errors.New("the reply is larger than 32 MiB")

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// Release gives up Body for reuse. It may be called twice.
func (o *Outcome) Release() {
	if o.Body != nil && o.Body.Cap() <= maxPooledBody {
		o.Body.Reset()
		buffers.Put(o.Body)
	}
	o.Body = nil
}

// readBody calls progress whenever bytes arrive. Beside an error it returns the part that came.
func readBody(resp *http.Response, progress func()) (*bytes.Buffer, error) {
	body := buffers.Get().(*bytes.Buffer)
	if resp.ContentLength > maxBody {
		return body, ErrTooLarge
	}
	if _, err := body.ReadFrom(io.LimitReader(progressReader{resp.Body, progress}, maxBody+1)); err != nil {
		return body, err
	}
	if body.Len() > maxBody {
		body.Reset()
		return body, ErrTooLarge
	}
	if endsWithConnection(resp) {
		if err := jsontext.NewDecoder(bytes.NewReader(body.Bytes())).SkipValue(); errors.Is(err, io.ErrUnexpectedEOF) {
			return body, io.ErrUnexpectedEOF
		}
	}
	return body, nil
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
