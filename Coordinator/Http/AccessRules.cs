using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace RenderFarm.Coordinator.Http;

/// <summary>
/// Who may use the API. Checking Host and Origin keeps a web page in the operator's browser from reaching a farm on
/// loopback, directly or by pointing its own name at it.
/// </summary>
internal sealed class AccessRules
{
    private readonly byte[]? _tokenHash;
    private readonly HashSet<string> _hosts = new(StringComparer.OrdinalIgnoreCase) { "localhost" };
    private readonly bool _isPublic;

    /// <param name="hosts">Further names that the coordinator is reached by.</param>
    /// <exception cref="FormatException">An address is malformed, or is not loopback and there is no token.</exception>
    public AccessRules(IReadOnlyList<string> urls, string? token, IEnumerable<string> hosts)
    {
        _tokenHash = token is null ? null : HashOf(token);
        _hosts.UnionWith(hosts);
        foreach (var address in urls.Select(BindingAddress.Parse))
        {
            if (address.Scheme != "http" || address.PathBase.Length > 0 || address.Port is < 0 or > IPEndPoint.MaxPort)
            {
                throw new FormatException($"'{address}' must be http://HOST:PORT; for HTTPS, put a proxy in front");
            }

            if (address.Host != "localhost" && !IsLoopback(address.Host))
            {
                _isPublic = token is not null
                    ? true
                    : throw new FormatException($"'{address}' is not loopback, so it needs --token");
                _hosts.UnionWith([address.Host, Environment.MachineName, Dns.GetHostName()]);
            }
        }
    }

    /// <summary>The answer to a request without the token. A browser that asks for a page gets the sign-in page.</summary>
    public static IResult Challenge(HttpContext context)
    {
        var request = context.Request;
        context.Response.Headers.WWWAuthenticate = "Bearer";
        return HttpMethods.IsGet(request.Method) && request.Headers.Accept.ToString().Contains("text/html")
            ? DashboardFiles.SignInPage(context)
            : Results.Problem("The farm's token is missing or wrong.", statusCode: StatusCodes.Status401Unauthorized);
    }

    /// <summary>The cookie that stands for the token on a farm, or null where there is no token.</summary>
    public SessionCookie? CookieOf(string farmId, TimeProvider clock) =>
        _tokenHash is null ? null : new SessionCookie(_tokenHash, farmId, clock);

    public Task Guard(HttpContext context, SessionCookie? cookie, RequestDelegate next)
    {
        var request = context.Request;

        // Outputs are users' content, and must never run as a page of this origin.
        context.Response.Headers.XContentTypeOptions = "nosniff";
        context.Response.Headers.ContentSecurityPolicy = "default-src 'none'; frame-ancestors 'none'; sandbox";

        // An image on another site's page is fetched with no Origin, and from another port with the cookie too.
        context.Response.Headers["Cross-Origin-Resource-Policy"] = "same-origin";
        if (!IsOwnHost(request.Host.Host))
        {
            return Refuse(
                context, StatusCodes.Status403Forbidden, "The Host is not one of this coordinator's; see --allow-host.");
        }

        if (request.Headers.Origin.Any(origin => !IsSameOrigin(origin, request.Host)))
        {
            return Refuse(context, StatusCodes.Status403Forbidden, "Requests from other sites are refused.");
        }

        var isOpen = request.Path == "/healthz" || DashboardFiles.IsNeededToSignIn(request.Path);
        return isOpen || HasToken(request) || cookie?.IsIn(request) == true
            ? next(context)
            : Challenge(context).ExecuteAsync(context);
    }

    public bool HasToken(HttpRequest request) => _tokenHash is null
        || (request.Headers.Authorization.ToString().Split(' ', 2, StringSplitOptions.TrimEntries)
                is [var scheme, var token]
            && scheme.Equals("Bearer", StringComparison.OrdinalIgnoreCase)
            && CryptographicOperations.FixedTimeEquals(HashOf(token), _tokenHash));

    private static byte[] HashOf(string token) => SHA256.HashData(Encoding.UTF8.GetBytes(token));

    private static bool IsLoopback(string host) =>
        IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address);

    private static bool IsSameOrigin(string? origin, HostString host) =>
        origin?.Split("://") is ["http" or "https", var authority]
            && authority.Equals(host.Value, StringComparison.OrdinalIgnoreCase);

    private static Task Refuse(HttpContext context, int status, string reason) =>
        TypedResults.Problem(reason, statusCode: status).ExecuteAsync(context);

    /// <summary>Only a name can be pointed at this machine by somebody else; an address cannot.</summary>
    private bool IsOwnHost(string host) =>
        _hosts.Contains(host) || IsLoopback(host) || (_isPublic && IPAddress.TryParse(host, out _));
}
