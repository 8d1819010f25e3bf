package csicontroller

import (
	"context"
	"errors"

	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/snapsdk/snapsdk"
)

// codeOf maps the SDK's error kinds to gRPC codes. After most codes, Kubernetes assumes
// that nothing was created. After UNAVAILABLE it repeats the call, so that is the
// code for an unknown outcome, and for an error that has no kind.
func codeOf(err error) codes.Code {
	switch is := func(kind error) bool { return errors.Is(err, kind) }; {
	case is(snapsdk.ErrOutcomeUnknown), is(snapsdk.ErrThrottled):
		return codes.Unavailable
	case is(snapsdk.ErrInvalid):
		return codes.InvalidArgument
	case is(snapsdk.ErrNotFound):
		return codes.NotFound
	case is(snapsdk.ErrExists): // another call has just created it, and a retry will find it
		return codes.Aborted
	case is(snapsdk.ErrInUse), is(snapsdk.ErrWrongState), is(snapsdk.ErrUnsupported):
		return codes.FailedPrecondition
	case is(snapsdk.ErrLimit):
		return codes.ResourceExhausted
	case is(snapsdk.ErrUnauthorized):
		return codes.Unauthenticated
	case is(snapsdk.ErrForbidden):
		return codes.PermissionDenied
	case is(snapsdk.ErrFailed), is(snapsdk.ErrAmbiguous): // after the others, as a failed job also has its cause's kind
		return codes.Internal
	}
	return codes.Unavailable
}

// translateErrors gives a code to each error that has none yet.
func translateErrors(ctx context.Context, req any, _ *grpc.UnaryServerInfo, handle grpc.UnaryHandler) (any, error) {
	reply, err := handle(ctx, req)
	if _, coded := status.FromError(err); !coded {
		return nil, status.Error(codeOf(err), err.Error())
	}
	return reply, err
}

func missing(fields string) error {
	return status.Errorf(codes.InvalidArgument, "the request needs %s", fields)
}

func ignoreNotFound(err error) error {
	if errors.Is(err, snapsdk.ErrNotFound) {
		return nil
	}
	return err
}
