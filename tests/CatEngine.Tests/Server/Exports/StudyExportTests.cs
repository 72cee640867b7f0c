using System.Net;
using System.Text.Json.Nodes;
using CatEngine.V1;
using ClosedXML.Excel;
using Grpc.Core;

namespace CatEngine.Tests.Server;

public sealed class StudyExportTests(SharedPostgres postgres) : OnBothDatabases(postgres)
{
    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Changes_go_by_date_and_side_and_never_from_a_later_first_visit(string kind)
    {
        await using var server = await Start(kind);
        await server.Visits.StartVisitAsync(TwoTests("C"));
        await Take(server, "A", "L", "12 months", "2026-06-01", 1);
        await Take(server, "A", "left", "pre-op", "2025-06-01", 3);
        await Take(server, "A", "right", "pre-op", "2025-09-01", 2);
        await Take(server, "B", "left", "6 months", "2025-12-01", 2);
        await Take(server, "B", "left", "12 months", "2026-06-01", 0);
        var wrong = await Take(server, "A", "left", "pre-op", "2025-06-02", 4);
        var (status, error) = await server.CallAsync("/v1/exports/wide.csv");
        Assert.Equal(HttpStatusCode.BadRequest, status);
        Assert.Contains(wrong.Id, $"{error["message"]}");
        Assert.Equal("0", (await Rows(server, "wide.csv?repeats=last"))[0]["koos_jr_score_pre_op"]);

        // The published table gives 68.284 and 34.174 for the sums 7 and 21.
        await server.Visits.VoidVisitAsync(new() { VisitId = wrong.VisitId, Reason = "Entered twice" });
        var rows = await Rows(server, "wide.csv");
        Assert.Equal(
            ["A_left 34.11", "A_right ", "B_left ", "C "],
            rows.Select(row => $"{row["record_id"]} {row["koos_jr_score_12_months_chg"]}")
        );
        Assert.Equal("47.535", (await Rows(server, "wide.csv?baseline=6%20months"))[2]["koos_jr_score_12_months_chg"]);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public async Task Every_subject_is_written_once_however_many_there_are(string kind)
    {
        await using var server = await Start(kind);
        string[] subjects = [.. Enumerable.Range(0, 250).Select(at => $"{"aBÖ膝"[at % 4]}{at}")];
        await Task.WhenAll(subjects.Select(subject => Take(server, subject, "", "baseline", "2026-01-01", 1)));
        Assert.Equal(
            subjects.Order(),
            (await Rows(server, "wide.csv?label=visit=baseline")).Select(row => row["subject"]).Order()
        );
    }

    [Fact]
    public async Task Names_are_valid_everywhere_and_the_codebook_and_dictionary_have_every_column()
    {
        await using var server = await Start();
        foreach (var visit in new[] { "術前", "Month 3", "month-3", "A very long name for <b>a visit</b>" })
        {
            await Take(server, "=cmd|x", "left", visit, "2026-01-01", 1, "koos");
            await Take(server, "=cmd|x", "left", visit, "2026-01-01", 1, "oks", "trial");
        }

        var header = (await Rows(server, "wide.csv"))[0].Keys.ToList();
        Assert.All(header, name => Assert.Matches("^(?=.{1,32}$)[a-z][a-z0-9]*(_[a-z0-9]+)*$", name));
        Assert.DoesNotContain("if", header);
        Assert.Equal(4, header.Count(name => name.StartsWith("oks_predicted_sum_sd_")));
        var dictionary = await Rows(server, "redcap.csv");
        Assert.Equal(header, dictionary.Select(row => row["Variable / Field Name"]));
        Assert.Equal(18, dictionary[0].Count);
        Assert.DoesNotContain(dictionary, row => row["Field Label"].Contains('<'));

        var book = (await Rows(server, "codebook.csv")).ToLookup(row => row["table"]);
        Assert.Equal(header, book["wide"].Select(row => row["column"]));
        Assert.Equal(
            (await Rows(server, "scores.csv?instrumentId=oks"))[0].Keys,
            book["scores"].Where(row => row["instrument_id"] == "oks").Select(row => row["column"])
        );
        Assert.All(book.SelectMany(table => table), row => Assert.NotEqual("", row["meaning"]));
        Assert.Equal(
            ["0 4 higherIsWorse", "0 100 higherIsBetter"],
            book["scores"]
                .Where(row => row["instrument_id"] == "koos" && row["column"] is "P1" or "pain")
                .Select(row => $"{row["lowest"]} {row["highest"]} {row["direction"]}")
        );
        Assert.Equal("4", book["designs"].Single(row => row["column"] == "trial")["sessions"]);
        using var workbook = new XLWorkbook(
            new MemoryStream(await server.Http.GetByteArrayAsync("/v1/exports/wide.xlsx"))
        );
        Assert.Equal(
            ("=cmd|x", false),
            (workbook.Worksheet(1).Cell(2, 2).GetText(), workbook.Worksheet(1).Cell(2, 2).HasFormula)
        );
    }

    [Fact]
    public async Task QS_has_the_order_asked_and_tells_skipped_from_not_asked_and_predicted_from_observed()
    {
        Needs.RPackages("haven");
        await using var server = await Start();
        var started = await server.Sessions.StartSessionAsync(
            new()
            {
                InstrumentId = "oks",
                Preset = "sum",
                Labels =
                {
                    ["subject"] = "=1+1",
                    ["visit"] = "baseline",
                    ["side"] = "left",
                },
            }
        );
        var session = await server.Sessions.Complete(await server.Sessions.Skip(started), _ => 2);
        await Take(server, "=1+1", "left", "baseline", "2026-01-01", 1);
        (await Export("qs", "--study-id", "KNEE-01", "-o", Folder["qs.xpt"])).Exits(0);
        var json = Cdisc.Checked(await server.Http.GetStringAsync("/v1/exports/qs.json?studyId=KNEE-01"));
        var names = json["columns"]!.AsArray().Select(one => $"{one!["name"]}").ToList();
        var rows = json["rows"]!
            .AsArray()
            .Select(row => names.Zip(row!.AsArray(), (name, cell) => (name, $"{cell}")).ToDictionary())
            .ToList();
        Assert.Equal(
            rows,
            Expected.Rows(
                Programs.Run(
                    new(
                        "Rscript",
                        [
                            "-e",
                            "write.csv(haven::read_xpt(commandArgs(TRUE)), row.names = FALSE, na = '')",
                            Folder["qs.xpt"],
                        ]
                    )
                )
            )
        );
        Assert.Equal(Enumerable.Range(1, rows.Count).Select(number => $"{number}"), rows.Select(row => row["QSSEQ"]));
        Assert.Equal(("=1+1", "LEFT"), (rows[0]["USUBJID"], rows[0]["QSLAT"]));

        var ids = (await Rows(server, "items.csv")).ToDictionary(row => row["QSTESTCD"], row => row["id"]);
        var own = rows.Where(row => row["QSREFID"] == session.Id).ToLookup(row => row["QSDRVFL"]);
        Assert.Equal(
            session.Responses.Select(one => $"{one.ItemId} {(one.Skipped ? "NOT DONE" : "2")}"),
            own[""].Select(row => $"{ids[row["QSTESTCD"]]} {row["QSSTAT"]}{row["QSSTRESN"]}")
        );
        Assert.All(own["Y"], row => Assert.NotEqual("", row["QSANMETH"]));
        Assert.Equal(
            session.PredictedSum.Value,
            own["Y"].Single(row => ids[row["QSTESTCD"]] == "score/predicted_sum").Number("QSSTRESN"),
            0.0001
        );
        Assert.Equal(
            ["7", "68.284"],
            rows.Where(row => row["QSDRVFL"] == "Y" && row["QSANMETH"] == "").Select(row => row["QSSTRESN"])
        );
    }

    [Fact]
    public async Task The_sponsors_codes_are_used_or_refused_and_so_is_text_that_transport_cannot_hold()
    {
        await using var server = await Start();
        await Take(server, "膝1", "", "baseline", "2026-01-01", 1, "oks", "full");
        var items = (await Export("items")).Exits(0);
        Assert.Equal(
            Instruments.BuiltInInstruments.Find("oks")!.Items[0].Parameters!.Thresholds[3],
            items.Rows[0].Number("b4")
        );
        Task<CommandRun> Qs(string code, string name = "qs.csv") =>
            Export(
                "qs",
                "--study-id",
                "S",
                "--codes",
                Folder.Write("codes.csv", items.Output.Replace("OKS01", code)),
                "-o",
                Folder[name]
            );
        (await Qs("OXK0101")).Exits(0);
        Assert.Contains(Expected.Rows(File.ReadAllText(Folder["qs.csv"])), row =>
            (row["USUBJID"], row["QSTESTCD"], row["QSTEST"]) == ("膝1", "OXK0101", "OKS-Pain")
        );
        (await Qs("TOOLONG01")).Exits(1, "row 2", "up to 8");
        (await Qs("OKS02")).Exits(1, "stands for both");
        (await Qs("OKS01", "qs.xpt")).Exits(1, "row 1, USUBJID", "outside ASCII");
        Assert.False(File.Exists(Folder["qs.xpt"]));
        Assert.Equal(HttpStatusCode.BadRequest, (await server.CallAsync("/v1/exports/qs.xpt?studyId=S")).Status);
        (await Qs("OKS01", "qs.json")).Exits(0);
        Assert.Equal("膝1", (string?)JsonNode.Parse(File.ReadAllText(Folder["qs.json"]))!["rows"]![0]![2]);
    }

    [Fact]
    public async Task Too_many_visits_for_a_wide_table_and_too_many_steps_of_practice_are_refused()
    {
        await using var server = await Start();
        await Task.WhenAll(Enumerable.Range(0, 201).Select(at => Take(server, "A", "", $"day {at}", "2026-01-01", 1)));
        Assert.Contains("more than 200", $"{(await server.CallAsync("/v1/exports/wide.csv")).Body["message"]}");
        var steps = Enumerable.Repeat(new Response { ItemId = "work", Value = 1 }, 501);
        await new PageService.PageServiceClient(server.Channel)
            .PractiseAsync(new() { InstrumentId = "oks", Steps = { steps } })
            .Fails(StatusCode.InvalidArgument, "steps");
    }

    [Fact]
    public async Task A_caller_is_warned_of_sessions_that_the_wide_table_leaves_out()
    {
        await using var server = await Start();
        await Take(server, "A", "", "baseline", "2026-01-01", 1);
        await server.Sessions.Complete(await server.Sessions.Start("koos-jr"), _ => 1);
        using var call = new ExportService.ExportServiceClient(server.Channel).ExportTable(
            new() { Table = ExportedTable.Wide }
        );
        var pieces = await call.ResponseStream.ReadAllAsync().ToListAsync();
        Assert.Contains("1 sessions have no label subject", Assert.Single(pieces[^1].Warnings));
        Assert.Single(Expected.Rows(string.Concat(pieces.Select(piece => piece.Content.ToStringUtf8()))));
    }

    private static async Task<List<Dictionary<string, string>>> Rows(TestServer server, string file) =>
        Expected.Rows(await server.Http.GetStringAsync($"/v1/exports/{file}"));

    private static async Task<Session> Take(
        TestServer server,
        string subject,
        string side,
        string visit,
        string date,
        int value,
        string instrument = "koos-jr",
        string preset = ""
    )
    {
        var started = await server.Visits.StartVisitAsync(
            new()
            {
                Tests =
                {
                    new VisitTest { InstrumentId = instrument, Preset = preset },
                },
                Labels =
                {
                    ["subject"] = subject,
                    ["side"] = side,
                    ["visit"] = visit,
                    ["if"] = "x",
                    ["1st"] = visit,
                },
                AssessmentDate = date,
            }
        );
        return await server.Sessions.Complete(started.Sessions[0], _ => value);
    }

    private Task<CommandRun> Export(params string[] words) =>
        InstalledTool.RunAsync(["export", .. words, "--database", Location]);
}
