using Microsoft.AspNetCore.Http;
using RenderFarm.Coordinator.Http;

namespace RenderFarm.Tests.Dashboard;

public sealed class SessionCookieTests
{
    [Theory]
    [InlineData("token", "farm", 29, true)]
    [InlineData("token", "farm", 31, false)]
    [InlineData("another", "farm", 0, false)]
    [InlineData("token", "another", 0, false)]
    public void A_cookie_holds_for_one_token_and_farm_for_thirty_days(string token, string farm, int days, bool holds) =>
        Assert.Equal(holds, CookieOf(token, farm, days).IsIn(RequestWith(Issued())));

    [Fact]
    public void A_cookie_cannot_be_made_to_last_longer() =>
        Assert.False(CookieOf("token", "farm", 0).IsIn(RequestWith(Issued().Replace("=", "=9"))));

    private static string Issued()
    {
        var context = new DefaultHttpContext();
        CookieOf("token", "farm", 0).Issue(context);
        return context.Response.Headers.SetCookie.ToString().Split(';')[0];
    }

    private static HttpRequest RequestWith(string cookie) =>
        new DefaultHttpContext { Request = { Headers = { Cookie = cookie } } }.Request;

    private static SessionCookie CookieOf(string token, string farm, int days) =>
        new AccessRules([], token, []).CookieOf(farm, new ClockAt(DateTimeOffset.UnixEpoch.AddDays(days)))!;

    private sealed class ClockAt(DateTimeOffset now) : TimeProvider
    {
        public override DateTimeOffset GetUtcNow() => now;
    }
}
