using CatEngine.Files.Reading;

namespace CatEngine.Server.Exports;

/// <summary>Gives out names that are valid in R, Stata, SAS and REDCap, each once.</summary>
internal sealed class VariableNames
{
    private const int Longest = 32;

    // The reserved words of R, Stata and REDCap.
    private static readonly string[] Reserved = Cells.WordsIn(
        "break else for function if in next repeat while byte double float int long strl using with "
            + "action class length submit redcap_event_name redcap_repeat_instance redcap_repeat_instrument "
            + "redcap_data_access_group"
    );

    private readonly HashSet<string> taken = [.. Reserved];

    /// <summary>
    /// Returns a name that leaves room for an ending of this length. One that is too long or taken is cut, and gets a
    /// number. A standard deviation's keeps its mark.
    /// </summary>
    public string Take(string text, int room = 0)
    {
        var (slug, longest) = (Identifiers.Slug(text, '_'), Longest - room);
        var stem = slug is [>= 'a', ..] and not ['s', 't', 'r', >= '0' and <= '9', ..]
            ? slug
            : $"x_{slug}".TrimEnd('_');
        var name =
            stem.Length > longest ? stem = stem.Replace("_predicted_", "_pred_").Replace("_unbiased_", "_unb_") : stem;
        var mark = stem.EndsWith("_sd", StringComparison.Ordinal) ? "_sd" : "";
        for (var number = 1; name.Length > longest || !taken.Add(name); number++)
        {
            var end = $"_{number}{mark}";
            name = stem[..Math.Min(stem.Length - mark.Length, longest - end.Length)].TrimEnd('_') + end;
        }

        return name;
    }
}
