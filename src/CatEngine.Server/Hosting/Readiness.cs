using CatEngine.Storage;
using CatEngine.Storage.Databases;
using Microsoft.Extensions.Diagnostics.HealthChecks;

namespace CatEngine.Server.Hosting;

/// <summary>The server is ready while its database answers.</summary>
internal sealed class Readiness(Database database) : IHealthCheck
{
    public async Task<HealthCheckResult> CheckHealthAsync(
        HealthCheckContext context, CancellationToken cancellationToken = default)
    {
        try
        {
            await database.ReadAsync(new(Schema.ReadVersion), _ => { });
            return HealthCheckResult.Healthy();
        }
        catch (RefusedException error)
        {
            return HealthCheckResult.Unhealthy(error.Message);
        }
    }
}
