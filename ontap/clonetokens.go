package ontap

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/snapsdk/snapsdk/internal/ontapapi"
	"github.com/snapsdk/snapsdk/internal/rest"
	"github.com/snapsdk/snapsdk/paging"
)

// CloneTokenService manages clone tokens (ONTAP 9.10). A token reserves part of a
// node's capacity for splitting file clones (see [SplitLoadService]), for the
// clones that give it as their TokenUUID. See [NetApp's reference].
//
// [NetApp's reference]: https://docs.netapp.com/us-en/ontap-restapi/get-storage-file-clone-tokens.html
type CloneTokenService struct{ service }

// CloneTokenCreate is a token to create.
type CloneTokenCreate struct {
	// ReserveSize is the bytes to reserve. ONTAP reserves at least 4 KiB.
	ReserveSize int64
	// Lifetime is how long the token lasts, rounded up to whole seconds. Zero means 60 s.
	Lifetime time.Duration
}

// List lists the tokens of every node.
func (s *CloneTokenService) List(params *ListCloneTokensParams) *paging.Pager[CloneToken] {
	return list[CloneToken](s.service, listCloneTokens(rest.Params(params)))
}

// Get reads a token. It returns ErrNotFound if the token has expired.
func (s *CloneTokenService) Get(ctx context.Context, nodeUUID, uuid string, fields ...string) (CloneToken, error) {
	return rest.Get[CloneToken](ctx, s.api, getCloneToken(nodeUUID, uuid, getCloneTokenParams{Fields: fields}))
}

// Create reserves part of a node's capacity for splitting file clones, and returns
// the token for it. A token has no name, so after ErrOutcomeUnknown make another
// and let the first expire.
func (s *CloneTokenService) Create(ctx context.Context, nodeUUID string, in CloneTokenCreate) (CloneToken, error) {
	call := withRecords(createCloneToken(cloneTokenRequest{Node: Ref{UUID: nodeUUID}, ReserveSize: in.ReserveSize, ExpiryTime: lifetimeOf(in.Lifetime)}))
	call.Refuse(ontapapi.CheckID("the node's UUID", nodeUUID))
	if in.ReserveSize < 1 {
		call.Refuse(fmt.Errorf("ReserveSize is %d; set it to the bytes to reserve", in.ReserveSize))
	}
	if in.Lifetime < 0 {
		call.Refuse(fmt.Errorf("the lifetime is %v; make it positive, or zero for the default", in.Lifetime))
	}
	r, err := s.apply(ctx, call)
	if err != nil {
		return CloneToken{}, err
	}
	if token, ok := echoed[CloneToken](r); ok && token.UUID != "" {
		return token, nil
	}
	uuid := r.newID(nodeUUID)
	if uuid == "" && r.unproven {
		return CloneToken{}, r.unknownOutcome(nil)
	}
	if uuid == "" {
		return CloneToken{}, rest.Unknown(call.Op, "ONTAP reported success", errors.New("the reply names no token"))
	}
	return readBack(ctx, r, uuid, func() (CloneToken, error) { return s.Get(ctx, nodeUUID, uuid) })
}

// Extend gives a token a new lifetime, rounded up to whole seconds.
func (s *CloneTokenService) Extend(ctx context.Context, nodeUUID, uuid string, lifetime time.Duration) error {
	call := updateCloneToken(nodeUUID, uuid, cloneTokenUpdate{ExpiryTime: lifetimeOf(lifetime)})
	if lifetime <= 0 {
		call.Refuse(fmt.Errorf("the lifetime is %v; make it positive, or Delete the token", lifetime))
	}
	start := time.Now()
	return s.changeOr(ctx, call, func() (bool, error) {
		token, err := s.Get(ctx, nodeUUID, uuid)
		// The limit may have been the same before, so the time left must show a fresh start.
		return token.ExpiryTime.Limit == lifetimeOf(lifetime).Limit && token.ExpiryTime.Left >= lifetime-time.Since(start)-time.Second, err
	})
}

// Delete releases a token.
func (s *CloneTokenService) Delete(ctx context.Context, nodeUUID, uuid string) error {
	return s.changeOr(ctx, deleteCloneToken(nodeUUID, uuid), func() (bool, error) {
		_, err := s.Get(ctx, nodeUUID, uuid)
		return gone(err)
	})
}

func lifetimeOf(d time.Duration) cloneTokenLifetime {
	return cloneTokenLifetime{Limit: max(d, d+time.Second-1).Truncate(time.Second)} // max guards against overflow
}
