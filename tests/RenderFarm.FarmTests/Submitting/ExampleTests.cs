using System.Diagnostics;

namespace RenderFarm.FarmTests.Submitting;

/// <summary>Runs each program in examples/submitters on a sound job and on a misspelt one.</summary>
public sealed class ExampleTests(Broker broker) : FarmTest(broker)
{
    /// <summary>A system's packages go to its own Python, which need not be the first on PATH.</summary>
    private static readonly string[] PythonFolders = ["/usr/bin"];

    [Fact]
    public async Task The_CSharp_submitter_gets_typed_events()
    {
        const string SameJob = """
            {
              "width": 512, "height": 512,
              "steps": [{ "op": "fractal-noise", "seed": 7 }], "outputs": [{ "path": "texture.png", "depth": 16 }]
            }
            """;
        var buildFolder = Path.GetRelativePath(Repository.PathOf("tests/RenderFarm.FarmTests"), AppContext.BaseDirectory);
        var submitter = Repository.PathOf($"examples/submitters/csharp/{buildFolder}/RenderFarm.Submitter");
        await StartFarm();

        var key = (await Run(CommandLine.StartInfo([], submitter))).Succeeded().Trim();

        Assert.Equal((await SampleJobs.RenderedLocally(SameJob))["texture.png"], SampleJobs.Sha256(Store.OpenFile(key)));
        AssertRefused(await Run(CommandLine.StartInfo(["worly"], submitter)));
    }

    [Fact]
    public async Task The_Python_submitter_gets_plain_replies()
    {
        var python = Programs.Find("python3", PythonFolders) ?? Programs.Need("python3", "install python3-pika");
        Assert.SkipUnless((await Run(Programs.StartInfo(python, "-c", "import pika"))).Code == 0, $"{python} needs pika.");
        var script = Repository.PathOf("examples/submitters/submit.py");
        await StartFarmWithJobFiles();

        var key = (await Run(Programs.StartInfo(python, script, "good.json"))).Succeeded().Trim();

        await AssertIsThumbnail(Store.OpenFile(key));
        AssertRefused(await Run(Programs.StartInfo(python, script, "bad.json")));
    }

    [Fact]
    public async Task The_curl_submitter_downloads_its_file()
    {
        Programs.Need("curl", "install curl");
        var script = Repository.PathOf("examples/submitters/submit.sh");
        await StartFarmWithJobFiles();

        (await Run(Programs.StartInfo("bash", script, "good.json", "small.png"))).Succeeded();

        await AssertIsThumbnail(File.OpenRead(Folder["small.png"]));
        AssertRefused(await Run(Programs.StartInfo("bash", script, "bad.json", "small.png")));
    }

    private static void AssertRefused(CommandResult result)
    {
        Assert.Equal(1, result.Code);
        Assert.Contains("$.steps[0].op", result.Error);
    }

    private static async Task AssertIsThumbnail(Stream? file) =>
        Assert.Equal((await SampleJobs.RenderedLocally(SampleJobs.Thumbnail))["small.png"], SampleJobs.Sha256(file));

    private async Task StartFarmWithJobFiles()
    {
        await File.WriteAllTextAsync(Folder["good.json"], SampleJobs.Thumbnail);
        await File.WriteAllTextAsync(Folder["bad.json"], SampleJobs.Thumbnail.Replace("worley", "worly"));
        await StartFarm();
    }

    private Task<CommandResult> Run(ProcessStartInfo start)
    {
        start.WorkingDirectory = Folder.Path;
        return start.With(Variables).Start().Finish();
    }
}
