namespace CatEngine.Server.Access;

/// <summary>What a token lets a patient's browser do. It dies with the key that issued it.</summary>
internal sealed record SessionToken(string SessionId, string? KeyId, DateTimeOffset ExpiresAt, bool ShowsScores);
