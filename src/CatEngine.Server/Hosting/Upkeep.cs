using CatEngine.Sessions.Erasing;
using CatEngine.Sessions.Reporting;
using Microsoft.Extensions.Hosting;

namespace CatEngine.Server.Hosting;

/// <summary>The work on the database that no call asks for. Each server does it by itself.</summary>
internal sealed class Upkeep(ResultBackfill backfill, Eraser eraser, ILogger<Upkeep> logger) : BackgroundService
{
    private static readonly TimeSpan Period = TimeSpan.FromMinutes(1);

    // Leaves most of the time to patients' answers.
    private static readonly TimeSpan BetweenPages = TimeSpan.FromMilliseconds(50);

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (true)
        {
            var isBackfilling = false;
            await logger.SurviveAsync(nameof(Upkeep), async () =>
            {
                await eraser.ForgetOldRequestsAsync();
                isBackfilling = await backfill.StorePageAsync();
            });
            await Task.Delay(isBackfilling ? BetweenPages : Period, stoppingToken);
        }
    }
}
