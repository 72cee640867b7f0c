namespace CatEngine.Server.Hosting;

/// <summary>The server cannot start as it is set up. The message is for the operator and says what to do.</summary>
internal sealed class ServerStartException(string message, Exception? cause = null) : Exception(message, cause);
