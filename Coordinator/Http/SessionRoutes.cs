using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace RenderFarm.Coordinator.Http;

/// <param name="NeedsToken">Whether the farm has a token, and so whether there is anything to sign out of.</param>
internal sealed record SessionStatus(bool NeedsToken);

/// <summary>The routes under /api/session, by which a browser signs in and out.</summary>
/// <param name="cookie">Null on a farm without a token.</param>
internal sealed class SessionRoutes(AccessRules access, SessionCookie? cookie)
{
    public void Map(IEndpointRouteBuilder routes)
    {
        var session = routes.MapGroup("/api/session").WithTags("Dashboard");
        session.MapGet("", () => new SessionStatus(cookie is not null)).WithSummary("Says whether the farm has a token.");
        session.MapPost("", SignIn).WithSummary("Exchanges the token for a cookie.")
            .Produces(StatusCodes.Status204NoContent);
        session.MapDelete("", SignOut).WithSummary("Removes the cookie.").Produces(StatusCodes.Status204NoContent);
    }

    /// <summary>A cookie does not buy another, or it would never expire.</summary>
    private IResult SignIn(HttpRequest request)
    {
        if (!access.HasToken(request))
        {
            return AccessRules.Challenge(request.HttpContext);
        }

        cookie?.Issue(request.HttpContext);
        return Results.NoContent();
    }

    private IResult SignOut(HttpRequest request)
    {
        cookie?.Remove(request.HttpContext);
        return Results.NoContent();
    }
}
