using Microsoft.Playwright;

[assembly: AssemblyFixture(typeof(Chromium))]

namespace RenderFarm.Tests.Fixtures;

/// <summary>The one browser that all tests share. It starts when first asked for, and ends with the run.</summary>
public sealed class Chromium : IAsyncDisposable
{
    private readonly Lazy<Task<InstalledBrowser>> _started = new(InstalledBrowser.StartAsync);

    /// <summary>Without a browser the test skips, which fails a run in CI.</summary>
    public static async Task<IBrowser> Shared()
    {
        Assert.SkipWhen(InstalledBrowser.Path is null, $"The test needs {InstalledBrowser.Need}.");
        var fixture = await TestContext.Current.GetFixture<Chromium>();
        Assert.NotNull(fixture);
        return (await fixture._started.Value).Browser;
    }

    public async ValueTask DisposeAsync()
    {
        if (_started.IsValueCreated && _started.Value.IsCompletedSuccessfully)
        {
            await (await _started.Value).DisposeAsync();
        }
    }
}
