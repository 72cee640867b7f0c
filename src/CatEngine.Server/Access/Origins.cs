using System.Net;

namespace CatEngine.Server.Access;

/// <summary>Keeps other sites' pages from using a visitor's browser to reach the server.</summary>
internal static class Origins
{
    /// <summary>
    /// Returns the origin as a browser would send it, or null if the text is not just a scheme, host and port.
    /// </summary>
    public static string? Normalise(string origin) =>
        Uri.TryCreate(origin, UriKind.Absolute, out var url)
        && url is { Scheme: "http" or "https", PathAndQuery: "/", UserInfo: "" }
            ? url.GetLeftPart(UriPartial.Authority)
            : null;

    public static void RequireOwnOrAllowed(HttpRequest request, IReadOnlyList<string> allowed)
    {
        // A proxy may not pass on the host or its port. The browser then says whose page is calling.
        if (request.IsFromTrustedProxy() && request.Headers["Sec-Fetch-Site"] == "same-origin")
        {
            return;
        }

        // The scheme is not compared, since a proxy in front may end TLS.
        string? origin = request.Headers.Origin;
        if (
            origin is not null
            && !allowed.Contains(origin)
            && !origin.Equals($"http://{request.Host.Value}", StringComparison.OrdinalIgnoreCase)
            && !origin.Equals($"https://{request.Host.Value}", StringComparison.OrdinalIgnoreCase)
        )
        {
            throw new AccessRefusedException(
                AccessRefusal.NotPermitted,
                "",
                $"Pages from {Problem.Quote(origin)} may not call this server. See --allow-origin."
            );
        }
    }

    /// <summary>
    /// Whether the host name is a loopback name. False if a site points its own name at loopback to pose as this
    /// server's page (DNS rebinding).
    /// </summary>
    public static bool NamesLoopback(this HostString host) =>
        host.Host is "127.0.0.1"
        || host.Host.Equals("localhost", StringComparison.OrdinalIgnoreCase)
        || (IPAddress.TryParse(host.Host, out var address) && IPAddress.IsLoopback(address));
}
