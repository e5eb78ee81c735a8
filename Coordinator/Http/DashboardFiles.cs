using System.Collections.Frozen;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;
using Microsoft.Net.Http.Headers;

namespace RenderFarm.Coordinator.Http;

/// <summary>Serves the Dashboard folder, which is built into the assembly.</summary>
internal static class DashboardFiles
{
    private const string Prefix = "/dashboard/";

    /// <summary>Nothing inline, nothing from elsewhere, and no string can become markup.</summary>
    private const string PagePolicy =
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' blob:; media-src 'self'; "
        + "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'; "
        + "require-trusted-types-for 'script'";

    /// <summary>The addresses that app.js has a page for, beside the front page.</summary>
    private static readonly string[] Pages = ["/jobs", "/jobs/{id}", "/workers", "/studio", "/studio/{name}"];

    private static readonly string[] SignInFiles = ["sign-in.js", "tokens.css", "base.css", "logo.svg"];

    private static readonly FrozenDictionary<string, EmbeddedFile> Files = typeof(DashboardFiles).Assembly
        .GetManifestResourceNames()
        .Where(resource => resource.StartsWith(Prefix, StringComparison.Ordinal))
        .ToFrozenDictionary(resource => resource[Prefix.Length..].Replace('\\', '/'), Load);

    /// <summary>
    /// Pages ask for their files in a folder that is named for all their content. A browser can then keep them without
    /// asking about each at every load, and still sees an upgrade at once.
    /// </summary>
    private static readonly string VersionFolder = $"{Fingerprint(Encoding.UTF8.GetBytes(
        string.Concat(Files.Select(file => $"{file.Key}{file.Value.Tag}").Order(StringComparer.Ordinal))))}/";

    private static readonly EmbeddedFile Index = Files["index.html"] with
    {
        Content = Encoding.UTF8.GetBytes(
            Encoding.UTF8.GetString(Files["index.html"].Content).Replace(Prefix, Prefix + VersionFolder)),
        Tag = new($"\"{VersionFolder}\""),
    };

    /// <param name="recentJobs">Markup for the front page, which shows where scripts do not run.</param>
    public static void Map(IEndpointRouteBuilder routes, Func<string> recentJobs)
    {
        string[] methods = [HttpMethods.Get, HttpMethods.Head];
        routes.MapMethods("/", methods, context => SendFrontPage(context, recentJobs())).ExcludeFromDescription();
        foreach (var page in Pages)
        {
            routes.MapMethods(page, methods, context => Send(context, "index.html")).ExcludeFromDescription();
        }

        routes.MapMethods($"{Prefix}{{**path}}", methods, context => Send(context, $"{context.GetRouteValue("path")}"))
            .ExcludeFromDescription();
    }

    /// <summary>Null where there is no such file.</summary>
    public static string? AddressOf(string name) => Files.ContainsKey(name) ? Prefix + name : null;

    public static bool IsNeededToSignIn(PathString path) => SignInFiles.Any(name => path.Value == Prefix + name);

    /// <summary>It stands in for the page that was asked for, so signing in needs no address to return to.</summary>
    public static IResult SignInPage(HttpContext context)
    {
        var page = Files["sign-in.html"];
        context.Response.Headers.ContentSecurityPolicy = PagePolicy;
        context.Response.Headers.CacheControl = "no-store";
        return Results.Text(page.Content, page.Type, StatusCodes.Status401Unauthorized);
    }

    private static Task SendFrontPage(HttpContext context, string recentJobs)
    {
        context.Response.Headers.ContentSecurityPolicy = PagePolicy;
        context.Response.Headers.CacheControl = "private, no-cache";
        var page = Encoding.UTF8.GetString(Index.Content).Replace("</noscript>", $"{recentJobs}</noscript>");
        return Results.Text(page, Index.Type).ExecuteAsync(context);
    }

    private static Task Send(HttpContext context, string name)
    {
        var isVersioned = name.StartsWith(VersionFolder, StringComparison.Ordinal);
        var file = name == "index.html" ? Index : Files.GetValueOrDefault(isVersioned ? name[VersionFolder.Length..] : name);
        if (file is null)
        {
            return Results.NotFound().ExecuteAsync(context);
        }

        if (name.EndsWith(".html", StringComparison.Ordinal))
        {
            context.Response.Headers.ContentSecurityPolicy = PagePolicy;
        }

        context.Response.Headers.CacheControl = isVersioned ? "private, max-age=31536000, immutable" : "private, no-cache";
        return Results.Bytes(file.Content, file.Type, entityTag: file.Tag).ExecuteAsync(context);
    }

    private static EmbeddedFile Load(string resource)
    {
        using var stream = typeof(DashboardFiles).Assembly.GetManifestResourceStream(resource) ?? Stream.Null;
        var content = new byte[stream.Length];
        stream.ReadExactly(content);
        var type = Path.GetExtension(resource) switch
        {
            ".html" => "text/html; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".js" => "text/javascript; charset=utf-8",
            ".svg" => "image/svg+xml",
            ".webp" => "image/webp",
            _ => "application/octet-stream",
        };
        return new EmbeddedFile(content, type, new($"\"{Fingerprint(content)}\""));
    }

    private static string Fingerprint(byte[] content) => Convert.ToHexStringLower(SHA256.HashData(content), 0, 12);

    private sealed record EmbeddedFile(byte[] Content, string Type, EntityTagHeaderValue Tag);
}
