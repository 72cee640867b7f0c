using CatEngine.Files.Importing;
using CatEngine.Files.Reading.Text;
using CatEngine.Instruments;

namespace CatEngine.Cli;

/// <summary>Instrument, wording and metric files on disk.</summary>
internal static class DefinitionFiles
{
    private const int MaxBytes = 16 << 20;

    /// <summary>Loads a built-in id, an instrument file, or a wording file for a built-in instrument.</summary>
    public static Instrument LoadInstrument(string name)
    {
        if (
            (Library.IsReserved(name) || !File.Exists(name))
            && BuiltInInstruments.Find(name.ToLowerInvariant()) is { } builtIn
        )
        {
            return builtIn;
        }

        if (!File.Exists(name))
        {
            throw new UsageException(
                $"{Problem.Quote(name)} is neither a built-in instrument "
                    + $"({Problem.List(BuiltInInstruments.Ids)}) nor an instrument file."
                    + UsageProblems.Suggestion(name, BuiltInInstruments.Ids)
            );
        }

        if (Path.GetExtension(name).ToLowerInvariant() is ".csv" or ".tsv" or ".xlsx" or ".xls" or ".zip")
        {
            throw new UsageException(
                $"{name} is a table, and an instrument is wanted here: {Problem.List(BuiltInInstruments.Ids)}, or an "
                    + "instrument file. To make one from a table of item parameters, use: catengine instruments import"
            );
        }

        return Read(name, text => Definition.Parse(text) switch
            {
                Definition.OfInstrument file => file.Instrument,
                Definition.OfWording file => Library.BuiltIn.WithNew(file).Find(file.Wording.InstrumentId)!,
                _ => throw new InvalidInputException(
                    "",
                    "this is a metric file, for convert --metric. Give an instrument."
                ),
            });
    }

    /// <summary>Adds the wording in a wording file, in a filled template, or in a folder's wording files.</summary>
    public static Instrument WithWording(this Instrument instrument, string? path)
    {
        string[] paths =
            path is null ? []
            : Directory.Exists(path) ? Directory.GetFiles(path, "*.json")
            : [path];
        foreach (var one in paths.Order(StringComparer.Ordinal))
        {
            var wording = ReadWording(instrument, one);
            if (wording is null && one == path)
            {
                throw new UsageException(
                    $"{path} holds no wording for {instrument.Id}. To write some, see: catengine instruments "
                        + "wording --help"
                );
            }

            instrument = wording is null ? instrument : WithPathInErrors(one, () =>
                {
                    instrument.RefuseReversed(wording.TranslationsFor(instrument));
                    return instrument.With(wording);
                });
        }

        return instrument;
    }

    /// <summary>Returns null for a JSON file that is something else, or is for another instrument.</summary>
    public static WordingFile? ReadWording(Instrument instrument, string path)
    {
        if (path.EndsWith(".json", StringComparison.OrdinalIgnoreCase))
        {
            return Read(path, Definition.Parse) is Definition.OfWording(var own) && own.InstrumentId == instrument.Id
                ? own
                : null;
        }

        using var file = InputFile.Open(path);
        return WithPathInErrors(path, () => WordingTable.Read(file, instrument));
    }

    /// <summary>The built-in instruments, with those of a folder if one is given.</summary>
    public static Library LoadLibrary(string? folder) => folder is null ? Library.BuiltIn : LoadFolder(folder);

    /// <summary>Loads the built-in library and every .json file in the folder. Throws if any file is faulty.</summary>
    public static Library LoadFolder(string folder)
    {
        if (!Directory.Exists(folder))
        {
            throw new UsageException($"--instruments: there is no folder {folder}.");
        }

        var settings = new EnumerationOptions { MatchCasing = MatchCasing.CaseInsensitive, IgnoreInaccessible = false };
        var files = Directory
            .GetFiles(folder, "*.json", settings)
            .Order(StringComparer.Ordinal)
            .Select(path => (Path: path, Definition: Read(path, Definition.Parse)))
            .ToList();
        var clash = files
            .SelectMany(file => NamesOf(file.Definition).Select(name => (name, file.Path)))
            .GroupBy(file => file.name, StringComparer.OrdinalIgnoreCase)
            .FirstOrDefault(same => same.Count() > 1);
        if (clash is not null)
        {
            throw new InvalidInputException(
                "",
                $"{string.Join(" and ", clash.Select(file => file.Path))} both define {clash.Key}. Keep one."
            );
        }

        return files
            .OrderBy(file => file.Definition is Definition.OfWording)
            .Aggregate(Library.BuiltIn, (library, file) =>
                WithPathInErrors(file.Path, () => library.WithNew(file.Definition))
            );
    }

    /// <summary>Reads a file in any of the encodings that editors save, and names it in each problem.</summary>
    public static T Read<T>(string path, Func<string, T> parse) => WithPathInErrors(path, () =>
        {
            using var file = InputFile.Open(path);
            var bytes = new byte[file.CanSeek ? Math.Min(file.Length + 1, MaxBytes) : MaxBytes];
            var length = file.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
            return length < MaxBytes
                ? parse(TextEncodings.Decode(bytes.AsSpan(0, length)))
                : throw new InvalidInputException("", $"it is larger than {MaxBytes >> 20} MB, which is the limit.");
        });

    private static IEnumerable<string> NamesOf(Definition definition) =>
        definition switch
        {
            Definition.OfInstrument(var instrument) => [$"the instrument {instrument.Id}"],
            Definition.OfWording(var wording) => wording
                .ByLanguage()
                .Select(one => $"the {one.Language} wording of {wording.InstrumentId}"),
            _ => [$"the metric {((Definition.OfMetric)definition).Metric.Id}"],
        };

    private static T WithPathInErrors<T>(string path, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InvalidInputException error)
        {
            throw new InvalidInputException([.. error.Problems.Select(problem => new Problem(path, $"{problem}"))]);
        }
    }
}
