using Microsoft.Playwright;

namespace RenderFarm.Tests.Fixtures;

/// <summary>The machine's own Chromium or Chrome, without a window. Playwright downloads nothing.</summary>
internal sealed class InstalledBrowser(IPlaywright driver, IBrowser browser) : IAsyncDisposable
{
    public const string Need = "chromium or google-chrome on PATH, or its path in RENDERFARM_BROWSER";

    private static readonly string[] Names = ["chromium", "google-chrome", "chromium-browser", "chrome.exe"];

    public static string? Path { get; } = Environment.GetEnvironmentVariable("RENDERFARM_BROWSER") is { Length: > 0 } set
        ? set
        : Names.SelectMany(name => (Environment.GetEnvironmentVariable("PATH") ?? "")
                .Split(System.IO.Path.PathSeparator).Select(folder => System.IO.Path.Combine(folder, name)))
            .FirstOrDefault(File.Exists);

    public IBrowser Browser => browser;

    public static async Task<InstalledBrowser> StartAsync()
    {
        var driver = await Playwright.CreateAsync();
        var browser = await driver.Chromium.LaunchAsync(new()
        {
            ExecutablePath = Path,
            Args =
            [
                "--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update",
                "--disable-sync", "--no-proxy-server",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE localhost",
            ],
        });
        return new InstalledBrowser(driver, browser);
    }

    public async ValueTask DisposeAsync()
    {
        await browser.DisposeAsync();
        driver.Dispose();
    }
}
