using System.Net;
using Microsoft.AspNetCore.HttpOverrides;

namespace CatEngine.Server.Access;

/// <summary>Recognises forwarded requests, and believes the reverse proxies that the operator trusts.</summary>
internal static class Proxies
{
    private static readonly string[] Headers =
    [
        "Forwarded",
        "Via",
        "X-Forwarded-For",
        "X-Forwarded-Host",
        "X-Forwarded-Proto",
        "X-Real-IP",
    ];

    /// <summary>A bare nginx <c>proxy_pass</c> adds no header, but it speaks HTTP/1.0, which no browser does.</summary>
    public static bool IsForwarded(this HttpRequest request) =>
        HttpProtocol.IsHttp10(request.Protocol) || Array.Exists(Headers, request.Headers.ContainsKey);

    public static bool IsFromTrustedProxy(this HttpRequest request) =>
        request.HttpContext.Features.Get<Trusted>() is not null;

    /// <summary>Takes the scheme, host and path prefix from the X-Forwarded headers of these addresses.</summary>
    public static void UseTrustedProxies(this WebApplication app, IReadOnlyList<IPAddress> trusted)
    {
        var options = new ForwardedHeadersOptions
        {
            ForwardedHeaders =
                ForwardedHeaders.XForwardedHost | ForwardedHeaders.XForwardedProto | ForwardedHeaders.XForwardedPrefix,
        };

        // With both lists empty the library checks no address. That is done below, where the request is marked.
        options.KnownProxies.Clear();
        options.KnownIPNetworks.Clear();
        app.UseWhen(
            context => trusted.Contains(Unmapped(context.Connection.RemoteIpAddress)) && context.Request.IsForwarded(),
            proxied =>
                proxied
                    .Use(next =>
                        context =>
                        {
                            context.Features.Set(new Trusted());
                            return next(context);
                        }
                    )
                    .UseForwardedHeaders(options)
        );
    }

    private static IPAddress? Unmapped(IPAddress? address) =>
        address is { IsIPv4MappedToIPv6: true } ? address.MapToIPv4() : address;

    private sealed class Trusted;
}
