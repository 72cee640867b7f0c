using System.Globalization;
using System.Net;
using System.Text;
using System.Text.Json.Nodes;
using Status = Google.Rpc.Status;

namespace CatEngine.Server.AssessmentCenter;

/// <summary>How the Assessment Center API writes addresses, credentials, values and errors.</summary>
internal static class Protocol
{
    public static readonly string[] Versions = ["/2012-01", "/2013-01", "/2014-01"];

    public static bool IsAssessmentCenter(this HttpRequest request) =>
        request.HttpContext.Features.Get<AssessmentCenterOptions>() is not null;

    /// <summary>Marks the protocol's requests, and takes away the doubled slashes that clients send.</summary>
    public static void Recognise(HttpContext context, AssessmentCenterOptions options)
    {
        var path = new PathString(context.Request.Path.Value?.Replace("//", "/", StringComparison.Ordinal));
        if (Array.Exists(Versions, version => path.StartsWithSegments(version)))
        {
            context.Request.Path = path;
            context.Features.Set(options);
        }
    }

    /// <summary>The password of HTTP Basic, as a bearer header. Returns null if there is none.</summary>
    public static string? BearerOf(string? header)
    {
        const string scheme = "Basic ";
        if (header?.StartsWith(scheme, StringComparison.OrdinalIgnoreCase) != true)
        {
            return string.IsNullOrEmpty(header) ? null : header;
        }

        var bytes = new byte[header.Length];
        return
            Convert.TryFromBase64String(header[scheme.Length..], bytes, out var length)
            && Encoding.UTF8.GetString(bytes, 0, length).Split(':') is [_, .., { Length: > 0 } password]
            ? $"Bearer {password}"
            : null;
    }

    public static string Number(double? value) => value?.ToString("0.0#########", CultureInfo.InvariantCulture) ?? "";

    public static string Date(DateTimeOffset time) =>
        time.UtcDateTime.ToString("M/d/yyyy h:mm:ss tt", CultureInfo.InvariantCulture);

    /// <summary>
    /// Some clients put text into their page as markup. Letters stay as they are, for those that do not.
    /// </summary>
    public static string AsText(string text) =>
        string.Concat(
            text.Select(letter => "<>&\"'".Contains(letter) ? WebUtility.HtmlEncode($"{letter}") : $"{letter}")
        );

    public static Task WriteAsync(HttpResponse response, JsonObject body)
    {
        response.ContentType = "application/json; charset=utf-8";
        response.Headers.CacheControl = "no-store";
        response.Headers.XContentTypeOptions = "nosniff";
        return response.WriteAsync(body.ToJsonString());
    }

    /// <summary>
    /// Clients look for an error in a 200 reply. One about the key or the server keeps its status too.
    /// </summary>
    public static Task WriteErrorAsync(HttpResponse response, Status status)
    {
        if (
            response.StatusCode
            is StatusCodes.Status400BadRequest
                or StatusCodes.Status404NotFound
                or StatusCodes.Status409Conflict
        )
        {
            response.StatusCode = StatusCodes.Status200OK;
        }

        // It may quote the request.
        return WriteAsync(response, new() { ["Error"] = status.Message.Replace('<', '‹').Replace('>', '›') });
    }
}
