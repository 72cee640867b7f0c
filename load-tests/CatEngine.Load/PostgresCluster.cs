using System.Diagnostics;
using Npgsql;

namespace CatEngine.Load;

/// <summary>A PostgreSQL server of its own, on loopback and in a scratch folder, so that it is safe to kill.</summary>
internal sealed class PostgresCluster : IDisposable
{
    private readonly ScratchFolder folder = new();
    private readonly int port = Daemon.FreePort();
    private Process? server;
    private int databases;

    /// <summary>A standby, copied from the primary as it is now. It does not follow the primary after that.</summary>
    public PostgresCluster(PostgresCluster primary, int port)
    {
        this.port = port;
        GiveToPostgres();
        Programs.Run(
            Command("pg_basebackup", "-d", primary.UrlOf("postgres"), "-D", folder["data"], "-c", "fast", "--no-sync")
        );
        File.Create(Path.Combine(folder["data"], "standby.signal")).Dispose();
        GiveToPostgres();
        Start();
    }

    /// <param name="certificate">The PEM files with which it offers TLS.</param>
    public PostgresCluster((string Certificate, string Key)? certificate = null)
    {
        GiveToPostgres();
        Programs.Run(
            Command(
                "initdb",
                "-D",
                folder["data"],
                "-U",
                "test",
                "-A",
                "trust",
                "-E",
                "UTF8",
                "--no-locale",
                "--no-sync"
            )
        );
        if (certificate is var (certificatePath, keyPath))
        {
            File.Copy(certificatePath, Path.Combine(folder["data"], "server.crt"));
            Programs.Run(new("install", ["-m", "600", keyPath, Path.Combine(folder["data"], "server.key")]));
            File.AppendAllText(Path.Combine(folder["data"], "postgresql.conf"), "ssl = on\n");
            GiveToPostgres();
        }

        Start();
    }

    /// <summary>The folder of PostgreSQL's programs. Null where they are not installed.</summary>
    public static string? Installation { get; } =
        Path.GetDirectoryName(
            Programs.Find(
                "initdb",
                Directory.Exists("/usr/lib/postgresql")
                    ? Directory.GetDirectories("/usr/lib/postgresql").Select(one => $"{one}/bin")
                    : []
            )
        );

    /// <summary>Makes an empty database, and gives its URL.</summary>
    public string NewDatabase()
    {
        var name = $"test{Interlocked.Increment(ref databases)}";
        Execute(UrlOf("postgres"), $"CREATE DATABASE {name}");
        return UrlOf(name);
    }

    public static object? Execute(string url, string sql)
    {
        var settings = Storage.Databases.PostgresAddress.Parse(url);
        (settings.Pooling, settings.CommandTimeout) = (false, 60);
        using var connection = new NpgsqlConnection(settings.ConnectionString);
        connection.Open();
        using var command = new NpgsqlCommand(sql, connection);
        return command.ExecuteScalar();
    }

    /// <summary>Returns once the server accepts connections.</summary>
    public void Start()
    {
        for (var waited = Stopwatch.StartNew(); ; Thread.Sleep(100))
        {
            // After a kill, a new server gives up for as long as the old one's children linger.
            if (server?.HasExited != false)
            {
                server?.Dispose();
                server = Process.Start(
                    Command("postgres", "-D", folder["data"], "-p", $"{port}", "-h", "127.0.0.1", "-k", "")
                )!;
                server.BeginErrorReadLine();
            }

            try
            {
                Execute(UrlOf("postgres"), "SELECT 1");
                return;
            }
            catch (NpgsqlException) when (waited.Elapsed < TimeSpan.FromSeconds(60)) { }
        }
    }

    public void Promote() => Programs.Run(Command("pg_ctl", "promote", "-D", folder["data"]));

    /// <summary>Kills the server and all its children, as <c>kill -9</c> does.</summary>
    public void Kill()
    {
        server?.Kill(entireProcessTree: true);
        server?.WaitForExit();
    }

    public void Dispose()
    {
        // Stopped with pg_ctl, because a kill would leave the server's shared memory behind.
        if (server is { HasExited: false })
        {
            Programs.Run(Command("pg_ctl", "stop", "-D", folder["data"], "-m", "immediate"));
        }

        server?.Dispose();
        folder.Dispose();
    }

    private void GiveToPostgres()
    {
        if (Environment.IsPrivilegedProcess)
        {
            Programs.Run(new("chown", ["-R", "postgres", folder.Root]));
        }
    }

    private string UrlOf(string database) => $"postgresql://test@127.0.0.1:{port}/{database}";

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private ProcessStartInfo Command(string program, params string[] arguments)
    {
        var path = Path.Combine(
            Installation ?? throw new FileNotFoundException("PostgreSQL is not installed."),
            program
        );
        var start = Environment.IsPrivilegedProcess
            ? new ProcessStartInfo(
                "setpriv",
                ["--reuid=postgres", "--regid=postgres", "--init-groups", path, .. arguments]
            )
            : new ProcessStartInfo(path, arguments);
        (start.WorkingDirectory, start.RedirectStandardError) = (folder.Root, true);
        return start;
    }
}
