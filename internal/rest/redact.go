package rest

import "github.com/snapsdk/snapsdk/internal/report"

// Redact replaces each of the client's secrets in s.
func (c *Client) Redact(s string) string { return c.secrets.Redact(s) }

// Scrub makes a server's words fit for an error: short, printable, and free of the client's secrets.
func (c *Client) Scrub(s string) string { return report.Clip(c.Redact(s)) }

// scrubbed is Scrub for an error from elsewhere, whose kinds are not this request's either.
func (c *Client) scrubbed(err error) error { return reworded{c.Scrub(err.Error()), kindless{err}} }
