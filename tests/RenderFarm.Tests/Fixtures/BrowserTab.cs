using System.Collections.Concurrent;
using Deque.AxeCore.Playwright;
using Microsoft.Playwright;

namespace RenderFarm.Tests.Fixtures;

/// <summary>
/// A page of the dashboard in a fresh browser profile. Disposing it fails the test if the page threw, logged an error,
/// broke its content security policy, lacked a file, or asked another host for anything.
/// </summary>
internal sealed class BrowserTab : IAsyncDisposable
{
    /// <summary>Only keeps a broken test from hanging.</summary>
    private const float Patience = 90_000;

    private readonly ConcurrentQueue<string> _faults = new();

    private BrowserTab(IPage page, string origin)
    {
        Page = page;
        page.PageError += (_, fault) => _faults.Enqueue(fault);
        page.Console += (_, message) =>
        {
            // The browser also logs each refused request, and the page is meant to meet those.
            if (message.Type == "error" && !message.Text.StartsWith("Failed to load resource", StringComparison.Ordinal))
            {
                _faults.Enqueue(message.Text);
            }
        };
        page.Request += (_, request) =>
        {
            if (!request.Url.Replace("blob:", "").StartsWith(origin, StringComparison.Ordinal))
            {
                _faults.Enqueue($"A request to {request.Url}");
            }
        };
        page.Response += (_, response) =>
        {
            if (response.Status == 500 || (response.Status == 404 && response.Url.Contains("/dashboard/")))
            {
                _faults.Enqueue($"{response.Status} from {response.Url}");
            }
        };
    }

    public IPage Page { get; }

    public static async Task<BrowserTab> Open(
        TestCoordinator farm, string address = "/", int width = 1280, ColorScheme scheme = ColorScheme.Light)
    {
        var origin = $"{farm.Http.BaseAddress}";
        var profile = await (await Chromium.Shared()).NewContextAsync(new()
        {
            BaseURL = origin,
            ViewportSize = new() { Width = width, Height = 800 },
            ColorScheme = scheme,
            ReducedMotion = ReducedMotion.Reduce,
            Permissions = ["clipboard-read", "clipboard-write"],
        });
        profile.SetDefaultTimeout(Patience);
        Assertions.SetDefaultExpectTimeout(Patience);
        var tab = new BrowserTab(await profile.NewPageAsync(), origin);
        await tab.Page.GotoAsync(address);
        return tab;
    }

    public ILocator Button(string name) => Page.GetByRole(AriaRole.Button, new() { Name = name, Exact = true });

    public ILocator Link(string name) => Page.GetByRole(AriaRole.Link, new() { Name = name, Exact = true });

    public ILocator Heading(string name) => Page.GetByRole(AriaRole.Heading, new() { Name = name, Exact = true });

    /// <summary>Asserts that axe finds nothing wrong, contrast included, and that nothing sticks out sideways.</summary>
    public async Task AssertAccessible()
    {
        var violations = (await Page.RunAxe()).Violations.SelectMany(
            violation => violation.Nodes.Select(node => $"{violation.Id}: {node.Html}")).ToList();
        Assert.True(violations.Count == 0, string.Join('\n', violations));
        Assert.Equal(0, await Page.EvaluateAsync<int>("document.documentElement.scrollWidth - innerWidth"));
    }

    public async ValueTask DisposeAsync()
    {
        await Page.Context.DisposeAsync();
        Assert.True(_faults.IsEmpty, string.Join('\n', _faults));
    }
}
