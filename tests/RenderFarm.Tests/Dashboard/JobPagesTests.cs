using System.IO.Compression;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;
using static RenderFarm.Tests.Fixtures.TestCoordinator;

namespace RenderFarm.Tests.Dashboard;

public sealed class JobPagesTests : IDisposable
{
    private const string Markup = "<img src=x onerror=alert(1)><b>&amp;";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_job_held_up_by_a_drained_worker_is_watched_to_its_end_and_downloaded()
    {
        await using var farm = await Start(_folder);
        await using var tab = await BrowserTab.Open(farm, "/workers");
        var page = tab.Page;
        await page.GetByRole(AriaRole.Button, new() { Name = "Drain" }).PressAsync("Enter");
        await Expect(page.Locator(".badge")).ToHaveTextAsync("Drained");
        var id = await farm.Submit("""
            { "name": "drift", "width": 96, "height": 64, "frames": "1-12",
              "steps": [{ "op": "fractal-noise", "dx": 1 }], "outputs": [{ "path": "f/##.png" }] }
            """);
        await Expect(page.GetByText("No worker is ready")).ToBeVisibleAsync();
        await Expect(page.GetByRole(AriaRole.Button, new() { Name = "Re-admit" })).ToBeFocusedAsync();
        await tab.AssertAccessible();

        var workers = await page.Context.NewPageAsync();
        await workers.GotoAsync("/workers");
        await tab.Link("Jobs").ClickAsync();
        await tab.Link("drift").ClickAsync();
        await Expect(page.Locator("figcaption")).ToHaveTextAsync("0 of 12 frames");
        await workers.GetByRole(AriaRole.Button, new() { Name = "Re-admit" }).ClickAsync();
        await workers.CloseAsync();
        await Expect(page.Locator(".badge")).ToHaveTextAsync("Completed");
        await Expect(page.Locator("figcaption")).ToHaveTextAsync("12 of 12 frames");
        await Expect(page.Locator(".map .by-0")).ToHaveAttributeAsync("d", new Regex("^(M[^M]+){12}$"));
        await Expect(page.Locator(".shares tbody td").First).ToHaveTextAsync($"{(await farm.Job(id)).TasksTotal}");
        await Expect(page.Locator(".picture img")).ToHaveJSPropertyAsync("naturalWidth", 96);
        await tab.AssertAccessible();

        await Expect(page.Locator(".files a")).ToHaveCountAsync(10);
        await tab.Button("Next").ClickAsync();
        await Expect(page.Locator(".files a")).ToHaveCountAsync(2);
        var one = await page.RunAndWaitForDownloadAsync(() => page.Locator(".files a").Last.ClickAsync());
        var folder = _folder[$"store/outputs/{id}"];
        Assert.Equal(File.ReadAllBytes($"{folder}/f/{one.SuggestedFilename}"), File.ReadAllBytes(await one.PathAsync()));

        var all = await page.RunAndWaitForDownloadAsync(() => tab.Link("Download all as zip").ClickAsync());
        Assert.Equal("drift.zip", all.SuggestedFilename);
        ZipFile.ExtractToDirectory(await all.PathAsync(), _folder["unzipped"]);
        Assert.All(Enumerable.Range(1, 12), frame => Assert.Equal(
            File.ReadAllBytes($"{folder}/f/{frame:00}.png"), File.ReadAllBytes(_folder[$"unzipped/f/{frame:00}.png"])));
    }

    [Fact]
    public async Task A_job_is_steered_by_keyboard_through_a_restart_and_deleted_once_confirmed()
    {
        await using var farm = await Start(_folder);
        var id = await farm.Submit(Endless);
        await using var tab = await BrowserTab.Open(farm, $"/jobs/{id}", width: 390, scheme: ColorScheme.Dark);
        var (page, badge) = (tab.Page, tab.Page.Locator(".badge"));
        await Expect(page.Locator(".outlook")).ToContainTextAsync(" left");
        await tab.Button("Pause").PressAsync("Enter");
        await Expect(tab.Button("Resume")).ToBeFocusedAsync();
        await tab.AssertAccessible();

        // What has been typed must outlast both the updates and the coordinator.
        var priority = page.GetByRole(AriaRole.Spinbutton, new() { Name = "Priority" });
        await priority.FillAsync("77");
        await farm.Stop();
        await Expect(page.Locator("#offline")).ToContainTextAsync("cannot be reached");
        await using var restarted = await farm.StartAgain();
        await restarted.Post($"/api/jobs/{id}/resume");
        await Expect(badge).ToHaveTextAsync("Running");
        await Expect(page.Locator(".shares tbody tr")).ToHaveCountAsync(2);
        await page.Keyboard.PressAsync("Enter");
        await Expect(page.GetByText("The priority is now 77.")).ToBeVisibleAsync();
        Assert.Equal(77, (await restarted.Job(id)).Priority);

        await tab.Button("Pause").PressAsync("Enter");
        await tab.Button("Resume").PressAsync("Enter");
        await Expect(badge).ToHaveTextAsync("Running");
        await tab.Button("Cancel").PressAsync("Enter");
        await Expect(badge).ToHaveTextAsync("Cancelled");
        await Expect(tab.Button("Retry")).ToBeFocusedAsync();
        await page.Keyboard.PressAsync("Enter");
        await Expect(badge).ToHaveTextAsync("Running");

        await tab.Button("Delete").PressAsync("Enter");
        await Expect(tab.Button("Keep it")).ToBeFocusedAsync();
        await page.Keyboard.PressAsync("Enter");
        await Expect(tab.Button("Delete")).ToBeFocusedAsync();
        Assert.False((await restarted.Job(id)).HasEnded);
        await page.Keyboard.PressAsync("Enter");
        await tab.Button("Delete for good").PressAsync("Enter");
        await Expect(page.Locator(".welcome")).ToBeVisibleAsync();
        await page.GoBackAsync();
        await Expect(tab.Heading("Not found")).ToBeVisibleAsync();
    }

    [Fact]
    public async Task The_list_is_live_filtered_and_paged_and_leaves_the_focus_alone()
    {
        await using var farm = await Start(_folder);
        for (var index = 0; index < 26; index++)
        {
            await farm.Submit(Named($"stone {index}", Small));
        }

        await using var tab = await BrowserTab.Open(farm);
        var (page, names) = (tab.Page, tab.Page.Locator(".jobs a"));
        await Expect(tab.Button("Completed 26")).ToBeVisibleAsync();
        await Expect(page.Locator(".jobs img").First).ToHaveJSPropertyAsync("naturalWidth", 40);
        await tab.Link("stone 24").FocusAsync();
        await farm.Post($"/api/jobs/{await farm.Submit(Named("oak", Endless))}/pause");
        await Expect(names.First).ToHaveTextAsync("oak");
        await Expect(tab.Link("stone 24")).ToBeFocusedAsync();

        await tab.Button("Older").ClickAsync();
        await Expect(names).ToHaveTextAsync(["stone 1", "stone 0"]);
        await tab.AssertAccessible();
        await tab.Button("Paused 1").ClickAsync();
        await Expect(names).ToHaveTextAsync(["oak"]);
        await page.GetByRole(AriaRole.Searchbox).FillAsync("STONE 25");
        await tab.Button("Show all jobs").ClickAsync();
        await page.Keyboard.TypeAsync("ne 7");
        await Expect(names).ToHaveTextAsync(["stone 7"]);

        await names.ClickAsync();
        await Expect(tab.Heading("stone 7")).ToBeVisibleAsync();
        await page.GoBackAsync();
        await Expect(names).ToHaveTextAsync(["stone 7"]);
    }

    [Fact]
    public async Task Markup_in_a_name_a_path_and_an_error_stays_text()
    {
        await using var farm = await Start(_folder);
        var sound = await farm.WaitFor(await farm.Submit(Named(Markup, Small.Replace("a.png", $"{Markup}?%41.png"))));
        var picture = File.ReadAllBytes(_folder[$"store/{sound.Outputs[0].Key}"]);
        Directory.CreateDirectory(_folder["store/inputs"]);
        File.WriteAllBytes(_folder[$"store/inputs/{Markup}.png"], [.. picture[..^60], .. new byte[40], .. picture[^20..]]);
        var failed = await farm.WaitFor(await farm.Submit(
            $$"""{ "steps": [{ "op": "image", "path": "store:inputs/{{Markup}}.png" }], "outputs": [{ "path": "a.png" }] }"""));

        await using var tab = await BrowserTab.Open(farm, width: 390);
        var page = tab.Page;
        await Expect(page.Locator(".jobs .progress").First).ToContainTextAsync(Markup);
        await tab.AssertAccessible();
        await tab.Link(Markup).ClickAsync();
        await Expect(tab.Heading(Markup)).ToBeVisibleAsync();
        await Expect(page.Locator(".files a")).ToHaveTextAsync($"{Markup}?%41.png");
        await Expect(page.Locator(".picture > img")).ToHaveJSPropertyAsync("naturalWidth", 40);
        await tab.Button("Delete").ClickAsync();
        await Expect(page.Locator("dialog")).ToContainTextAsync(Markup);
        await Expect(page.Locator("b, img[onerror]")).ToHaveCountAsync(0);

        await page.GotoAsync($"/jobs/{failed.Id}");
        await Expect(page.GetByRole(AriaRole.Alert)).ToContainTextAsync(Markup);
        await Expect(page.Locator(".troubles li")).ToContainTextAsync(Markup);
        await Expect(page.Locator("b, img[onerror]")).ToHaveCountAsync(0);
        await tab.AssertAccessible();
    }

    private static string Named(string name, string job) => $$"""{ "name": "{{name}}", {{job.Trim()[1..]}}""";
}
