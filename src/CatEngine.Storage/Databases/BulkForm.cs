using Npgsql;
using NpgsqlTypes;

namespace CatEngine.Storage.Databases;

/// <summary>
/// A guard's form for many rows at once, which spares PostgreSQL starting a statement for each. Its values are arrays,
/// one for each of the guard's values, and it returns the first value of each row that took effect.
/// </summary>
/// <param name="Types">Of each value: text, integer, bigint or double.</param>
internal sealed record BulkForm(string Sql, NpgsqlDbType[] Types)
{
    public NpgsqlBatchCommand CommandFor(List<Statement> guards)
    {
        var command = new NpgsqlBatchCommand(Sql);
        foreach (var (place, type) in Types.Index())
        {
            object values = type switch
            {
                NpgsqlDbType.Integer => Column<int?>(),
                NpgsqlDbType.Bigint => Column<long?>(),
                NpgsqlDbType.Double => Column<double?>(),
                _ => Column<string?>(),
            };
            command.Parameters.Add(new NpgsqlParameter { NpgsqlDbType = NpgsqlDbType.Array | type, Value = values });

            T[] Column<T>() => [.. guards.Select(guard => (T)guard.Values[place]!)];
        }

        return command;
    }
}
