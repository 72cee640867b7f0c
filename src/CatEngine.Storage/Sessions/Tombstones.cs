using System.Security.Cryptography;
using System.Text;
using CatEngine.Sessions;

namespace CatEngine.Storage.Sessions;

/// <summary>
/// What is left of an erased session's start: a hash of the whole request, with its request id. It recognises a late
/// retry, holds no time, and points at no erasure.
/// </summary>
internal static class Tombstones
{
    /// <summary>Returns null for a start with no request id, whose retry cannot be told from a new start.</summary>
    public static string? Of(string tenant, SessionTags start) =>
        start.RequestHash is { } request
            ? Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes($"{tenant}\n{request}")), 0, 16)
            : null;
}
