using System.Text.Json.Nodes;
using CatEngine.Storage.Databases;
using CatEngine.Storage.Keys;
using CatEngine.V1;
using Google.Protobuf.WellKnownTypes;
using Grpc.Core;

namespace CatEngine.Tests.Storage;

/// <summary>What must hold on every database, shown with two servers that share one.</summary>
public abstract class StoreTests : IAsyncLifetime
{
    private readonly ShiftedClock clock = new();
    private TestServer[] servers = [];

    private protected ScratchFolder Folder { get; } = new();

    protected string Location { get; private set; } = "";

    protected SessionService.SessionServiceClient One => servers[0].Sessions;

    private SessionService.SessionServiceClient Other => servers[1].Sessions;

    protected AuditService.AuditServiceClient Audit => new(servers[1].Channel);

    public async ValueTask InitializeAsync()
    {
        // The servers start together, so that every test also has two servers migrate one empty database at once.
        Location = NewDatabase();
        servers = await Task.WhenAll(
            Enumerable
                .Range(0, 2)
                .Select(_ =>
                    Task.Run(() =>
                        TestServer.StartAsync(options => options with { Database = Location, Clock = clock })
                    )
                )
        );
    }

    [Fact]
    public async Task A_session_moves_between_servers_at_every_step()
    {
        var row = Expected.Table("reference/oks-adaptive.csv")[5];
        var session = await One.StartSessionAsync(
            new()
            {
                InstrumentId = "oks",
                ExternalId = "Zoë's",
                Labels = { ["a\"b"] = "🦵\\" },
            }
        );
        while (session.NextItem is { } item)
        {
            await Other.Undo(await One.Answer(session, 4));
            session = await (session.Responses.Count % 2 == 0 ? One : Other).Answer(session, row.Integer(item.Id));
            Assert.Equal(session, await One.Get(session));
        }

        Assert.Equal(row["asked"], string.Join(' ', session.Responses.Select(response => response.ItemId)));
        Assert.Equal(row.Number("theta"), session.Estimate.Theta, 0.001);
    }

    [Fact]
    public async Task An_answer_undone_on_another_server_is_stored_again_when_resent()
    {
        var start = await One.Start();
        await Other.Undo(await One.Answer(start, 1));
        Assert.Equal(4, (await One.Answer(start, 1)).Revision);
    }

    [Fact]
    public async Task Races_between_servers_have_one_winner() =>
        await Task.WhenAll(
            Enumerable
                .Range(0, 40)
                .Select(async round =>
                {
                    var request = new StartSessionRequest { InstrumentId = "oks", RequestId = $"{round}" };
                    var starts = await Task.WhenAll(
                        One.StartSessionAsync(request).ResponseAsync,
                        Other.StartSessionAsync(request).ResponseAsync
                    );
                    Assert.Equal(starts[0].Id, starts[1].Id);

                    var racers = new[] { One.Answer(starts[0], 0), Other.Answer(starts[0], 1) };
                    await Task.WhenAll(racers).ContinueWith(_ => { }, TaskScheduler.Default);
                    await Assert.Single(racers, racer => racer.IsFaulted).Fails(StatusCode.Aborted);
                    Assert.Equal(
                        Array.FindIndex(racers, racer => !racer.IsFaulted),
                        Assert.Single((await One.Get(starts[0])).Responses).Value
                    );
                })
        );

    [Fact]
    public async Task Sessions_are_listed_by_each_condition_and_paged()
    {
        var ids = new List<string>();
        var times = new List<Timestamp>();
        for (var n = 0; n < 6; n++)
        {
            clock.Advance(TimeSpan.FromDays(1));
            var session = await One.StartSessionAsync(
                new()
                {
                    InstrumentId = n < 4 ? "oks" : "ohs",
                    ExternalId = $"p{n % 3}",
                    Labels = { ["visit"] = $"v={n % 2}", ["site"] = n < 3 ? "north" : "south" },
                    Ttl = TimeSpan.FromHours(n == 1 ? 1 : 1000).ToDuration(),
                }
            );
            ids.Add((n == 2 ? await One.Finish(session) : session).Id);
            times.Add(session.CreateTime);
        }

        (ListSessionsRequest Request, string Expected)[] cases =
        [
            (new(), "012345"),
            (new() { InstrumentId = "ohs" }, "45"),
            (new() { State = SessionState.InProgress }, "0345"),
            (new() { State = SessionState.Expired }, "1"),
            (new() { State = SessionState.Finished }, "2"),
            (new() { ExternalId = "p1" }, "14"),
            (new() { ExternalId = "' OR 1=1 --" }, ""),
            (new() { Label = { "visit=v=1", "site=south" } }, "35"),
            (new() { CreatedFrom = times[1], CreatedBefore = times[4] }, "123"),
        ];
        foreach (var (request, expected) in cases)
        {
            var found = "";
            request.PageSize = 2;
            while (request.PageSize > 0)
            {
                var page = await Audit.ListSessionsAsync(request);
                found += string.Concat(page.Sessions.Select(session => ids.IndexOf(session.Id)));
                (request.PageToken, request.PageSize) = (page.NextPageToken, page.NextPageToken.Length > 0 ? 2 : 0);
            }

            Assert.Equal(expected, found);
        }

        var json = await servers[0]
            .JsonAsync(
                "/v1/sessions?state=SESSION_STATE_IN_PROGRESS&label=site%3Dnorth&createdFrom=2020-01-01T00:00:00Z"
            );
        Assert.Equal(ids[0], (string?)Assert.Single(json["sessions"]!.AsArray())!["id"]);
        await Audit.ListSessionsAsync(new() { PageToken = "x" }).Fails(StatusCode.InvalidArgument, "pageToken");
        await Audit.ListSessionsAsync(new() { ExternalId = "\0" }).Fails(StatusCode.InvalidArgument, "externalId");
    }

    [Fact]
    public async Task The_audit_trail_keeps_undone_answers_and_what_was_reported()
    {
        var mistaken = await One.Answer(await One.Start(), 0);
        await One.Finish(await One.Skip(await One.Answer(await One.Undo(mistaken), 3)));
        var events = (await Audit.ListSessionEventsAsync(new() { SessionId = mistaken.Id })).Events;
        Assert.Equal(
            ["Started False", "Answered True", "Undone False", "Answered False", "Skipped False", "Finished False"],
            events.Select(entry => $"{entry.Kind} {entry.Undone}")
        );
        Assert.Equal(
            (true, 0, mistaken.Estimate, "local"),
            (events[1].HasValue, events[1].Value, events[1].Estimate, events[1].Caller)
        );
    }

    [Fact]
    public async Task An_expired_session_keeps_its_answers_and_takes_no_more()
    {
        var start = await One.StartSessionAsync(
            new() { InstrumentId = "oks", ExpireTime = clock.GetUtcNow().AddHours(1).ToTimestamp() }
        );
        var answered = await One.Answer(start, 2);
        clock.Advance(TimeSpan.FromHours(2));

        await One.Answer(answered, 1).Fails(StatusCode.FailedPrecondition, "sessionId");
        await One.Undo(answered).Fails(StatusCode.FailedPrecondition, "sessionId");
        var expired = await One.Answer(start, 2);
        Assert.Equal(
            (SessionState.Expired, StopReason.Expired, answered.Estimate, null),
            (expired.State, expired.StopReason, expired.Estimate, expired.NextItem)
        );
        await One.StartSessionAsync(new() { InstrumentId = "oks", ExpireTime = start.ExpireTime })
            .Fails(StatusCode.InvalidArgument, "expireTime");
    }

    [Fact]
    public async Task Erasing_a_subject_leaves_a_record_and_the_other_subjects()
    {
        var sessions = await Task.WhenAll(
            ((string[])["s1", "s1", "s10"]).Select(async subject =>
                await One.Answer(
                    await One.StartSessionAsync(new() { InstrumentId = "oks", Labels = { ["subject"] = subject } }),
                    1
                )
            )
        );
        var erasure = await Audit.EraseSubjectAsync(new() { Subject = "s1", Reason = "consent withdrawn" });

        Assert.Equal(sessions[..2].Select(session => session.Id).Order(), erasure.SessionIds.Order());
        Assert.Equal(erasure, Assert.Single((await Audit.ListErasuresAsync(new())).Erasures));
        await One.Answer(sessions[0], 1).Fails(StatusCode.NotFound);
        Assert.Equal(sessions[2], Assert.Single((await Audit.ListSessionsAsync(new())).Sessions));
        Assert.Equal((1L, 2L), (await CountAsync("session_labels"), await CountAsync("session_events")));
        Assert.Empty((await Audit.EraseSubjectAsync(new() { Subject = "s1" })).SessionIds);
        await Audit.EraseSubjectAsync(new()).Fails(StatusCode.InvalidArgument, "subject");
    }

    [Fact]
    public async Task An_instrument_registered_on_one_server_is_offered_by_the_other()
    {
        await Other.Start();
        var document = TextbookItem.Document(TextbookItem.Mixed()).ToJsonString();
        var first = await servers[0].Instruments.RegisterInstrumentAsync(new() { Document = document });
        Assert.Equal(first.Version, (await Other.Start("bank")).InstrumentVersion);

        var second = await servers[0]
            .Instruments.RegisterInstrumentAsync(
                new() { Document = Samples.Wording(Instruments.Instrument.Parse(document), "en") }
            );
        clock.Advance(TimeSpan.FromSeconds(2));
        Assert.Equal(second.Version, (await Other.Start("bank")).InstrumentVersion);
    }

    [Fact]
    public async Task A_new_key_works_at_once_and_revoking_the_last_key_leaves_every_server_locked()
    {
        var key = (
            await CommandRun.Succeeding("keys", "create", "--tenant", "trial", "--database", Location)
        ).Output.TrimEnd('\n');
        var session = await new SessionService.SessionServiceClient(servers[0].As(key)).Start();
        await new SessionService.SessionServiceClient(servers[1].As(session.Token)).Get(session);

        var listed = (
            await CommandRun.Succeeding("keys", "list", "--format", "csv", "--database", Location)
        ).Rows.Single();
        Assert.Equal((KeyStore.IdOf(key), "trial", "run"), (listed["id"], listed["tenant"], listed["role"]));
        await CommandRun.Succeeding("keys", "revoke", listed["id"], "--database", Location);
        (await CommandRun.Of("keys", "revoke", "nope", "--database", Location)).Exits(1, "no such key");
        clock.Advance(TimeSpan.FromSeconds(1));
        foreach (var caller in servers.SelectMany(server => new[] { key, session.Token, null }.Select(server.As)))
        {
            await new SessionService.SessionServiceClient(caller).Get(session).Fails(StatusCode.Unauthenticated);
        }
    }

    [Fact]
    public async Task Exports_hold_every_digit_and_no_formula()
    {
        var session = await One.StartSessionAsync(
            new()
            {
                InstrumentId = "oks",
                ExternalId = "=1+1",
                Labels = { ["visit"] = "6 m" },
            }
        );
        session = await One.Answer(await One.Undo(await One.Answer(session, 4)), 0);
        await Task.WhenAll(Enumerable.Range(0, 510).Select(_ => One.Start("ohs")));

        Assert.Equal(511, (await CommandRun.Succeeding("export", "sessions", "--database", Location)).Rows.Count);
        var row = (
            await CommandRun.Succeeding(
                "export",
                "sessions",
                "--database",
                Location,
                "--label",
                "visit=6 m",
                "--from",
                "2020-01-01"
            )
        ).Rows.Single();
        Assert.Equal(
            ("'=1+1", session.Estimate.Theta, """{"work":0}"""),
            (row["external_id"], row.Number("theta"), row["responses"])
        );

        var lines = (
            await CommandRun.Succeeding(
                "export",
                "events",
                "--database",
                Location,
                "--instrument",
                "oks",
                "--format",
                "jsonl"
            )
        ).Output;
        var events = lines.TrimEnd().Split('\n').Select(line => JsonNode.Parse(line)!).ToList();
        Assert.Equal(
            (4, "=1+1", 4, true),
            (events.Count, (string?)events[1]["external_id"], (int?)events[1]["value"], (bool?)events[1]["undone"])
        );
        (await CommandRun.Of("export", "events", "--database", Location, "--from", "01/02/2030")).Exits(2, "--from");
    }

    [Fact]
    public async Task One_faulty_write_does_not_fail_those_that_share_its_commit()
    {
        var writes = Enumerable
            .Range(0, 200)
            .Select(n =>
                servers[0]
                    .Running.Database.WriteAsync(
                        new(
                            new Statement(
                                "INSERT INTO settings (name, value) VALUES ($1, $2)",
                                $"n{n}",
                                n == 100 ? null : "v"
                            )
                        )
                    )
            )
            .ToList();
        await Assert.ThrowsAnyAsync<System.Data.Common.DbException>(() => Task.WhenAll(writes));
        Assert.Same(writes[100], Assert.Single(writes, write => write.IsFaulted));
        Assert.Equal(199, await CountAsync("settings WHERE value = 'v'"));
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(servers.Select(server => server.DisposeAsync().AsTask()));
        Folder.Dispose();
        GC.SuppressFinalize(this);
    }

    protected abstract string NewDatabase();

    private async Task<long> CountAsync(string rows) =>
        (
            await servers[0].Running.Database.ListAsync(new($"SELECT count(*) FROM {rows}"), row => row.GetInt64(0))
        ).Single();
}
