using Npgsql;

namespace CatEngine.Storage.Databases;

/// <summary>
/// Reads libpq's URLs, which Npgsql does not. No message here repeats the URL, since it may hold a password.
/// </summary>
internal static class PostgresAddress
{
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["host"] = "Host",
        ["port"] = "Port",
        ["user"] = "Username",
        ["password"] = "Password",
        ["passfile"] = "Passfile",
        ["dbname"] = "Database",
        ["sslmode"] = "SSL Mode",
        ["sslrootcert"] = "Root Certificate",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["channel_binding"] = "Channel Binding",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["options"] = "Options",
    };

    public static bool Matches(string location) =>
        location.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase)
        || location.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase);

    public static NpgsqlConnectionStringBuilder Parse(string location)
    {
        if (
            !Uri.TryCreate(location, UriKind.Absolute, out var url)
            || url.Fragment.Length > 0
            || url.AbsolutePath.Contains('@')
        )
        {
            throw new DatabaseOpenException(
                "The database's URL must be postgresql://USER:PASSWORD@HOST:PORT/NAME, with "
                    + "any of : / ? # @ in the password percent-encoded."
            );
        }

        var credentials = url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString).ToArray();
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.Host.Length > 0 ? url.IdnHost : "localhost",
            Port = url.Port > 0 ? url.Port : NpgsqlConnection.DefaultPort,
            Username = credentials[0].Length > 0 ? credentials[0] : null,
            Password = credentials.ElementAtOrDefault(1),
            Database = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : null,
            ApplicationName = "catengine",
            Timeout = 3,
            CommandTimeout = 10,
            CancellationTimeout = 500,
            MaxPoolSize = 16,
            MaxAutoPrepare = 64,
            NoResetOnClose = true,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        foreach (
            var pair in url
                .Query.TrimStart('?')
                .Split('&', StringSplitOptions.RemoveEmptyEntries)
                .Select(pair => pair.Split('=', 2))
        )
        {
            try
            {
                var value = Uri.UnescapeDataString(pair[^1]);
                settings[Keywords[pair[0]]] =
                    pair[0] == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value;
            }
            catch (Exception error) when (error is KeyNotFoundException or ArgumentException)
            {
                throw new DatabaseOpenException(
                    error is ArgumentException
                        ? $"The database's URL has a value for {pair[0]} that PostgreSQL does not know."
                        : $"The database's URL has an unknown parameter. Use only: {string.Join(", ", Keywords.Keys)}."
                );
            }
        }

        return settings;
    }
}
