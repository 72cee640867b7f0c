namespace CatEngine.Server.Access;

/// <summary>Marks a service whose requests may be large, and of which only a few run at once.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class TakesFilesAttribute : Attribute;
