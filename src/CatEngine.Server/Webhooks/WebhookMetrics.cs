using System.Diagnostics.Metrics;
using CatEngine.Sessions;
using CatEngine.Storage.Feed;

namespace CatEngine.Server.Webhooks;

/// <summary>What an operator can chart of each webhook, by its id.</summary>
internal sealed class WebhookMetrics : IDisposable
{
    private readonly Meter meter = new(SessionMetrics.MeterName);
    private readonly Counter<long> tries;

    public WebhookMetrics()
    {
        tries = meter.CreateCounter<long>("catengine.webhook.tries", "{request}", "Requests to receivers, by outcome.");
        meter.CreateObservableGauge(
            "catengine.webhook.waiting",
            () => Latest.Select(webhook => new Measurement<long>(webhook.Waiting, TagOf(webhook))),
            "{change}",
            "Changes that a receiver has not yet taken."
        );
    }

    /// <summary>The webhooks as they were last read.</summary>
    public IReadOnlyList<Webhook> Latest { get; set; } = [];

    public void Tried(Webhook webhook, bool isDelivered) =>
        tries.Add(1, TagOf(webhook), new("outcome", isDelivered ? "delivered" : "failed"));

    public void Dispose() => meter.Dispose();

    private static KeyValuePair<string, object?> TagOf(Webhook webhook) => new("webhook", webhook.Id);
}
