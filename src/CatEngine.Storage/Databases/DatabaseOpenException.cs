namespace CatEngine.Storage.Databases;

/// <summary>A database cannot be used as it is. The message is for the operator and says what to do.</summary>
internal sealed class DatabaseOpenException(string message, Exception? cause = null) : Exception(message, cause);
