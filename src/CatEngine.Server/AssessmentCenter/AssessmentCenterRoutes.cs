using System.Text.Json.Nodes;
using CatEngine.Server.Access;

namespace CatEngine.Server.AssessmentCenter;

/// <summary>The Assessment Center API, for the survey front ends that speak it.</summary>
internal static class AssessmentCenterRoutes
{
    public static void MapAssessmentCenter(this WebApplication app, AssessmentCenterOptions options)
    {
        var forms = ActivatorUtilities.CreateInstance<Forms>(app.Services, options);
        var assessments = ActivatorUtilities.CreateInstance<Assessments>(app.Services, forms);
        Map("Forms", Permit.AnyKey, forms.ListOrShowAsync);
        Map("Assessments", Permit.Runners, assessments.StartAsync);
        Map("Participants", Permit.Runners, assessments.AnswerAsync);
        Map("Results", Permit.AnyKey, assessments.ResultsAsync);
        Map("StatelessParticipants", Permit.AnyKey, forms.NextAsync);
        Map("Scores", Permit.AnyKey, forms.ScoreAsync);
        Map("Batteries", Permit.AnyKey, _ => Task.FromResult(new JsonObject { ["Battery"] = new JsonArray() }));

        void Map(string resource, Permit permit, Func<Call, Task<JsonObject>> handle)
        {
            foreach (var version in Protocol.Versions)
            {
                app.MapMethods($"{version}/{resource}/{{file}}", ["GET", "POST"], async context =>
                        await Protocol.WriteAsync(context.Response, await handle(await Call.ReadAsync(context)))
                    )
                    .WithMetadata(new AllowAttribute(permit));
            }
        }
    }
}
