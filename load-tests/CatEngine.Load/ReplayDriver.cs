using System.Diagnostics;
using CatEngine.V1;
using Grpc.Core;

namespace CatEngine.Load;

/// <summary>Gives stored answers to adaptive sessions, as the patients would have, over a real channel.</summary>
internal static class ReplayDriver
{
    public sealed record Result(
        int Sessions,
        double MeanItems,
        double ShareMeetingThreshold,
        TimeSpan Time,
        Latencies Answers
    )
    {
        public override string ToString() =>
            $"{Sessions} sessions, {Sessions / Time.TotalSeconds:F0} a second; {Answers.Count / Time.TotalSeconds:F0} "
            + $"answers a second; {Answers}; mean items {MeanItems:F2}; {ShareMeetingThreshold:P0} meet the threshold";
    }

    public static async Task<Result> RunAsync(
        CallInvoker server,
        string preset,
        IReadOnlyList<Dictionary<string, int>> patients,
        int concurrency
    )
    {
        var client = new SessionService.SessionServiceClient(server);
        var latencies = new Latencies();
        var met = 0;
        var began = Stopwatch.GetTimestamp();
        using var limit = new CancellationTokenSource(TimeSpan.FromMinutes(10));
        var parallel = new ParallelOptions { MaxDegreeOfParallelism = concurrency, CancellationToken = limit.Token };
        await Parallel.ForEachAsync(patients, parallel, async (answers, _) =>
        {
            var session = await client.StartSessionAsync(
                new StartSessionRequest { InstrumentId = "oks", Preset = preset },
                new CallOptions()
            );
            while (session.NextItem is { } item)
            {
                var sent = Stopwatch.GetTimestamp();
                session = await client.SubmitResponseAsync(
                    new SubmitResponseRequest
                    {
                        SessionId = session.Id,
                        ItemId = item.Id,
                        Value = answers[item.Id],
                    },
                    new CallOptions()
                );
                latencies.RecordSince(sent);
            }

            Interlocked.Add(ref met, session.SemThresholdMet ? 1 : 0);
        });

        var count = patients.Count;
        return new Result(
            count,
            (double)latencies.Count / count,
            (double)met / count,
            Stopwatch.GetElapsedTime(began),
            latencies
        );
    }
}
