package evs

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// start sends a write whose outcome a later wait establishes. The body of its
// 202 does not matter, so one that is cut off or not JSON is no failure.
func (s service) start(ctx context.Context, call rest.Call) error {
	_, err := s.api.Do(ctx, call, nil)
	if e, ok := errors.AsType[*snapsdk.Error](err); ok && e.StatusCode == http.StatusAccepted {
		return nil
	}
	return err
}

// notSent restates the error of a read that op needs before it can write.
func notSent(op, why string, err error) *snapsdk.Error {
	e := rest.Restate(op, err)
	e.Message = strings.TrimSuffix("not sent, as "+why+": "+e.Message, ": ")
	return e
}
