using CatEngine.Sessions.Catalog;

namespace CatEngine.Sessions.Starting;

/// <summary>Starts a session or a visit once, however often its request is sent.</summary>
internal sealed class Starter<T>(IStartStore<T> store, InstrumentCatalog catalog)
    where T : class
{
    private const int MaxAttempts = 3;

    /// <param name="make">
    /// If this fails on a retry, the earlier result is still returned, because the instrument may have changed since.
    /// </param>
    /// <returns>What was started, and whether it was this call that started it.</returns>
    public async ValueTask<(T Started, bool IsNew)> StartAsync(
        string tenant,
        SessionTags tags,
        Func<ValueTask<(T Made, IReadOnlyList<TestPlan> Plans)>> make
    )
    {
        tags.Check();
        (T Made, IReadOnlyList<TestPlan> Plans) planned;
        try
        {
            planned = await make();
        }
        catch (Exception error) when (error is InvalidInputException or RefusedException && tags.RequestId is not null)
        {
            if (await FindEarlierAsync(tenant, tags) is ({ } earlier, IsRetry: true))
            {
                return (earlier, false);
            }

            throw;
        }

        foreach (var plan in planned.Plans)
        {
            await (plan.Wording is null ? default : catalog.Documents.SaveAsync(plan.Wording.Document));
        }

        for (var attempt = 1; !await store.TryCreateAsync(planned.Made); attempt++)
        {
            if (await FindEarlierAsync(tenant, tags) is ({ } earlier, var isRetry))
            {
                return isRetry
                    ? (earlier, false)
                    : throw new RefusedException(
                        Refusal.RequestIdReused,
                        "requestId",
                        "it was used for a different start. Use a new id for each start."
                    );
            }

            if (attempt == MaxAttempts)
            {
                throw new RefusedException(Refusal.DatabaseUnavailable, "", "The start was not stored. Try again.");
            }

            // The database has gone back to before this server stored the documents.
            await Task.WhenAll(planned.Plans.SelectMany(plan => plan.Documents).Select(catalog.StoreAgainAsync));
        }

        return (planned.Made, true);
    }

    /// <summary>Returns what has this request id, if anything, and whether the same request started it.</summary>
    /// <exception cref="RefusedException">What the same request started has been erased.</exception>
    private async ValueTask<(T? Earlier, bool IsRetry)> FindEarlierAsync(string tenant, SessionTags start)
    {
        if (start is not { RequestId: { } requestId, RequestHash: { } hash })
        {
            return default;
        }

        // In this order, so that an erasure between the two reads is seen.
        var earlier = await store.FindByRequestAsync(tenant, requestId);
        var isRetry = earlier?.RequestHash == hash;
        return !isRetry && await store.WasErasedAsync(tenant, hash)
            ? throw new RefusedException(
                Refusal.SessionErased,
                "requestId",
                "what this request started has since been erased, so it is not started again."
            )
            : (earlier?.Started, isRetry);
    }
}
