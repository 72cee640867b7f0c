namespace CatEngine.Server.Hosting;

/// <summary>Everything that the server logs. No entry takes an answer, a label, a key or a token.</summary>
internal static partial class ServerLog
{
    [LoggerMessage(1, LogLevel.Error, "{Method} failed with {ExceptionType} {StackTrace}")]
    public static partial void CallFailed(this ILogger logger, string method, string? exceptionType, string? stackTrace);
}
