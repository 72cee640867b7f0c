using CatEngine.Server.AssessmentCenter;
using CatEngine.Server.Fhir;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Rpc;

namespace CatEngine.Server.Errors;

/// <summary>Refuses a request before it reaches a handler, in the form that a handler's refusal would take.</summary>
internal static class ErrorResponses
{
    private static readonly JsonFormatter Json = new(JsonFormatter.Settings.Default.WithTypeRegistry(Details));

    public static TypeRegistry Details => TypeRegistry.FromFiles(ErrorDetailsReflection.Descriptor);

    public static bool IsGrpc(this HttpRequest request) =>
        request.ContentType?.StartsWith("application/grpc", StringComparison.OrdinalIgnoreCase) == true;

    public static Task RefuseAsync(this HttpContext context, Status status)
    {
        var response = context.Response;
        if (context.Request.IsGrpc())
        {
            response.ContentType = "application/grpc";
            response.Headers.GrpcStatus = $"{status.Code}";
            response.Headers.GrpcMessage = Uri.EscapeDataString(status.Message);
            response.Headers["grpc-status-details-bin"] = status.ToByteString().ToBase64();
            return Task.CompletedTask;
        }

        response.StatusCode = (Code)status.Code switch
        {
            Code.Unauthenticated => StatusCodes.Status401Unauthorized,
            Code.PermissionDenied => StatusCodes.Status403Forbidden,
            Code.NotFound => StatusCodes.Status404NotFound,
            Code.Aborted => StatusCodes.Status409Conflict,
            Code.ResourceExhausted => StatusCodes.Status429TooManyRequests,
            Code.Unavailable => StatusCodes.Status503ServiceUnavailable,
            Code.Internal => StatusCodes.Status500InternalServerError,
            _ => StatusCodes.Status400BadRequest,
        };
        response.Headers.WWWAuthenticate = status.Code == (int)Code.Unauthenticated ? "Bearer" : default;
        if (context.Request.IsAssessmentCenter())
        {
            return Protocol.WriteErrorAsync(response, status);
        }

        if (context.Request.Path.StartsWithSegments(FhirRoutes.Root))
        {
            return FhirJson.WriteOutcomeAsync(response, status);
        }

        response.ContentType = "application/json; charset=utf-8";
        return response.WriteAsync(Json.Format(status));
    }
}
