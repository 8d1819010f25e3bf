package interop

import (
	"net/http"
	"testing"
	"time"

	"go.opentelemetry.io/contrib/instrumentation/net/http/otelhttp"
	sdktrace "go.opentelemetry.io/otel/sdk/trace"
	"go.opentelemetry.io/otel/sdk/trace/tracetest"
	"go.opentelemetry.io/otel/trace"

	"github.com/snapsdk/snapsdk"
	. "github.com/snapsdk/snapsdk/internal/test/testkit"
	"github.com/snapsdk/snapsdk/ontap"
	"github.com/snapsdk/snapsdk/ontap/ontaptest"
	"github.com/snapsdk/snapsdk/snaptest"
)

func traced(options snapsdk.Options, provider trace.TracerProvider) snapsdk.Options {
	base := &http.Transport{
		Proxy:               http.ProxyFromEnvironment,
		TLSClientConfig:     options.TLS,
		MaxIdleConnsPerHost: 16,
		IdleConnTimeout:     4 * time.Second, // ONTAP hangs up after 5
	}
	options.TLS = nil // it now lives in base
	options.HTTPClient = &http.Client{Transport: otelhttp.NewTransport(base,
		otelhttp.WithTracerProvider(provider),
		otelhttp.WithSpanNameFormatter(func(_ string, r *http.Request) string {
			return snapsdk.Operation(r.Context())
		}),
	)}
	return options
}

func TestOpenTelemetryRecipe(t *testing.T) {
	srv, recorder := ontaptest.Start(t, ontaptest.Options{}), tracetest.NewSpanRecorder()
	srv.Inject(snaptest.Fault{Op: "ListSnapshots", Kind: snaptest.BadGateway})
	provider, cfg := sdktrace.NewTracerProvider(sdktrace.WithSpanProcessor(recorder)), srv.Config()
	cfg.Options = traced(cfg.Options, provider)

	ctx, backup := provider.Tracer("test").Start(t.Context(), "backup")
	Must(Must(ontap.New(cfg)).Snapshots.Create(ctx, srv.AddVolume("svm1", "db").UUID, ontap.SnapshotCreate{Name: "s"}))
	Equal(t, Each(recorder.Ended(), func(s sdktrace.ReadOnlySpan) string {
		Equal(t, s.Parent().SpanID(), backup.SpanContext().SpanID())
		return s.Name()
	}), []string{"CreateSnapshot", "ListSnapshots", "ListSnapshots"})
}
