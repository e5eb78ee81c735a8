using System.Diagnostics;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace RenderFarm.Tests.Dashboard;

public sealed class StudioTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task The_keyboard_alone_goes_from_an_empty_farm_through_a_preview_to_a_job()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        await using var tab = await BrowserTab.Open(farm);
        await TabTo(tab, tab.Link("Open the studio"));
        await tab.Page.Keyboard.PressAsync("Enter");
        await TabTo(tab, tab.Page.Locator("[href='/studio/camouflage']"));
        await tab.AssertAccessible();
        await tab.Page.Keyboard.PressAsync("Enter");

        await TabTo(tab, Field(tab, "$.width"));
        await tab.Page.Keyboard.TypeAsync("96");
        await TabTo(tab, Field(tab, "$.height"));
        await tab.Page.Keyboard.TypeAsync("64");
        var before = await Picture(tab);
        await TabTo(tab, tab.Page.Locator("[data-path='$.steps[0].maxBlock'] [type=range]"));
        await tab.Page.Keyboard.PressAsync("PageUp");
        var after = await Picture(tab);
        Assert.NotEqual(before, after);

        await tab.Button("Submit job").PressAsync("Enter");
        var file = await SubmittedFile(farm, tab);
        using var shown = ImageFile.Read(new MemoryStream(Convert.FromBase64String(after.Split(',')[1])));
        using var rendered = ImageFile.Read(new MemoryStream(file));
        Assert.Equal(rendered.Samples()[..(3 * 96 * 64)], shown.Samples()[..(3 * 96 * 64)]);
    }

    [Fact]
    public async Task A_bad_value_is_explained_beside_its_field_however_deep()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        await using var tab = await BrowserTab.Open(farm, "/studio/coral", width: 390, ColorScheme.Dark);
        await Field(tab, "$.steps[0].iterations").FillAsync("1");
        await Field(tab, "$.steps[0].scales[1].step").FillAsync("<b>7</b>");
        await Field(tab, "$.outputs[0].path").FillAsync("coral.bmp");

        await Expect(Problem(tab, "$.steps[0].scales[1].step"))
            .ToHaveTextAsync("Must be a number from 0 to 1, not \"<b>7</b>\"");
        await Expect(Problem(tab, "$.outputs[0].path")).ToContainTextAsync("extension of a format");
        await tab.AssertAccessible();
        await tab.Button("Submit job").ClickAsync();
        await Expect(Field(tab, "$.steps[0].scales[1].step")).ToBeFocusedAsync();
        Assert.Empty((await farm.Get<JobPage>("/api/jobs")).Jobs);

        await Field(tab, "$.steps[0].scales[1].step").FillAsync("");
        await Field(tab, "$.outputs[0].path").FillAsync("coral.tif");
        await Expect(tab.Page.Locator("[aria-invalid]")).ToHaveCountAsync(0);
        await Expect(tab.Page.Locator(".stage-message")).ToBeEmptyAsync();
    }

    [Fact]
    public async Task A_photograph_is_previewed_small_and_submitted_whole_as_the_copied_command_renders_it()
    {
        const string Name = "-it's $a \"photo\" #1.png";
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The command is for a POSIX shell.");
        await using var farm = await TestCoordinator.Start(_folder);
        (await _folder.Run("render worley --size 1600x200 -o made.png")).Succeeded();
        File.Move(_folder["made.png"], _folder[Name]);
        await using var tab = await BrowserTab.Open(farm, "/studio/comic");
        var chooser = await tab.Page.RunAndWaitForFileChooserAsync(() => tab.Button("Pick a photograph").ClickAsync());
        await chooser.SetFilesAsync(_folder[Name]);
        await Expect(tab.Page.Locator(".stage-facts")).ToContainTextAsync("1600 × 200 · does not tile · preview at");

        await tab.Page.GotoAsync("/studio/ramp");
        var dropped = await tab.Page.EvaluateHandleAsync(
            """
            ([name, bytes]) => {
              const data = new DataTransfer();
              data.items.add(new File([Uint8Array.from(atob(bytes), (c) => c.charCodeAt(0))], name, { type: "image/png" }));
              return data;
            }
            """,
            new[] { Name, Convert.ToBase64String(await File.ReadAllBytesAsync(_folder[Name], Cancellation)) });
        await tab.Page.Locator(".stage").DispatchEventAsync("drop", new { dataTransfer = dropped });
        await tab.Page.GetByLabel("Colors 2", new() { Exact = true }).FillAsync("#ff8000");
        await Field(tab, "$.seed").FillAsync("-3");
        var command = await Copied(tab, "command");
        Assert.StartsWith("renderfarm render ramp --seed=-3 -i ", command);
        await Shell(command);

        await tab.Button("Submit job").ClickAsync();
        Assert.Equal(await File.ReadAllBytesAsync(_folder["ramp.png"], Cancellation), await SubmittedFile(farm, tab));
    }

    [Fact]
    public async Task A_job_that_no_options_can_say_is_copied_whole_and_outlives_a_reload()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The command is for a POSIX shell.");
        await using var farm = await TestCoordinator.Start(_folder);
        await using var tab = await BrowserTab.Open(farm, "/studio/worley");
        await Field(tab, "$.width").FillAsync("64");
        await Field(tab, "$.name").FillAsync("Bob's `job` \\n 100% $HOME");
        await tab.Page.GetByLabel("Operation to add").SelectOptionAsync("shade");
        await tab.Button("Add step").ClickAsync();
        await tab.Page.ReloadAsync();

        var job = await Copied(tab, "JSON");
        Assert.Equal("Bob's `job` \\n 100% $HOME", (string?)JsonNode.Parse(job)?["name"]);
        Assert.Equal("shade", (string?)JsonNode.Parse(job)?["steps"]?[1]?["op"]);
        (await _folder.Run("render - -o pasted.png", job)).Succeeded();
        await Shell(await Copied(tab, "command"));
        Assert.Equal(File.ReadAllBytes(_folder["pasted.png"]), File.ReadAllBytes(_folder["worley.png"]));
    }

    [Fact]
    public async Task Keyframes_play_and_four_copies_show_the_seams()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        await using var tab = await BrowserTab.Open(farm, "/studio/worley");
        await Field(tab, "$.width").FillAsync("128");
        await Field(tab, "$.height").FillAsync("64");
        await tab.Button("Animate Z").ClickAsync();
        await tab.Page.GetByLabel("Z key 2", new() { Exact = true }).FillAsync("3");
        await tab.Button("2×2").ClickAsync();
        var first = await Picture(tab);
        await Expect(tab.Page.Locator("canvas")).ToHaveAttributeAsync("width", "256");

        await tab.Button("Play").ClickAsync();
        var scrubber = tab.Page.GetByLabel("Frame", new() { Exact = true });
        await Expect(scrubber).Not.ToHaveValueAsync("0");
        await scrubber.FillAsync("47");
        await Expect(tab.Page.Locator(".player")).ToHaveTextAsync("Play47");
        Assert.NotEqual(first, await Picture(tab));
        await tab.AssertAccessible();
    }

    [Fact]
    public async Task A_slow_preview_gives_way_to_the_next_change_and_one_made_offline_shows_after_a_restart()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        await using var tab = await BrowserTab.Open(farm, "/studio/turing");
        await Field(tab, "$.steps[0].iterations").FillAsync("100000");
        await Field(tab, "$.height").FillAsync("1000");
        await Field(tab, "$.steps[0].iterations").FillAsync("0");
        await Expect(tab.Page.Locator(".stage-facts")).ToContainTextAsync("1024 × 1000");

        await farm.Stop();
        await Field(tab, "$.height").FillAsync("50");
        await Expect(tab.Page.Locator("#offline")).ToContainTextAsync("cannot be reached");
        await using var restarted = await farm.StartAgain();
        await Expect(tab.Page.Locator(".stage-facts")).ToContainTextAsync("1024 × 50");
    }

    private static ILocator Field(BrowserTab tab, string path) => tab.Page.Locator($"[data-path='{path}'] > .control [id]");

    private static ILocator Problem(BrowserTab tab, string path) => tab.Page.Locator($"[data-path='{path}'] > .problem");

    private static async Task TabTo(BrowserTab tab, ILocator target)
    {
        for (var presses = 0; !await target.EvaluateAsync<bool>("target => target.matches(':focus')"); presses++)
        {
            Assert.True(presses < 30, $"The Tab key does not reach {target}.");
            await tab.Page.Keyboard.PressAsync("Tab");
        }
    }

    /// <summary>The preview as a data URI, once it is up to date.</summary>
    private static async Task<string> Picture(BrowserTab tab)
    {
        await Expect(tab.Page.Locator(".stage")).ToHaveAttributeAsync("aria-busy", "false");
        return await tab.Page.Locator("canvas").EvaluateAsync<string>("canvas => canvas.toDataURL()");
    }

    private static async Task<string> Copied(BrowserTab tab, string what)
    {
        await tab.Button($"Copy {what}").ClickAsync();
        await Expect(tab.Page.GetByText($"Copied the {what}.")).ToBeVisibleAsync();
        return await tab.Page.EvaluateAsync<string>("navigator.clipboard.readText()");
    }

    private static async Task<byte[]> SubmittedFile(TestCoordinator farm, BrowserTab tab)
    {
        await Expect(tab.Page).ToHaveURLAsync(new Regex("/jobs/[0-9a-f]+$"));
        var job = await farm.WaitFor(tab.Page.Url.Split('/')[^1]);
        return await farm.Http.GetByteArrayAsync($"/api/jobs/{job.Id}/outputs/{job.Outputs[0].Path}", Cancellation);
    }

    private async Task Shell(string command)
    {
        var tool = CommandLine.StartInfo([]);
        var shell = new ProcessStartInfo("sh", ["-c", $"renderfarm() {{ \"$HOST\" \"$TOOL\" \"$@\"; }}; {command}"])
        {
            WorkingDirectory = _folder.Path,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["HOST"] = tool.FileName, ["TOOL"] = tool.ArgumentList[0] },
        };
        (await shell.Start().Finish()).Succeeded();
    }
}
