namespace CatEngine.Tests.Fixtures;

/// <summary>What some tests need beyond the .NET SDK. Without it they skip, except in CI, where they fail.</summary>
internal static class Needs
{
    public static string Data(string name)
    {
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
