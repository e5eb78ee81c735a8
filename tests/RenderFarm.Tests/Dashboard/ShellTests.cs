using System.Net;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace RenderFarm.Tests.Dashboard;

public sealed class ShellTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Pages_come_under_a_strict_policy_and_files_are_sent_only_when_changed()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        using var page = await farm.Http.GetAsync("/jobs/any", Cancellation);
        var policy = Assert.Single(page.Headers.GetValues("Content-Security-Policy"));
        Assert.StartsWith("default-src 'none'; script-src 'self';", policy);
        Assert.DoesNotContain("unsafe", policy);

        using var script = await farm.Http.GetAsync("/dashboard/studio/gallery.js", Cancellation);
        Assert.Equal("text/javascript", script.Content.Headers.ContentType?.MediaType);
        farm.Http.DefaultRequestHeaders.IfNoneMatch.Add(script.Headers.ETag!);
        Assert.Equal(HttpStatusCode.NotModified, await StatusOf(farm, "/dashboard/studio/gallery.js"));
        Assert.Equal(HttpStatusCode.OK, await StatusOf(farm, "/dashboard/app.js"));
        Assert.Equal(HttpStatusCode.NotFound, await StatusOf(farm, "/dashboard/nothing.js"));
    }

    [Fact]
    public async Task A_page_names_its_files_by_their_version_so_that_a_browser_may_keep_them()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        using var page = await farm.Http.GetAsync("/", Cancellation);
        var script = (await page.Content.ReadAsStringAsync(Cancellation)).Split('"').Single(part => part.Contains("/app.js"));
        using var file = await farm.Http.GetAsync(script, Cancellation);

        Assert.Matches("^/dashboard/[0-9a-f]{24}/app.js$", script);
        Assert.Equal((true, TimeSpan.FromDays(365)), (page.Headers.CacheControl?.NoCache, file.Headers.CacheControl?.MaxAge));
        Assert.Equal(HttpStatusCode.NotFound, await StatusOf(farm, $"/dashboard/{new string('0', 24)}/app.js"));
    }

    [Fact]
    public async Task A_page_that_is_first_asked_for_while_the_coordinator_is_away_comes_once_it_is_back()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        await using var tab = await BrowserTab.Open(farm);
        await Expect(tab.Page.Locator(".welcome")).ToBeVisibleAsync();

        await farm.Stop();
        await tab.Link("Workers").ClickAsync();
        await Expect(tab.Page.Locator("#offline")).ToContainTextAsync("cannot be reached");
        await using var restarted = await farm.StartAgain();
        await Expect(tab.Heading("Workers")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_front_page_lists_recent_jobs_as_text_without_scripts()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        var id = await farm.Submit(TestCoordinator.Small.Replace("\"width\"", "\"name\": \"</noscript>\", \"width\""));
        await farm.WaitFor(id);

        Assert.Contains($"{id}</a>\n&lt;/noscript&gt;: completed", await farm.Http.GetStringAsync("/", Cancellation));
    }

    [Fact]
    public async Task Without_the_token_only_the_sign_in_page_and_its_files_are_served()
    {
        await using var farm = await TestCoordinator.Start(_folder, "--token s3cret");
        foreach (var route in (string[])["/", "/studio", "/dashboard/app.js", "/dashboard/index.html", "/api/session"])
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await StatusOf(farm, route));
        }

        Assert.Equal(HttpStatusCode.OK, await StatusOf(farm, "/dashboard/sign-in.js"));
    }

    [Fact]
    public async Task A_cookie_stands_for_the_token_but_buys_no_other_and_serves_no_other_site()
    {
        await using var farm = await TestCoordinator.Start(_folder, "--token s3cret");
        farm.Http.DefaultRequestHeaders.Authorization = new("Bearer", "s3cret");
        Assert.Equal(HttpStatusCode.NoContent, (await farm.Post("/api/session")).StatusCode);
        farm.Http.DefaultRequestHeaders.Authorization = null;

        Assert.Equal(HttpStatusCode.OK, await StatusOf(farm, "/api/jobs"));
        Assert.Equal(HttpStatusCode.Unauthorized, (await farm.Post("/api/session")).StatusCode);
        farm.Http.DefaultRequestHeaders.Add("Origin", "http://127.0.0.1:1");
        Assert.Equal(HttpStatusCode.Forbidden, (await farm.Post("/api/jobs", TestCoordinator.Small)).StatusCode);
    }

    [Fact]
    public async Task A_session_begins_with_the_right_token_outlives_a_restart_and_ends_on_signing_out()
    {
        await using var farm = await TestCoordinator.Start(_folder, "--token s3crét");
        await using var tab = await BrowserTab.Open(farm, width: 390, scheme: ColorScheme.Dark);
        var token = tab.Page.GetByLabel("Token");
        await token.FillAsync("s3cret");
        await token.PressAsync("Enter");
        await Expect(tab.Page.GetByRole(AriaRole.Alert)).ToHaveTextAsync("That is not this farm's token.");
        await tab.AssertAccessible();

        await token.FillAsync(" s3crét ");
        await token.PressAsync("Enter");
        await Expect(tab.Button("Sign out")).ToBeVisibleAsync();
        var cookie = Assert.Single(await tab.Page.Context.CookiesAsync());
        Assert.Equal((true, SameSiteAttribute.Strict), (cookie.HttpOnly, cookie.SameSite));
        Assert.DoesNotContain("s3cr", cookie.Value);

        await farm.Stop();
        await Expect(tab.Page.Locator("#offline")).ToContainTextAsync("cannot be reached");
        await using var restarted = await farm.StartAgain();
        await Expect(tab.Page.Locator("#offline")).ToBeEmptyAsync();
        await tab.Page.ReloadAsync();
        await tab.Button("Sign out").ClickAsync();
        await Expect(token).ToBeVisibleAsync();
        Assert.Empty(await tab.Page.Context.CookiesAsync());
    }

    private static async Task<HttpStatusCode> StatusOf(TestCoordinator farm, string route)
    {
        using var response = await farm.Http.GetAsync(route, Cancellation);
        return response.StatusCode;
    }
}
