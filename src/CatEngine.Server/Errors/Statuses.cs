using CatEngine.Files;
using CatEngine.Storage;
using CatEngine.Storage.Databases;
using Google.Protobuf.WellKnownTypes;
using Google.Rpc;

namespace CatEngine.Server.Errors;

/// <summary>Refusals as google.rpc statuses, with the reason and the fields at fault as details.</summary>
internal static class Statuses
{
    // A status travels in HTTP/2 trailers, which clients commonly limit to 8 KB.
    private const int DetailBudget = 2000;
    private const int MaxMessageLength = 700;

    /// <summary>Null where the error is not the caller's to know about.</summary>
    public static Status? For(Exception error) => error switch
    {
        InvalidInputException invalid => Of(Code.InvalidArgument, "INVALID_INPUT", invalid.Problems),
        TableException table => Of(Code.InvalidArgument, "INVALID_FILE", new Problem(FieldOf(table), table.Message)),
        RefusedException refused => Of(CodeOf(refused.Refusal), refused.Refusal.Name().ToUpperInvariant(), refused.Problem),
        _ => null,
    };

    public static Status Of(Code code, string reason, params IReadOnlyList<Problem> problems)
    {
        var first = Cut(problems[0].ToString());
        var status = new Status
        {
            Code = (int)code,
            Message = problems.Count == 1 ? first : $"{first} (And {problems.Count - 1} more: see the details.)",
            Details = { Any.Pack(new ErrorInfo { Reason = reason, Domain = "catengine" }) },
        };

        var fields = new BadRequest();
        foreach (var problem in problems.Where(problem => problem.Field.Length > 0))
        {
            if (fields.CalculateSize() < DetailBudget)
            {
                fields.FieldViolations.Add(
                    new BadRequest.Types.FieldViolation { Field = Cut(problem.Field), Description = Cut(problem.Message) });
            }
        }

        if (fields.FieldViolations.Count > 0)
        {
            status.Details.Add(Any.Pack(fields));
        }

        return status;
    }

    private static string FieldOf(TableException error) => error.Option switch
    {
        null => "content",
        "sheet" or "delimiter" or "encoding" or "where" or "missing" => $"reading.{error.Option}",
        "prefix" or "coding" or "order" or "columns" or "map" => $"matching.{error.Option}",
        "exclude" => "excludedItems",
        var field => field,
    };

    private static string Cut(string text) =>
        text.Length <= MaxMessageLength ? text : $"{string.Concat(text.EnumerateRunes().Take(MaxMessageLength - 3))}...";

    private static Code CodeOf(Refusal refusal) => refusal switch
    {
        Refusal.InstrumentNotFound or Refusal.MetricNotFound or Refusal.SessionNotFound => Code.NotFound,
        Refusal.RequestIdReused => Code.AlreadyExists,
        Refusal.AlreadyAnswered or Refusal.StaleRevision => Code.Aborted,
        Refusal.Overloaded or Refusal.LimitReached => Code.ResourceExhausted,
        Refusal.DatabaseUnavailable => Code.Unavailable,
        _ => Code.FailedPrecondition,
    };
}
