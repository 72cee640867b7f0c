using System.IO.Compression;
using CatEngine.Files.Importing;
using CatEngine.Instruments;

namespace CatEngine.Load;

/// <summary>The public data sets, which are kept outside the repository.</summary>
internal static class RealData
{
    public const string Knee = "nhs-knee-2018-19.csv.zip";
    public const string Hip = "nhs-hip-2018-19.csv.zip";
    public const string Fatigue = "promis-fatigue-parameters.csv";
    public const string Depression = "promis-depression-parameters.csv";
    public const string DepressionAnswers = "promis-depression-cesd-responses.csv";
    public const string Face = "cleftq-face-responses.csv";

    public static readonly string[] KneeColumns =
    [
        "pain",
        "night_pain",
        "washing",
        "transport",
        "walking",
        "standing",
        "limping",
        "kneeling",
        "work",
        "give_way",
        "shopping",
        "stairs",
    ];

    public static string RepositoryRoot { get; } = FindRoot();

    public static string Folder { get; } =
        Environment.GetEnvironmentVariable("CATENGINE_DATA")
        ?? Path.GetFullPath(Path.Combine(RepositoryRoot, "..", "shared", "data"));

    public static string PathOf(string name) =>
        Path.Combine(Folder, name) is var path && File.Exists(path)
            ? path
            : throw new FileNotFoundException(
                $"{name} is not in {Folder}. Set CATENGINE_DATA to the folder that holds it."
            );

    public static Instrument Bank(string name)
    {
        using var table = File.OpenRead(PathOf(name));
        return BankImporter.Import(table, new ImportOptions("bank") { Model = "grm" }).Instrument;
    }

    /// <summary>
    /// The complete knee forms from before surgery. They are read by column position, without the product's own reader.
    /// </summary>
    public static List<Dictionary<string, int>> KneesBeforeSurgery()
    {
        const int firstColumn = 54;
        using var zip = ZipFile.OpenRead(PathOf(Knee));
        using var reader = new StreamReader(zip.Entries[0].Open());
        return
        [
            .. reader
                .ReadToEnd()
                .Split("\r\n", StringSplitOptions.RemoveEmptyEntries)
                .Skip(1)
                .Select(line => line.Split(',')[firstColumn..(firstColumn + KneeColumns.Length)])
                .Where(cells => !cells.Contains("9"))
                .Select(cells => KneeColumns.Zip(cells.Select(int.Parse)).ToDictionary()),
        ];
    }

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (folder is not null && !File.Exists(Path.Combine(folder.FullName, "CatEngine.sln")))
        {
            folder = folder.Parent;
        }

        return folder?.FullName ?? Environment.CurrentDirectory;
    }
}
