using CatEngine.Adaptive;
using CatEngine.Scoring;
using CatEngine.Storage.Sessions;
using Google.Protobuf.WellKnownTypes;

namespace CatEngine.Server.Messages;

/// <summary>Where a test stands, as the stateless call and as a session report it.</summary>
internal static class StepMessages
{
    public static V1.GetNextItemResponse ToMessage(
        this TestStep step, AdaptiveTest test, IReadOnlyList<Response> responses, string? language)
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

        if (step.StopReason is { } reason)
        {
            message.StopReason = reason.ToMessage();
            var score = instrument.Score(responses);
            score.SumScore.CopyTo(message, static (to, value) => to.SumScore = value);
            if (score.Scales is [var main, ..])
            {
                message.Score = main.Value;
                message.Scales.AddRange(score.Scales.Select(scale => scale.ToMessage()));
            }
            else if (instrument.IsFixedForm || instrument.Sums.Scales.Count > 0)
            {
                message.MissingItems.AddRange(instrument.MissingFrom(responses));
            }
        }

        return message;
    }

    public static V1.Session ToMessage(this Session session)
    {
        var (id, _, test, tags) = session.Header;
        var step = session.Step.ToMessage(test, session.Responses, tags.Language);
        var message = new V1.Session
        {
            Id = id,
            InstrumentId = step.InstrumentId,
            InstrumentVersion = step.InstrumentVersion,
            State = session.IsFinished ? V1.SessionState.Finished : V1.SessionState.InProgress,
            Revision = session.Revision,
            NextItem = step.NextItem,
            Responses = { session.Responses.Select(response => response.ToMessage()) },
            Estimate = step.Estimate,
            Scales = { step.Scales },
            MissingItems = { step.MissingItems },
            Preset = test.Preset ?? "",
            Design = test.Design.ToMessage(),
            Language = tags.Language ?? "",
            ExternalId = tags.ExternalId ?? "",
            CreateTime = Timestamp.FromDateTimeOffset(session.Events[0].Time),
            UpdateTime = Timestamp.FromDateTimeOffset(session.Events[^1].Time),
        };
        foreach (var (name, value) in tags.Labels)
        {
            message.Labels[name] = value;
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

        return message;
    }
}
