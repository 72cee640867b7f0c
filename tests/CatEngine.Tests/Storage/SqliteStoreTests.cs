using System.Diagnostics;
using CatEngine.V1;

namespace CatEngine.Tests.Storage;

public sealed class SqliteStoreTests : StoreTests
{
    [Fact]
    public async Task A_backup_taken_under_load_holds_everything_acknowledged_before_it()
    {
        var before = await One.Complete(await One.Start(), _ => 2);
        var load = Task.WhenAll(
            Enumerable.Range(0, 100).Select(async _ => await One.Complete(await One.Start(), _ => 1))
        );
        await CommandRun.Succeeding("backup", Folder["copy.db"], "--database", Location);
        await load;

        await using var restored = await TestServer.StartAsync(options =>
            options with
            {
                Database = Folder["copy.db"],
            }
        );
        Assert.Equal(before, await restored.Sessions.Get(before));
        Assert.Equal(
            ["ok"],
            await restored.Running.Database.ListAsync(new("PRAGMA integrity_check"), row => row.GetString(0))
        );
        (await CommandRun.Of("backup", Folder["copy.db"], "--database", Location)).Exits(2, "replaces none");
        (await CommandRun.Of("backup", Folder["b.db"], "--database", Folder["misspelt.db"])).Exits(
            1,
            "no CatEngine database"
        );
        Assert.False(File.Exists(Folder["misspelt.db"]));
    }

    [Fact]
    public async Task Neither_a_key_nor_an_erased_subject_can_be_read_from_the_files()
    {
        Needs.Unix();
        await One.StartSessionAsync(
            new()
            {
                InstrumentId = "oks",
                ExternalId = "erased-person",
                Labels = { ["subject"] = "erased-person" },
            }
        );
        await One.StartSessionAsync(new() { InstrumentId = "oks", ExternalId = "kept-person" });
        await Audit.EraseSubjectAsync(new EraseSubjectRequest { ExternalId = "erased-person" });
        var key = await ThroughputDriver.NewKeyAsync(Location);

        // Read by another process, since closing the file in this one would release SQLite's locks on it.
        var bytes = Programs.Run(new ProcessStartInfo("cat", [Location, $"{Location}-wal"]));
        Assert.Contains("kept-person", bytes, StringComparison.Ordinal);
        Assert.DoesNotContain("erased-person", bytes, StringComparison.Ordinal);
        Assert.DoesNotContain(key[^64..], bytes, StringComparison.Ordinal);
        Assert.True(
            OperatingSystem.IsWindows()
                || File.GetUnixFileMode(Location) == (UnixFileMode.UserRead | UnixFileMode.UserWrite)
        );
    }

    protected override string NewDatabase() => Folder["shared.db"];
}
