namespace CatEngine.Server;

/// <summary>Bounds on what one call may ask of the server, each set well above real use.</summary>
internal static class Limits
{
    public const int MessageBytes = 4 << 20;
    public const int FileMessageBytes = 16 << 20;
    public const int UnpackedFileBytes = 128 << 20;

    /// <summary>Each file takes a core for seconds, and patients' answers must not wait behind them.</summary>
    public const int FilesAtOnce = 2;

    public const int FilesWaiting = 4;

    public const int PageSize = 500;
    public const int TokenCallsPerSecond = 20;
    public const int TokenBurst = 200;

    public static readonly TimeSpan LongestTokenLife = TimeSpan.FromDays(1);
    public static readonly TimeSpan LongestSessionLife = TimeSpan.FromDays(3650);
}
