namespace CatEngine.Storage.Databases;

/// <summary>SQL with placeholders $1, $2 ..., and their values: strings, longs, ints, doubles or nulls.</summary>
internal readonly record struct Statement(string Sql, params object?[] Values);
