using CatEngine.Adaptive;
using CatEngine.Scoring;
using CatEngine.Server.Access;
using CatEngine.Sessions;
using Google.Protobuf.WellKnownTypes;

namespace CatEngine.Server.Messages;

/// <summary>Where a test stands, as the stateless call and as a session report it.</summary>
internal static class StepMessages
{
    public static V1.GetNextItemResponse ToMessage(
        this TestStep step,
        AdaptiveTest test,
        IReadOnlyList<Response> responses,
        string? language
    )
    {
        var instrument = test.Instrument;
        var wording = instrument.WordingIn(language);
        var message = new V1.GetNextItemResponse
        {
            InstrumentId = instrument.Id,
            InstrumentVersion = instrument.Version,
            NextItem = step.NextItem?.ToMessage(wording),
            Estimate = step.Estimate?.ToMessage(),
        };
        if (test.Design.SemThreshold > 0)
        {
            message.SemThresholdMet = step.SemThresholdMet;
        }

        step.ProbabilityAboveCut.CopyTo(message, static (to, value) => to.ProbabilityAboveCut = value);
        if (step.StopReason is { } reason)
        {
            var result = ResultAssembler.FromTest(test, step, responses);
            message.StopReason = reason.ToMessage();
            message.FinalEstimates.AddRange(result.FinalEstimates.Select(estimate => estimate.ToMessage()));
            message.Scales.AddRange(result.Score.ScaleMessages(instrument));
            message.MissingItems.AddRange(result.MissingItems.Select(item => item.Id));
            result.Score.SumScore.CopyTo(message, static (to, value) => to.SumScore = value);
            result.MainScore.CopyTo(message, static (to, value) => to.Score = value);
        }

        return message;
    }

    /// <summary>Explains the step that was just taken. Returns null for a fixed form.</summary>
    public static V1.Explanation? Explain(this TestProgress progress, AdaptiveTest test, TestStep step)
    {
        if (progress.Posterior is not { Quadrature.Grid: var grid } posterior)
        {
            return null;
        }

        var isRanked = step.NextItem is not null && test.Rules.Selection != Selection.FixedOrder;
        return new V1.Explanation
        {
            Theta = { Enumerable.Range(0, grid.Count).Select(point => grid[point]) },
            Density = { posterior.Weights().ToArray().Select(weight => weight / grid.Step) },
            Candidates =
            {
                test
                    .Instrument.Items.Where(item => isRanked && progress.IsAvailable(item.Index))
                    .Select(item => new V1.Candidate
                    {
                        ItemId = item.Id,
                        Label = item.Label,
                        Merit = progress.Merits[item.Index],
                    })
                    .OrderByDescending(candidate => candidate.Merit)
                    .Take(10),
            },
        };
    }

    /// <summary>
    /// A token's holder gets a copy of only what is listed here, so that a field added later stays hidden until it is
    /// known to be harmless. Labels may give away a trial's arm, and a design may give away the last visit's score.
    /// </summary>
    public static V1.Session ToMessage(this Session session, Credential credential)
    {
        var step = StepOf(session);
        var whole = ToMessage(session, step);
        if (credential.Token is not { } token)
        {
            return whole;
        }

        var shown = new V1.Session
        {
            Id = whole.Id,
            InstrumentId = whole.InstrumentId,
            InstrumentVersion = whole.InstrumentVersion,
            InstrumentTitle = whole.InstrumentTitle,
            Direction = whole.Direction,
            MaxItems = whole.MaxItems,
            State = whole.State,
            Revision = whole.Revision,
            NextItem = whole.NextItem,
            Responses = { whole.Responses },
            Language = whole.Language,
            CreateTime = whole.CreateTime,
            UpdateTime = whole.UpdateTime,
            ExpireTime = whole.ExpireTime,
        };
        if (token.ShowsScores)
        {
            shown.SetScores(step);
        }

        return shown;
    }

    public static V1.Session ToMessage(this Session session) => ToMessage(session, StepOf(session));

    private static V1.GetNextItemResponse StepOf(Session session) =>
        session.Step.ToMessage(session.Header.Test, session.Responses, session.Header.Tags.Language);

    private static V1.Session ToMessage(Session session, V1.GetNextItemResponse step)
    {
        var (id, _, test, tags, expiry) = session.Header;
        var message = new V1.Session
        {
            Id = id,
            InstrumentId = step.InstrumentId,
            InstrumentVersion = step.InstrumentVersion,
            State = EnumMap<SessionState, V1.SessionState>.Write(session.State),
            Revision = session.Revision,
            NextItem = step.NextItem,
            Responses = { session.Responses.Select(response => response.ToMessage()) },
            Preset = test.Preset ?? "",
            Design = test.Design.ToMessage(),
            Language = tags.Language ?? "",
            ExternalId = tags.ExternalId ?? "",
            CreateTime = Timestamp.FromDateTimeOffset(session.Events[0].Time),
            ExpireTime = Timestamp.FromDateTimeOffset(expiry),
            InstrumentTitle = test.Instrument.Title,
            Direction = test.Instrument.Direction.ToMessage(),
            MaxItems = Math.Min(test.Design.MaxItems!.Value, test.Rules.Pool.Count),
            UpdateTime = Timestamp.FromDateTimeOffset(session.Events[^1].Time),
        };
        foreach (var (name, value) in tags.Labels)
        {
            message.Labels[name] = value;
        }

        message.SetScores(step);
        return message;
    }

    private static void SetScores(this V1.Session message, V1.GetNextItemResponse step)
    {
        message.Estimate = step.Estimate;
        message.Scales.AddRange(step.Scales);
        message.MissingItems.AddRange(step.MissingItems);
        message.FinalEstimates.AddRange(step.FinalEstimates);
        if (step.HasProbabilityAboveCut)
        {
            message.ProbabilityAboveCut = step.ProbabilityAboveCut;
        }

        if (step.HasSemThresholdMet)
        {
            message.SemThresholdMet = step.SemThresholdMet;
        }

        if (step.HasStopReason)
        {
            message.StopReason = step.StopReason;
        }

        if (step.HasSumScore)
        {
            message.SumScore = step.SumScore;
        }

        if (step.HasScore)
        {
            message.Score = step.Score;
        }
    }
}
