namespace CatEngine.Cli;

/// <summary>The command line itself is at fault, whatever the data.</summary>
internal sealed class UsageException(string message) : Exception(message);
