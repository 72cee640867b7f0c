using CatEngine.Server.Messages;
using CatEngine.Sessions;
using CatEngine.Sessions.Catalog;
using CatEngine.Sessions.Studies;
using CatEngine.V1;
using Instrument = CatEngine.Instruments.Instrument;
using VisitStatus = CatEngine.Sessions.Visits.VisitStatus;

namespace CatEngine.Server.Studies;

/// <summary>A study's counts and mean scores, from one pass over the short rows of its tests.</summary>
internal sealed class StudyOverview(IStudyStore store, InstrumentCatalog catalog, TimeProvider clock)
{
    private const int MostOpenVisits = 200;

    public async Task<Study> OfAsync(Caller caller, Schedule schedule)
    {
        var (now, zone) = (clock.Now(), schedule.Zone());
        var counts = new OrderedDictionary<string, VisitCounts>(
            schedule.InOrder().Select(visit => KeyValuePair.Create(visit.Name, new VisitCounts { Name = visit.Name }))
        );
        var (subjects, complete) = (new HashSet<string>(), new List<StudyTest>());
        var open = new List<(StudyTest Test, VisitStatus Status, bool IsOverdue)>();
        await store.ReadTestsAsync(caller.Tenant, schedule.Id, tests =>
        {
            var (first, status) = (tests[0], StudyTest.StatusOf(tests, now));
            if (status == VisitStatus.Voided)
            {
                return;
            }

            // An amendment may have given a visit a name that the schedule lacks.
            var own = counts.GetValueOrDefault(first.Key.Name)
                ?? (counts[first.Key.Name] = new() { Name = first.Key.Name });
            var isOverdue = StoredVisit.IsOverdue(status, first.OpensAt, first.ExpiresAt, now);
            Count(own, status);
            own.Overdue += isOverdue ? 1 : 0;
            own.OutsideWindow += status == VisitStatus.Complete && tests.Exists(test => test.IsOutsideWindow) ? 1 : 0;
            subjects.Add(first.Key.Subject);
            complete.AddRange(tests.Where(test => test.Scores is not null));
            open.AddRange(status is VisitStatus.Due or VisitStatus.Begun ? [(first, status, isOverdue)] : []);
        });

        var study = new Study
        {
            Id = schedule.Id,
            Schedule = schedule,
            Subjects = subjects.Count,
            Visits = { counts.Values },
        };
        study.OpenVisits.Add(
            open.OrderBy(one => (!one.IsOverdue, one.Test.ExpiresAt))
                .Take(MostOpenVisits)
                .Select(one => new OpenVisit
                {
                    VisitId = one.Test.VisitId,
                    Subject = one.Test.Key.Subject,
                    Side = one.Test.Key.Side,
                    Name = one.Test.Key.Name,
                    Closes = zone.DayBefore(one.Test.ExpiresAt).Iso(),
                    Status = one.Status.ToMessage(),
                    Overdue = one.IsOverdue,
                })
        );
        var groups = await ByInstrumentAsync(complete);
        foreach (var (instrument, tests) in groups)
        {
            var version =
                groups.Count(other => other.Instrument.Id == instrument.Id) > 1
                    ? $", version {instrument.Version[..8]}"
                    : "";
            var baseline = schedule
                .InOrder()
                .FirstOrDefault(visit => visit.Tests.Any(test => test.InstrumentId == instrument.Id))
                ?.Name
                ?? "";
            study.Series.Add(
                StudyMeasure
                    .Of(instrument)
                    .Select(measure =>
                        SeriesOf(
                            measure,
                            $"{instrument.Title}{version}: {measure.Label}",
                            instrument.Id,
                            tests,
                            baseline,
                            counts.Keys
                        )
                    )
                    .Where(series => series.Points.Count > 0)
            );
        }

        return study;
    }

    private static void Count(VisitCounts counts, VisitStatus status) =>
        _ = status switch
        {
            VisitStatus.NotYetDue => counts.NotYetDue++,
            VisitStatus.Due => counts.Due++,
            VisitStatus.Begun => counts.Begun++,
            VisitStatus.Complete => counts.Complete++,
            VisitStatus.Incomplete => counts.Incomplete++,
            VisitStatus.Missed => counts.Missed++,
            _ => counts.Withdrawn++,
        };

    private static ScoreSeries SeriesOf(
        StudyMeasure measure,
        string title,
        string instrumentId,
        List<StudyTest> tests,
        string baseline,
        IEnumerable<string> names
    )
    {
        var byVisit = tests
            .Select(test => (test.Key, Score: test.ScoreOf(measure.Id)))
            .Where(one => one.Score is not null)
            .DistinctBy(one => one.Key)
            .ToLookup(one => one.Key.Name, one => (one.Key.Subject, one.Key.Side, Score: one.Score!.Value));
        var first = byVisit[baseline].ToDictionary(one => (one.Subject, one.Side), one => one.Score);
        var series = new ScoreSeries
        {
            InstrumentId = instrumentId,
            Title = title,
            Direction = measure.Direction.ToMessage(),
            Lowest = measure.Lowest,
            Highest = measure.Highest,
            Baseline = baseline,
            GainName = measure.Gain?.Name ?? "",
        };
        (measure.Gain?.Size).CopyTo(series, static (to, size) => to.ImportantGain = size);
        var sign = measure.Direction == Instruments.Direction.HigherIsWorse ? -1 : 1;
        foreach (var name in names.Where(byVisit.Contains))
        {
            var pairs = byVisit[name]
                .Where(one => name != baseline && first.ContainsKey((one.Subject, one.Side)))
                .Select(one => (one.Subject, After: one.Score, Before: first[(one.Subject, one.Side)]))
                .ToList();
            series.Points.Add(
                new SeriesPoint
                {
                    Name = name,
                    Score = MeanOf([.. byVisit[name].Select(one => (one.Subject, one.Score.ForGroups))]),
                    Change = MeanOf(pairs.ConvertAll(one => (one.Subject, one.After.ForGroups - one.Before.ForGroups))),
                    Gained = measure.Gain is var (size, _)
                        ? MeanOf(
                            pairs.ConvertAll(one =>
                                (
                                    one.Subject,
                                    Math.Round(sign * (one.After.Value - one.Before.Value), 4) >= size ? 1.0 : 0
                                )
                            ),
                            isShare: true
                        )
                        : null,
                    Predicted = byVisit[name].Count(one => one.Score.IsPredicted),
                    Unchecked = byVisit[name].Count(one => one.Score.Unbiased is null),
                }
            );
        }

        return series;
    }

    private static Mean? MeanOf(List<(string Subject, double Value)> values, bool isShare = false)
    {
        if (values.Count == 0)
        {
            return null;
        }

        var mean = ClusteredMean.Of(values);
        var message = new Mean { Count = mean.Count, Value = mean.Mean };
        if ((isShare ? mean.ShareInterval() : mean.Interval()) is var (low, high))
        {
            (message.Low, message.High) = (low, high);
        }

        return message;
    }

    /// <summary>Versions that score alike count as one, and any other stands apart.</summary>
    private async Task<List<(Instrument Instrument, List<StudyTest> Tests)>> ByInstrumentAsync(List<StudyTest> tests)
    {
        var groups = new List<(Instrument Instrument, List<StudyTest> Tests)>();
        foreach (var version in tests.GroupBy(test => test.InstrumentKey))
        {
            var instrument = await catalog.Documents.GetInstrumentAsync(version.Key);
            var at = groups.FindIndex(other =>
                other.Instrument.Id == instrument.Id && instrument.SharesScoringWith(other.Instrument)
            );
            if (at < 0)
            {
                groups.Add((instrument, [.. version]));
            }
            else
            {
                groups[at].Tests.AddRange(version);
            }
        }

        return groups;
    }
}
