using CatEngine.Sessions;
using Microsoft.Extensions.Configuration;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace CatEngine.Server.Hosting;

/// <summary>Metrics and traces over OTLP, each only where it has an endpoint to go to.</summary>
internal static class Telemetry
{
    public static void AddTelemetry(this WebApplicationBuilder builder, IReadOnlyDictionary<string, string?> settings)
    {
        if (HasEndpoint("METRICS") || HasEndpoint("TRACES"))
        {
            builder.Configuration.AddInMemoryCollection(settings);
            Add(
                builder.Services,
                settings.GetValueOrDefault("OTEL_SERVICE_NAME") ?? "catengine",
                HasEndpoint("METRICS"),
                HasEndpoint("TRACES")
            );
        }

        bool HasEndpoint(string signal) =>
            !string.IsNullOrEmpty(
                settings.GetValueOrDefault($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT")
                    ?? settings.GetValueOrDefault("OTEL_EXPORTER_OTLP_ENDPOINT")
            );
    }

    private static void Add(IServiceCollection services, string name, bool hasMetrics, bool hasTraces)
    {
        var telemetry = services.AddOpenTelemetry().ConfigureResource(resource => resource.AddService(name));
        if (hasMetrics)
        {
            telemetry.WithMetrics(metrics =>
                metrics
                    .AddAspNetCoreInstrumentation()
                    .AddMeter(SessionMetrics.MeterName, "System.Runtime")
                    .AddOtlpExporter()
            );
        }

        if (hasTraces)
        {
            // The query string is left out, because it may name a subject.
            telemetry.WithTracing(traces =>
                traces
                    .AddAspNetCoreInstrumentation(calls =>
                        calls.EnrichWithHttpResponse = (span, _) => span.SetTag("url.query", null)
                    )
                    .AddOtlpExporter()
            );
        }
    }
}
