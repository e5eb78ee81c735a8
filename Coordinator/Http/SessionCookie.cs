using System.Buffers.Text;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace RenderFarm.Coordinator.Http;

/// <summary>
/// What a browser holds in place of the token, since images, downloads and event streams cannot send a header. It is an
/// expiry time signed with the token and the farm's id, so it outlives a restart and dies with the token.
/// </summary>
internal sealed class SessionCookie(byte[] tokenHash, string farmId, TimeProvider clock)
{
    public static readonly TimeSpan Lifetime = TimeSpan.FromDays(30);

    private readonly byte[] _key = HMACSHA256.HashData(tokenHash, Encoding.UTF8.GetBytes(farmId));

    // Browsers share cookies between a host's ports, so each farm needs a name of its own.
    private readonly string _name =
        $"renderfarm-{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(farmId)), 0, 4)}";

    public void Issue(HttpContext context) => context.Response.Cookies.Append(
        _name, Signed((clock.GetUtcNow() + Lifetime).ToUnixTimeSeconds()), Options(context, Lifetime));

    public void Remove(HttpContext context) => context.Response.Cookies.Delete(_name, Options(context, null));

    public bool IsIn(HttpRequest request) => request.Cookies[_name] is { } value
        && long.TryParse(value.Split('.')[0], NumberStyles.None, CultureInfo.InvariantCulture, out var expiry)
        && expiry > clock.GetUtcNow().ToUnixTimeSeconds()
        && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(value), Encoding.UTF8.GetBytes(Signed(expiry)));

    private static CookieOptions Options(HttpContext context, TimeSpan? lifetime) => new()
    {
        HttpOnly = true,
        SameSite = SameSiteMode.Strict,
        MaxAge = lifetime,

        // Behind a proxy, only the page's origin shows that the browser speaks HTTPS.
        Secure = context.Request.Headers.Origin.ToString().StartsWith("https:", StringComparison.Ordinal),
    };

    private string Signed(long expiry)
    {
        var text = expiry.ToString(CultureInfo.InvariantCulture);
        return $"{text}.{Base64Url.EncodeToString(HMACSHA256.HashData(_key, Encoding.UTF8.GetBytes(text)))}";
    }
}
