using System.Collections.Concurrent;
using System.Diagnostics;
using CatEngine.V1;
using Grpc.Core;

namespace CatEngine.Load;

/// <summary>
/// An endless queue of made-up patients, each with a key, a request id and labels, as a platform would send.
/// </summary>
internal sealed class Patients(CallInvoker server, string key)
{
    private readonly SessionService.SessionServiceClient client = new(server);
    private readonly CallOptions options = new([new("authorization", $"Bearer {key}")]);
    private readonly ConcurrentQueue<Session> waiting = new();
    private int started;

    /// <summary>How many sessions have been started. Each start is a durable call too.</summary>
    public int Started => started;

    /// <summary>Gives one waiting patient's answer. Where nobody waits, starts a session first.</summary>
    /// <param name="due">
    /// When the answer was meant to be sent, from which its latency counts. By default, the time of sending.
    /// </param>
    public async Task AnswerAsync(Latencies latencies, long? due = null)
    {
        var session = waiting.TryDequeue(out var next) ? next : await StartAsync();
        var sent = due ?? Stopwatch.GetTimestamp();
        var request = new SubmitResponseRequest
        {
            SessionId = session.Id,
            ItemId = session.NextItem.Id,
            Value = Random.Shared.Next(3),
            Revision = session.Revision,
        };
        session = await client.SubmitResponseAsync(request, options);
        latencies.RecordSince(sent);
        waiting.Enqueue(session.NextItem is null ? await StartAsync() : session);
    }

    private AsyncUnaryCall<Session> StartAsync() =>
        client.StartSessionAsync(
            new StartSessionRequest
            {
                InstrumentId = "oks",
                RequestId = $"{Guid.NewGuid()}",
                Labels = { ["subject"] = $"{Interlocked.Increment(ref started)}" },
            },
            options
        );
}
