using System.Text.RegularExpressions;

namespace CatEngine.Storage.Databases;

/// <summary>Splits a libpq URL into its keywords. <see cref="Uri"/> cannot, since it may name several hosts.</summary>
internal static partial class PostgresUrl
{
    /// <summary>Returns the values that are not empty. Several hosts, or ports, are joined by commas.</summary>
    /// <exception cref="DatabaseOpenException">The text is not such a URL.</exception>
    public static Dictionary<string, string> Keywords(string location)
    {
        var url = Url().Match(location);
        if (!url.Success)
        {
            throw new DatabaseOpenException(
                "The database's URL must be postgresql://USER:PASSWORD@HOST:PORT/NAME, with "
                    + "any of : / ? # @ in the password percent-encoded."
            );
        }

        var values = new Dictionary<string, string>();
        foreach (var keyword in (string[])["user", "password", "host", "port", "dbname"])
        {
            values[keyword] = string.Join(
                ',',
                url.Groups[keyword].Captures.Select(part => Uri.UnescapeDataString(part.Value))
            );
        }

        foreach (var parameter in url.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            var pair = parameter.Split('=', 2);
            values[pair[0]] = Uri.UnescapeDataString(pair[^1]);
        }

        return values.Where(pair => pair.Value.Length > 0).ToDictionary();
    }

    // Every host captures a port, empty where it has none, so that the two lists stay in step.
    [GeneratedRegex(
        """
            ^postgres(?:ql)?://
            (?:(?<user>[^:@/?\#]*)(?::(?<password>[^@/?\#]*))?@)?
            (?:(?:\[(?<host>[0-9a-f:.]+)\]|(?<host>[^:,@/?\#\[]*))(?::(?<port>[0-9]*)|(?<port>)),)*
            (?:\[(?<host>[0-9a-f:.]+)\]|(?<host>[^:,@/?\#\[]*))(?::(?<port>[0-9]*)|(?<port>))
            (?:/(?<dbname>[^@?\#]*))?
            (?:\?(?<query>[^\#]*))?$
            """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.IgnoreCase
    )]
    private static partial Regex Url();
}
