using CatEngine.Sessions;
using Microsoft.Extensions.Configuration;
using OpenTelemetry.Exporter;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace CatEngine.Server.Hosting;

/// <summary>Metrics and traces over OTLP, each only where it has an endpoint to go to.</summary>
internal static class Telemetry
{
    public static void AddTelemetry(this WebApplicationBuilder builder, IReadOnlyDictionary<string, string?> settings)
    {
        var (hasMetrics, hasTraces) = (IsOn("METRICS", settings), IsOn("TRACES", settings));
        if (!hasMetrics && !hasTraces)
        {
            return;
        }

        // The variables are read after the default name, so that they can replace it.
        builder.Configuration.AddInMemoryCollection(settings);
        var telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource => resource.AddService("catengine").AddEnvironmentVariableDetector());
        if (hasMetrics)
        {
            telemetry.WithMetrics(metrics =>
                metrics
                    .AddAspNetCoreInstrumentation()
                    .AddMeter(SessionMetrics.MeterName, "System.Runtime")
                    .AddOtlpExporter("metrics", exporter => Configure(exporter, "METRICS", settings))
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
                    .AddOtlpExporter("traces", exporter => Configure(exporter, "TRACES", settings))
            );
        }
    }

    private static bool IsOn(string signal, IReadOnlyDictionary<string, string?> settings) =>
        settings.GetValueOrDefault($"OTEL_{signal}_EXPORTER") != "none"
        && (SignalSetting("ENDPOINT", signal, settings) ?? settings.GetValueOrDefault("OTEL_EXPORTER_OTLP_ENDPOINT"))
            is { Length: > 0 };

    /// <summary>The exporter reads the settings that all signals share, but not a signal's own.</summary>
    private static void Configure(
        OtlpExporterOptions exporter,
        string signal,
        IReadOnlyDictionary<string, string?> settings
    )
    {
        if (SignalSetting("ENDPOINT", signal, settings) is { } endpoint)
        {
            exporter.Endpoint = Uri.TryCreate(endpoint, UriKind.Absolute, out var url)
                ? url
                : throw new ServerStartException($"OTEL_EXPORTER_OTLP_{signal}_ENDPOINT must be a URL.");
        }

        if (SignalSetting("PROTOCOL", signal, settings) is { } protocol)
        {
            exporter.Protocol = protocol == "grpc" ? OtlpExportProtocol.Grpc : OtlpExportProtocol.HttpProtobuf;
        }

        exporter.Headers = SignalSetting("HEADERS", signal, settings) ?? exporter.Headers;
    }

    private static string? SignalSetting(string name, string signal, IReadOnlyDictionary<string, string?> settings) =>
        settings.GetValueOrDefault($"OTEL_EXPORTER_OTLP_{signal}_{name}") is { Length: > 0 } value ? value : null;
}
