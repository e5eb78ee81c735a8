using System.Text.Json.Nodes;
using NJsonSchema;

namespace RenderFarm.Tests.Cli;

public sealed class RenderCommandTests : IDisposable
{
    private const string TwoSteps = """
        { "width": 16, "height": 8,
          "steps": [{ "id": "a", "op": "fractal-noise" }, { "id": "b", "op": "worley" }],
          "outputs": [{ "from": "a", "path": "old/a.png" }, { "path": "old/maps/b.tif" }] }
        """;

    private readonly TempFolder _folder = new();

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Repository.PathOf("examples"), "*.json").Select(path => new FileInfo(path).Name)];

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task An_operation_renders_with_the_options_given()
    {
        var result = await _folder.Run(
            "render fractal-noise --size 70x30 --seed 3 --wrap y --set gray=true --depth 16 -o new/h.png");

        Assert.Equal("new/h.png\n", result.Succeeded());
        Assert.Contains("100%", result.Error);
        using var expected = TestJob.Render(
            """{ "op": "fractal-noise", "gray": true }""", """ "width": 70, "height": 30, "seed": 3, "wrap": "y" """);
        Assert.All(
            expected.Samples().Zip(ImageFile.Read(_folder["new/h.png"]).Samples()),
            pair => Assert.Equal(pair.First, pair.Second, 0.51 / 65535));
    }

    [Fact]
    public async Task Frames_take_their_numbers_in_their_names()
    {
        (await _folder.Run("render fractal-noise --size 8 --frames -1-3x2 --set dx=1 -o f/###.png")).Succeeded();
        Assert.Equal(["f/-01.png", "f/001.png", "f/003.png"], _folder.Files());
    }

    [Fact]
    public async Task Other_outputs_go_beside_the_first()
    {
        (await _folder.Run("render - -o new/first.png --set power=1 --set b.seed=4", TwoSteps)).Succeeded();
        Assert.Equal(["new/first.png", "new/maps/b.tif"], _folder.Files());
    }

    [Theory]
    [InlineData("render fractl-noise", "did you mean 'fractal-noise'?")]
    [InlineData("render missing.json", "no job file 'missing.json'")]
    [InlineData("render worley --set cel=3", "$.steps[0].cel: is not a known name; did you mean 'cell'?")]
    [InlineData("render worley --set cell=NaN", "$.steps[0].cell: must be")]
    [InlineData("render worley --set cell", "NAME=VALUE")]
    [InlineData("render - --set seed=1", "write a.seed or b.seed")]
    [InlineData("render - --set powr=1", "did you mean 'power'?")]
    [InlineData("render - --set c.power=1", "no step has the id \"c\"")]
    [InlineData("render worley --size 0x5", "$.width: must be a whole number")]
    [InlineData("render worley --frames 1-10x0", "$.frames: '1-10x0' has a step of 0")]
    [InlineData("render worley --threads 0", "--threads must be")]
    [InlineData("render worley --sise 5", "--sise")]
    [InlineData("render worley -o file/a.png", "is not a folder")]
    [InlineData("render worley -o folder.png", "'folder.png' is a folder")]
    [InlineData("render worley -o \u001b[2J.png", "\\u001B[2J.png")]
    [InlineData("ops worly", "did you mean 'worley'?")]
    public async Task Bad_input_exits_with_2_and_its_cause_and_writes_nothing(string arguments, string cause)
    {
        File.WriteAllText(_folder["file"], "");
        Directory.CreateDirectory(_folder["folder.png"]);

        var result = await _folder.Run(arguments, TwoSteps);

        Assert.Equal((2, ""), (result.Code, result.Out));
        Assert.Contains(cause, result.Error);
        Assert.DoesNotContain("   at ", result.Error);
        Assert.Equal(["file"], _folder.Files());
    }

    [Fact]
    public async Task An_unwritable_folder_is_refused_before_any_work()
    {
        Assert.SkipUnless(OperatingSystem.IsLinux(), "Only /proc refuses even an administrator.");
        var result = await _folder.Run("render worley --size 100000 -o /proc/new/a.png");
        Assert.Equal(2, result.Code);
        Assert.Contains("$.outputs[0].path: cannot write '/proc/new/a.png'", result.Error);
    }

    [Fact]
    public async Task An_operator_can_change_a_limit()
    {
        var result = await _folder.Run(
            ["plan", "worley"],
            change: terminal => terminal with { Variable = name => name == "RENDERFARM_LIMIT_SIDE" ? "500" : null });
        Assert.Contains("1024 is more than the limit of 500", result.Error);
    }

    [Fact]
    public async Task A_plan_explains_the_job_and_creates_nothing()
    {
        var plan = JsonNode.Parse(
            (await _folder.Run("plan fractal-noise --size 600x400 --frames 3-1 -o new/#.png --json")).Succeeded());

        Assert.Equal(
            "600 400 [3,2,1] 2",
            $"{plan?["width"]} {plan?["height"]} {plan?["frames"]?.ToJsonString()} {plan?["tasks"]}");
        Assert.Equal(9, plan?["steps"]?[0]?["details"]?["octaves"]?.AsArray().Count);
        Assert.Contains("octaves: 9", (await _folder.Run("plan fractal-noise")).Succeeded());
        Assert.Empty(Directory.GetFileSystemEntries(_folder.Path));
    }

    [Fact]
    public async Task Ops_describes_parameters_to_people_and_to_programs()
    {
        Assert.Contains("\nworley ", (await _folder.Run("ops")).Succeeded());
        Assert.Contains("filter [mitchell]: one of mitchell, box", (await _folder.Run("ops fractal-noise")).Succeeded());
        var described = JsonNode.Parse((await _folder.Run("ops fractal-noise --json")).Succeeded());
        Assert.Equal("minBlock", (string?)described?["parameters"]?[0]?["name"]);
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public async Task An_example_fits_the_schema_and_renders(string name)
    {
        var path = Repository.PathOf($"examples/{name}");
        var schema = await JsonSchema.FromJsonAsync(
            (await _folder.Run("schema")).Succeeded(), TestContext.Current.CancellationToken);
        Assert.Empty(schema.Validate(JobText.Parse(File.ReadAllBytes(path), Limits.Default, []).ToJsonString()));
        Assert.NotEmpty(schema.Validate("""{ "steps": [{ "op": "worley", "power": 1 }], "outputs": [{ "path": "a.png" }] }"""));

        using var inputs = new TempFolder();
        (await inputs.Run("render worley --size 80 -o photo.png")).Succeeded();
        string[] photo = File.ReadAllText(path).Contains("\"op\": \"image\"") ? ["-i", inputs["photo.png"]] : [];
        var written = (await _folder.Run(["render", path, "--size", "64", "--frames", "0", .. photo])).Succeeded();
        Assert.Equal(_folder.Files(), written.Split('\n', StringSplitOptions.RemoveEmptyEntries).Order(StringComparer.Ordinal));
    }

    [Fact]
    public async Task An_interrupt_exits_with_130_and_leaves_the_old_file_alone()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test sends a Unix signal.");
        File.WriteAllText(_folder["a.png"], "old");

        var process = CommandLine.StartInfo(["render", "worley", "--size", "200000", "-o", _folder["a.png"]]).Start();
        await CommandLine.Until(
            () => new DirectoryInfo(_folder.Path).GetFiles("*.part").Any(file => file.Exists && file.Length > 0),
            "it writes");
        process.Signal("TERM");

        Assert.Equal(130, (await process.Finish()).Code);
        Assert.Equal(["a.png"], _folder.Files());
        Assert.Equal("old", File.ReadAllText(_folder["a.png"]));
    }

    [Fact]
    public async Task A_disk_that_takes_no_more_exits_with_1_and_leaves_the_old_file_alone()
    {
        Assert.SkipWhen(OperatingSystem.IsWindows(), "The test sets a Unix limit on file size.");
        File.WriteAllText(_folder["a.png"], "old");
        var start = CommandLine.StartInfo(["render", "fractal-noise", "--size", "2048", "-o", _folder["a.png"]]);
        foreach (var argument in (string[])[start.FileName, "ulimit -f 2000; exec \"$0\" \"$@\"", "-c"])
        {
            start.ArgumentList.Insert(0, argument);
        }

        // The runtime maps its code through a file, which the limit would stop too.
        (start.FileName, start.Environment["DOTNET_EnableWriteXorExecute"]) = ("sh", "0");
        var result = await start.Start().Finish();

        Assert.Equal(1, result.Code);
        Assert.Contains("$.outputs[0].path: cannot write", result.Error);
        Assert.Equal(["a.png"], _folder.Files());
        Assert.Equal("old", File.ReadAllText(_folder["a.png"]));
    }
}
