using System.Text;
using CatEngine.Server.Errors;
using CatEngine.Server.Messages;
using Google.Protobuf;
using Google.Protobuf.Reflection;
using Google.Rpc;
using Microsoft.AspNetCore.Grpc.JsonTranscoding;
using Microsoft.AspNetCore.Http.Features;

namespace CatEngine.Server.Hosting;

/// <summary>
/// Checks a JSON request ahead of transcoding, which by itself ignores fields that it does not know: a misspelt
/// <c>semThreshold</c> would silently run another test.
/// </summary>
internal sealed class StrictJsonMiddleware(RequestDelegate next)
{
    private static readonly UTF8Encoding Utf8 = new(encoderShouldEmitUTF8Identifier: true, throwOnInvalidBytes: true);

    public Task InvokeAsync(HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<GrpcJsonTranscodingMetadata>() is { } route
            ? CheckAsync(context, route.MethodDescriptor, hasBody: route.HttpRule.Body.Length > 0)
            : next(context);

    private async Task CheckAsync(HttpContext context, MethodDescriptor method, bool hasBody)
    {
        var type = method.InputType;
        if (method.Service == V1.FileService.Descriptor)
        {
            // Base64 takes four bytes for three.
            context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize =
                Limits.FileMessageBytes / 3 * 4;
        }

        try
        {
            CheckQuery(context.Request.Query, type, hasBody);
            if (hasBody)
            {
                await RewriteBodyAsync(context.Request, type);
            }
        }
        catch (InvalidInputException error)
        {
            await context.RefuseAsync(Statuses.For(error)!);
            return;
        }
        catch (BadHttpRequestException error) when (error.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            await context.RefuseAsync(Statuses.Of(Code.ResourceExhausted, "TOO_LARGE", new Problem("", error.Message)));
            return;
        }

        await next(context);
    }

    private static void CheckQuery(IQueryCollection query, MessageDescriptor type, bool hasBody)
    {
        foreach (var name in query.Keys.Where(name => hasBody || type.FieldNamed(name) is null))
        {
            throw new InvalidInputException(name, hasBody
                ? "this route takes its fields in the JSON body, not in the query."
                : $"is not a parameter of this route. It has: {type.FieldNames().NullIfEmpty() ?? "none"}.");
        }
    }

    /// <summary>The transcoder gets the message as it was understood here, so the two can never disagree.</summary>
    private static async Task RewriteBodyAsync(HttpRequest request, MessageDescriptor type)
    {
        string json;
        try
        {
            using var reader = new StreamReader(request.Body, Utf8, detectEncodingFromByteOrderMarks: false);
            json = await reader.ReadToEndAsync(request.HttpContext.RequestAborted);
        }
        catch (DecoderFallbackException)
        {
            throw new InvalidInputException("", "the body is not UTF-8. Send it as UTF-8 JSON.");
        }

        var message = StrictJson.Parse(string.IsNullOrWhiteSpace(json) ? "{}" : json, type);
        var bytes = Encoding.UTF8.GetBytes(JsonFormatter.Default.Format(message));
        request.Body = new MemoryStream(bytes);
        request.ContentLength = bytes.Length;
        request.ContentType = "application/json";
    }
}
