namespace CatEngine.Tests.Fixtures;

/// <summary>
/// What some tests need beyond the .NET SDK. Without it they skip. In CI they fail instead, unless all the real data is
/// absent, since CI cannot install that.
/// </summary>
internal static class Needs
{
    public static string Data(string name)
    {
        Assert.SkipUnless(Directory.Exists(RealData.Folder), "Needs the real data: see CONTRIBUTING.md.");
        Require(File.Exists(Path.Combine(RealData.Folder, name)), $"{name} in the folder that CATENGINE_DATA names");
        return RealData.PathOf(name);
    }

    public static void Postgres() => Require(PostgresCluster.Installation is not null, "PostgreSQL's server programs");

    public static void RPackages(params string[] names)
    {
        var script = $"cat(all(c('{string.Join("', '", names)}') %in% .packages(all.available = TRUE)))";
        Require(
            Programs.Find("Rscript") is { } r && Programs.Run(new(r, ["-e", script])) == "TRUE",
            $"R, with {string.Join(", ", names)}"
        );
    }

    public static void Unix() => Assert.SkipWhen(OperatingSystem.IsWindows(), "Needs Unix signals and file modes.");

    public static void Require(bool isPresent, string what)
    {
        Assert.SkipUnless(
            isPresent || Environment.GetEnvironmentVariable("CATENGINE_TEST_ALL") == "1",
            $"Needs {what}."
        );
        Assert.True(isPresent, $"CI must have {what}.");
    }
}
