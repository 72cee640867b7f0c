namespace CatEngine.Server.Access;

/// <summary>
/// What a token lets a patient's browser do. The token stops working when the key that issued it is revoked.
/// </summary>
internal sealed record SessionToken(string SessionId, string? KeyId, DateTimeOffset ExpiresAt, bool ShowsScores);
