namespace CatEngine.Server.Access;

/// <summary>
/// Says who may call a route. A method's overrides its service's, and a route with none refuses everyone.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
internal sealed class AllowAttribute(Permit permit) : Attribute
{
    public Permit Permit => permit;
}
