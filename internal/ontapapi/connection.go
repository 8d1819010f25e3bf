package ontapapi

import (
	"github.com/snapsdk/snapsdk/internal/batch"
	"github.com/snapsdk/snapsdk/internal/rest"
)

// Connection is embedded in jobs.Service. It lets package ontap hand that its
// client, although neither package exports anything for the purpose.
type Connection struct {
	client *rest.Client
	gate   *batch.Gate
}

func (c *Connection) state() *Connection { return c }

type connected interface{ state() *Connection }

// Connect gives service its client, and returns it.
func Connect[S connected](service S, client *rest.Client) S {
	service.state().client = client
	return service
}

// ClientOf returns the client that [Connect] gave to service.
func ClientOf(service connected) *rest.Client { return service.state().client }

// InBatch makes service that of one batch, and returns it.
func InBatch[S connected](service S, gate *batch.Gate) S {
	service.state().gate = gate
	return service
}

// GateOf returns the gate that [InBatch] gave to service, or nil.
func GateOf(service connected) *batch.Gate { return service.state().gate }
