namespace CatEngine.Server.Access;

/// <summary>
/// Says who may call a route. The attribute on a method overrides the one on its service, and a route with none refuses
/// everyone.
/// </summary>
[AttributeUsage(AttributeTargets.Class | AttributeTargets.Method)]
internal sealed class AllowAttribute(Permit permit) : Attribute
{
    public Permit Permit => permit;
}
