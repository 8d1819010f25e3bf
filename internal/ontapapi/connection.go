package ontapapi

import "github.com/snapsdk/snapsdk/internal/rest"

// Connection is embedded in jobs.Service. It lets package ontap hand that its
// client, although neither package exports anything for the purpose.
type Connection struct{ client *rest.Client }

func (c *Connection) state() *Connection { return c }

type connected interface{ state() *Connection }

// Connect gives service its client, and returns it.
func Connect[S connected](service S, client *rest.Client) S {
	service.state().client = client
	return service
}

// ClientOf returns the client that [Connect] gave to service.
func ClientOf(service connected) *rest.Client { return service.state().client }
