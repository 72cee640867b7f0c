using System.Globalization;

namespace CatEngine.Sessions.Feed;

/// <summary>Reads a tenant's changes in order.</summary>
internal sealed class ChangeFeed(IFeedStore store)
{
    public const string Beginning = "0";

    /// <summary>Returns the changes after a cursor, and the cursor after them.</summary>
    /// <exception cref="RefusedException">The feed does not hold the cursor.</exception>
    public async ValueTask<(List<Change> Changes, string Cursor)> ReadAsync(string tenant, string? cursor, int count)
    {
        cursor ??= Beginning;
        if (!long.TryParse(cursor.Split('-')[0], NumberStyles.None, null, out var position))
        {
            throw new InvalidInputException("after", "give the cursor of an earlier reply, or none.");
        }

        // The cursor's own change is read too, to see that it is still the same one.
        var own = cursor == Beginning ? 0 : 1;
        var changes = await ListAsync(tenant, position, count + own);
        if (own == 1 && changes.FirstOrDefault()?.Cursor != cursor)
        {
            throw new RefusedException(
                Refusal.CursorUnknown,
                "after",
                "the feed does not hold this cursor: it is another tenant's, or the database has gone back. "
                    + "Read again with no cursor, and pass over the ids that you have seen."
            );
        }

        return (changes[own..], changes.LastOrDefault()?.Cursor ?? cursor);
    }

    /// <summary>Returns the changes from a position on, with those that were committed before this call.</summary>
    public async ValueTask<List<Change>> ListAsync(string tenant, long from, int count)
    {
        var changes = await store.ListAsync(tenant, from, count);
        if (changes.Count == count)
        {
            return changes;
        }

        // Read again even if nothing was left to number, since another server may just have done it.
        await store.NumberAsync(tenant);
        return await store.ListAsync(tenant, from, count);
    }
}
