using Npgsql;

namespace CatEngine.Storage.Databases;

/// <summary>
/// Turns libpq's URLs and environment variables into Npgsql's settings, so that a database opens as it does in psql. No
/// message here repeats the URL, since it may hold a password.
/// </summary>
internal static class PostgresAddress
{
    private static readonly Dictionary<string, (string Setting, string Variable)> Keywords = new()
    {
        ["host"] = ("Host", "PGHOST"),
        ["port"] = ("Port", "PGPORT"),
        ["user"] = ("Username", "PGUSER"),
        ["password"] = ("Password", "PGPASSWORD"),
        ["passfile"] = ("Passfile", "PGPASSFILE"),
        ["dbname"] = ("Database", "PGDATABASE"),
        ["sslmode"] = ("SSL Mode", "PGSSLMODE"),
        ["sslrootcert"] = ("Root Certificate", "PGSSLROOTCERT"),
        ["sslcert"] = ("SSL Certificate", "PGSSLCERT"),
        ["sslkey"] = ("SSL Key", "PGSSLKEY"),
        ["channel_binding"] = ("Channel Binding", "PGCHANNELBINDING"),
        ["target_session_attrs"] = ("Target Session Attributes", "PGTARGETSESSIONATTRS"),
        ["connect_timeout"] = ("Timeout", "PGCONNECT_TIMEOUT"),
        ["application_name"] = ("Application Name", "PGAPPNAME"),
        ["options"] = ("Options", "PGOPTIONS"),
    };

    public static bool Matches(string location) =>
        location.StartsWith("postgresql://", StringComparison.OrdinalIgnoreCase)
        || location.StartsWith("postgres://", StringComparison.OrdinalIgnoreCase);

    /// <param name="variable">Reads an environment variable, which counts where the URL is silent.</param>
    public static NpgsqlConnectionStringBuilder Parse(string location, Func<string, string?>? variable = null)
    {
        variable ??= Environment.GetEnvironmentVariable;
        var values = PostgresUrl.Keywords(location);
        if (!values.Keys.All(Keywords.ContainsKey))
        {
            throw new DatabaseOpenException(
                $"The database's URL has an unknown parameter. Use only: {string.Join(", ", Keywords.Keys)}."
            );
        }

        foreach (var (keyword, (_, name)) in Keywords)
        {
            if (variable(name) is { Length: > 0 } value)
            {
                values.TryAdd(keyword, value);
            }
        }

        var settings = new NpgsqlConnectionStringBuilder
        {
            ApplicationName = "catengine",
            Timeout = 3,
            CommandTimeout = 10,
            CancellationTimeout = 500,
            MaxPoolSize = 16,
            HostRecheckSeconds = 1,
            NoResetOnClose = true,
            GssEncryptionMode = GssEncryptionMode.Disable,
        };
        values.Remove("host", out var hosts);
        values.Remove("port", out var ports);
        SetHosts(settings, (hosts ?? "").Split(','), (ports ?? "").Split(','));
        foreach (var (keyword, value) in values)
        {
            Set(settings, keyword, keyword == "sslmode" ? value.Replace("-", "", StringComparison.Ordinal) : value);
        }

        SetCertificateCheck(settings, variable("HOME"));
        return settings;
    }

    private static void SetHosts(NpgsqlConnectionStringBuilder settings, string[] hosts, string[] ports)
    {
        if (ports.Length != 1 && ports.Length != hosts.Length)
        {
            throw new DatabaseOpenException(
                $"The database has {hosts.Length} hosts and {ports.Length} ports. Give one port, or one for each host."
            );
        }

        var addresses = new List<string>();
        foreach (var (index, host) in hosts.Index())
        {
            settings.Host = host.Length > 0 ? host : "localhost";
            Set(
                settings,
                "port",
                ports[Math.Min(index, ports.Length - 1)] is { Length: > 0 } port
                    ? port
                    : $"{NpgsqlConnection.DefaultPort}"
            );
            addresses.Add(host.Contains(':') ? $"[{host}]:{settings.Port}" : $"{settings.Host}:{settings.Port}");
        }

        if (addresses.Count > 1)
        {
            settings.Host = string.Join(',', addresses);
        }
    }

    /// <summary>Given a root certificate, libpq checks the server's under sslmode=require too.</summary>
    private static void SetCertificateCheck(NpgsqlConnectionStringBuilder settings, string? home)
    {
        if (settings.RootCertificate == "system")
        {
            (settings.RootCertificate, settings.SslMode) = (null, SslMode.VerifyFull);
            return;
        }

        var root = settings.RootCertificate ?? (home is null ? null : Path.Combine(home, ".postgresql", "root.crt"));
        if (settings.SslMode == SslMode.Require && File.Exists(root))
        {
            (settings.RootCertificate, settings.SslMode) = (root, SslMode.VerifyCA);
        }
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string keyword, string value)
    {
        try
        {
            settings[Keywords[keyword].Setting] = value;
        }
        catch (ArgumentException)
        {
            throw new DatabaseOpenException(
                $"The database's URL, or {Keywords[keyword].Variable}, has a value for {keyword} "
                    + "that PostgreSQL does not know."
            );
        }
    }
}
