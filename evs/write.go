package evs

import (
	"context"
	"errors"
	"net/http"
	"strings"

	"github.com/snapsdk/snapsdk"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/internal/wait"
)

// start sends a write whose outcome a later wait finds out. Its 202 carries
// nothing that is needed, so one that breaks off is no failure.
func (s service) start(ctx context.Context, call rest.Call) error {
	_, err := s.api.Do(ctx, call, rest.IntoOptional(new(rollbackEnvelope))) // no other has a body
	if isMalformed202(err) && rest.Transient(err) {
		return nil
	}
	return err
}

// startDelete is start for a deletion, of which Ensure must learn.
func (s service) startDelete(ctx context.Context, call rest.Call, id string) error {
	err := s.start(ctx, call)
	if err == nil {
		s.ledger.deleting(id)
	}
	return err
}

// isMalformed202 reports whether the write itself got a 202 whose body is not the
// service's. That is no acceptance, but a wait can still find out what happened.
func isMalformed202(err error) bool {
	e, ok := errors.AsType[*snapsdk.Error](err)
	return ok && e.StatusCode == http.StatusAccepted && e.Is(snapsdk.ErrOutcomeUnknown)
}

// send sends a write that the service carries out before it answers, and returns
// the reply's body. That is nil after a 202, which proves nothing whatever it echoes.
func send[T any](ctx context.Context, api *rest.Client, call rest.Call) (*T, error) {
	var body T
	reply, err := api.Do(ctx, call, rest.IntoOptional(&body))
	switch {
	case isMalformed202(err), err == nil && reply.Status == http.StatusAccepted:
		return nil, nil //nolint:nilnil // No failure, and no evidence.
	case err != nil:
		return nil, err
	}
	return &body, nil
}

// confirm reads until the result of a write shows, when its reply did not show it.
func confirm[T any](ctx context.Context, op, id string, read func(context.Context, string) (T, error), shows func(T) bool) (T, error) {
	var result T
	w := newWatch(ctx, op, id)
	err := w.run(ctx, func() (bool, error) {
		switch latest, err := read(ctx, id); {
		case err != nil:
			return false, err
		case shows(latest):
			result = latest
			return true, nil
		case w.waited(wait.Lag):
			return w.end(snapsdk.ErrOutcomeUnknown, "the change was taken, but neither the reply nor a read shows it")
		}
		return false, nil
	})
	return result, err
}

// notSent restates the error of a read that op needs before it can write.
func notSent(op, why string, err error) *snapsdk.Error {
	e := rest.Restate(op, err)
	e.Message = strings.TrimSuffix("not sent, as "+why+": "+e.Message, ": ")
	return e
}
