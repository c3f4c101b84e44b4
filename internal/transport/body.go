package transport

import (
	"bytes"
	"compress/flate"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"net/http"

	"github.com/ddauthn/ddauthn/internal/jsonapi"
)

var errTooLong = fmt.Errorf("%w: over %d MiB", jsonapi.ErrTooLarge, jsonapi.MaxBytes>>20)

// readBody calls progress whenever bytes arrive. If the body is cut short, it returns the part that came.
func readBody(resp *http.Response, progress func()) ([]byte, error) {
	if resp.ContentLength > jsonapi.MaxBytes {
		return nil, errTooLong
	}
	// Reserving room saves a tenth of a Get. The cap is there because Content-Length may be false.
	const maxReserved = 1 << 20
	buffer := bytes.NewBuffer(make([]byte, 0, min(max(resp.ContentLength, 0), maxReserved)+bytes.MinRead))
	_, err := buffer.ReadFrom(io.LimitReader(progressReader{resp.Body, progress}, jsonapi.MaxBytes+1))
	body := buffer.Bytes()
	switch {
	case err != nil:
		return body, err
	case len(body) > jsonapi.MaxBytes:
		return nil, errTooLong
	case endsWithConnection(resp) && jsonapi.CutShort(body):
		return body, io.ErrUnexpectedEOF
	}
	return body, nil
}

// endsWithConnection reports whether the body has neither a length nor chunks. net/http cannot tell
// when such a body is cut short, so only its JSON can show that.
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
