using CatEngine.Server.Messages;

namespace CatEngine.Server.Services;

/// <summary>Lists that are given a page at a time.</summary>
internal static class Pages
{
    public static int Size(int asked, int usual) =>
        asked switch
        {
            < 0 => throw new InvalidInputException("pageSize", "cannot be negative."),
            0 => usual,
            _ => Math.Min(asked, Limits.PageSize),
        };

    /// <summary>A page's token is the id of the last entry before it, so later changes never shift a page.</summary>
    public static async Task<(IEnumerable<T> Page, string NextToken)> ReadAsync<T>(
        int askedSize,
        string token,
        Func<string?, int, ValueTask<List<T>>> list,
        Func<T, string> idOf
    )
    {
        var size = Size(askedSize, usual: 50);
        if (token.Length > 0 && !Guid.TryParseExact(token, "D", out _))
        {
            throw new InvalidInputException("pageToken", "give the nextPageToken of the page before, or none.");
        }

        var entries = await list(token.NullIfEmpty(), size + 1);
        return (entries.Take(size), entries.Count > size ? idOf(entries[size - 1]) : "");
    }
}
