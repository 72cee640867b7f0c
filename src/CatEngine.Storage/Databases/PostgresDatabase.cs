using System.Data.Common;
using System.Globalization;
using Npgsql;
using NpgsqlTypes;

namespace CatEngine.Storage.Databases;

/// <summary>A PostgreSQL database, which any number of servers may share.</summary>
internal sealed class PostgresDatabase : Database
{
    private const long MigrationLock = 0x636174656E67;

    private readonly NpgsqlDataSource source;

    // Separate from the readers' pool, so that many reads cannot keep answers from being written.
    private readonly NpgsqlDataSource writerSource;

    public PostgresDatabase(string location, bool create)
    {
        var settings = PostgresAddress.Parse(location);
        Name = $"postgresql://{settings.Host}:{settings.Port}/{settings.Database}";
        source = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString).EnableTransportSecurity().Build();
        writerSource = new NpgsqlSlimDataSourceBuilder(settings.ConnectionString)
            .EnableTransportSecurity()
            .UsePhysicalConnectionInitializer(RequireSyncedCommits, _ => throw new NotSupportedException())
            .Build();
        try
        {
            Migrate(create);
        }
        catch (Exception error)
        {
            Close();
            throw error is DatabaseOpenException
                ? error
                : new DatabaseOpenException(
                    $"Cannot open {Name}: {error.Message.TrimEnd('.')}. "
                        + "Check that the database exists and is running, and "
                        + "that the user may create tables in it.",
                    error
                );
        }
    }

    public override string Name { get; }

    public override async ValueTask ReadAsync(Statement query, Action<DbDataReader> eachRow)
    {
        for (var mayRetry = true; ; mayRetry = false)
        {
            try
            {
                await using var command = source.CreateCommand(query.Sql);
                Bind(command.Parameters, query);
                await using var reader = await command.ExecuteReaderAsync();
                mayRetry = false;
                while (await reader.ReadAsync())
                {
                    eachRow(reader);
                }

                return;
            }
            catch (NpgsqlException error) when (IsOutage(error))
            {
                PrepareRetryOrThrow(mayRetry, error, source);
            }
        }
    }

    public override void Backup(string path) =>
        throw new DatabaseOpenException(
            "backup copies SQLite files. For PostgreSQL use pg_dump, which is consistent while servers run."
        );

    protected override bool[] Commit(IReadOnlyList<Write> writes)
    {
        // Writes run in the same order on every server, so that two commits which touch the same sessions cannot
        // deadlock.
        var order = Enumerable
            .Range(0, writes.Count)
            .OrderBy(index => writes[index].Guard.Values.FirstOrDefault() as string, StringComparer.Ordinal)
            .ToList();
        for (var mayRetry = true; ; mayRetry = false)
        {
            try
            {
                using var connection = writerSource.OpenConnection();
                using var transaction = connection.BeginTransaction(System.Data.IsolationLevel.ReadCommitted);
                var guards = Execute(connection, order.Select(index => writes[index].Guard));
                var tookEffect = new bool[writes.Count];
                foreach (var (place, index) in order.Index())
                {
                    tookEffect[index] = guards[place].Rows > 0;
                }

                Execute(connection, order.Where(index => tookEffect[index]).SelectMany(index => writes[index].Rest));

                // No retry once the commit is sent, because it may have succeeded.
                mayRetry = false;
                transaction.Commit();
                return tookEffect;
            }
            catch (PostgresException error)
                when (error.SqlState == PostgresErrorCodes.ForeignKeyViolation && writes.Count == 1)
            {
                return [false];
            }
            catch (NpgsqlException error)
                when (IsOutage(error) && !(writes.Count > 1 && error.SqlState == PostgresErrorCodes.DeadlockDetected))
            {
                PrepareRetryOrThrow(mayRetry, error, writerSource);
            }
        }
    }

    protected override void Close()
    {
        source.Dispose();
        writerSource.Dispose();
    }

    /// <summary>
    /// Any error is an outage, except bad data (class 22), a broken constraint (23) or bad SQL (42). A missing
    /// privilege is in class 42, but counts as an outage.
    /// </summary>
    private static bool IsOutage(NpgsqlException error) =>
        error.SqlState?[..2] is not ("22" or "23" or "42")
        || error.SqlState == PostgresErrorCodes.InsufficientPrivilege;

    /// <summary>
    /// Clears the pool for one more try, since its connections may have died when the database restarted. Throws if no
    /// retry is allowed, or after a timeout.
    /// </summary>
    private static void PrepareRetryOrThrow(bool mayRetry, NpgsqlException error, NpgsqlDataSource pool)
    {
        if (!mayRetry || error.InnerException is TimeoutException)
        {
            throw Unavailable(error);
        }

        pool.Clear();
    }

    /// <summary>
    /// Turns on synchronous commits, even if the database's default is off, so that an answer is acknowledged only once
    /// it is on disk.
    /// </summary>
    private static void RequireSyncedCommits(NpgsqlConnection connection) =>
        Run(
            connection,
            "SELECT set_config('synchronous_commit', 'on', false) WHERE current_setting('synchronous_commit') = 'off'"
        );

    private static object? Run(NpgsqlConnection connection, string sql)
    {
        using var command = new NpgsqlCommand(sql, connection) { CommandTimeout = 600 };
        return command.ExecuteScalar();
    }

    private static List<NpgsqlBatchCommand> Execute(NpgsqlConnection connection, IEnumerable<Statement> statements)
    {
        using var batch = new NpgsqlBatch(connection);
        foreach (var statement in statements)
        {
            var command = new NpgsqlBatchCommand(statement.Sql);
            Bind(command.Parameters, statement);
            batch.BatchCommands.Add(command);
        }

        if (batch.BatchCommands.Count > 0)
        {
            batch.ExecuteNonQuery();
        }

        return [.. batch.BatchCommands.Cast<NpgsqlBatchCommand>()];
    }

    /// <summary>Binds values without types, so that one prepared statement works whichever of them are null.</summary>
    private static void Bind(NpgsqlParameterCollection parameters, Statement statement)
    {
        foreach (var value in statement.Values)
        {
            parameters.Add(
                new NpgsqlParameter
                {
                    NpgsqlDbType = NpgsqlDbType.Unknown,
                    Value = value is null ? DBNull.Value : Convert.ToString(value, CultureInfo.InvariantCulture),
                }
            );
        }
    }

    private void Migrate(bool create)
    {
        // One transaction under one lock: of several servers that start together, one migrates and the rest wait.
        using var connection = writerSource.OpenConnection();
        using var transaction = connection.BeginTransaction(System.Data.IsolationLevel.ReadCommitted);
        Run(connection, $"SELECT pg_advisory_xact_lock({MigrationLock})");
        var hasSchema =
            Run(
                connection,
                "SELECT 1 FROM pg_tables WHERE schemaname = current_schema() AND tablename = 'catengine_schema'"
            )
            is not null;
        var version = hasSchema ? (int)Run(connection, Schema.ReadVersion)! : 0;
        foreach (var script in Schema.Upgrade("postgresql", version, Name, create))
        {
            using var batch = new NpgsqlBatch(connection) { Timeout = 600 };
            foreach (
                var statement in script.Split(
                    ";\n",
                    StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries
                )
            )
            {
                batch.BatchCommands.Add(new NpgsqlBatchCommand(statement));
            }

            batch.ExecuteNonQuery();
        }

        transaction.Commit();
    }
}
