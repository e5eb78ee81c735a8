using System.Text.Json;
using System.Text.Json.Nodes;
using static RenderFarm.Tests.Fixtures.TestCoordinator;

namespace RenderFarm.Tests.Farm;

public sealed class ClientCommandTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Submit_with_wait_writes_the_files_where_render_would()
    {
        await using var farm = await Start(_folder);
        using var elsewhere = new TempFolder();
        var job = $$"""
            { "width": 20, "height": 10, "frames": "1-2", "steps": [{ "op": "worley", "speed": 0.1 }],
              "outputs": [{ "path": {{JsonSerializer.Serialize(elsewhere["#/a.png"])}} }, { "path": "x/../near/a#.tif" }] }
            """;

        var id = (await farm.Run("submit - --wait", job)).Succeeded().Trim();

        Assert.Equal(["1/a.png", "2/a.png"], elsewhere.Files());
        var fetched = File.ReadAllBytes(_folder["near/a2.tif"]);
        (await _folder.Run("render -", job)).Succeeded();
        Assert.Equal(File.ReadAllBytes(_folder["near/a2.tif"]), fetched);
        Assert.Contains("State    completed", (await farm.Run($"status {id}")).Succeeded());
        Assert.Equal(id, (string?)JsonNode.Parse((await farm.Run("jobs --json")).Succeeded())?[0]?["id"]);
        Assert.Contains(" ready ", (await farm.Run("workers")).Succeeded());
    }

    [Fact]
    public async Task A_refused_job_exits_with_2_and_a_damaged_download_gets_no_name()
    {
        await using var farm = await Start(_folder);
        var refused = await farm.Run("submit worley --set cel=3");
        Assert.Equal((2, "error: $.steps[0].cel: is not a known name; did you mean 'cell'?\n"), (refused.Code, refused.Error));

        var job = await farm.WaitFor(await farm.Submit(Small));
        File.AppendAllText(_folder[$"store/{job.Outputs[0].Key}"], "more");
        var fetched = await farm.Run($"fetch {job.Id} -o here");
        Assert.Equal(1, fetched.Code);
        Assert.Contains("does not match its checksum", fetched.Error);
        Assert.Empty(Directory.GetFiles(_folder["here"]));
    }

    [Theory]
    [InlineData("coordinator --urls http://0.0.0.0:0", "needs --token")]
    [InlineData("coordinator --urls http://127.0.0.1:0 --token \t", "--token is empty")]
    [InlineData("coordinator --store ftp://me:hunter2@127.0.0.1/", "--store: ")]
    [InlineData("coordinator --retention 7", "must be a time such as")]
    [InlineData("worker --store s", "--broker or RENDERFARM_BROKER is needed")]
    [InlineData("worker --store s --broker http://me:hunter2@127.0.0.1", "--broker must have the form")]
    [InlineData("worker --store s --broker amqp://me:hunter2/x@127.0.0.1", "percent-encoded")]
    [InlineData("coordinator --tokn hunter2", "'--tokn' is not")]
    [InlineData("coordinator --tokn=hunter2", "'--tokn' is not")]
    [InlineData("worker amqp://me:hunter2@127.0.0.1", "is not a command")]
    public async Task Bad_settings_exit_with_2_and_repeat_no_secret(string arguments, string cause)
    {
        var result = await _folder.Run(arguments);
        Assert.Equal(2, result.Code);
        Assert.Contains(cause, result.Error);
        Assert.DoesNotContain("hunter2", result.Error);
    }

    [Fact]
    public async Task A_typed_document_is_a_job_that_the_farm_reads()
    {
        var document = new JobDocument
        {
            Width = 40,
            Height = 30,
            Wrap = Wrap.X,
            Steps = [new("worley") { ["cell"] = 12.5, ["weights"] = (double[])[1, 0.5] }],
            Outputs = [new("typed.png") { ["depth"] = 16 }],
        };
        var copy = JsonSerializer.Deserialize<JobDocument>(JsonSerializer.Serialize(document));

        (await _folder.Run("render -", JsonSerializer.Serialize(copy))).Succeeded();
        (await _folder.Run("render worley --size 40x30 --wrap x --set cell=12.5 --set weights=[1,0.5] --depth 16")).Succeeded();
        Assert.Equal(File.ReadAllBytes(_folder["worley.png"]), File.ReadAllBytes(_folder["typed.png"]));
    }

    [Fact]
    public async Task A_Deep_Zoom_image_whose_tiles_are_listed_as_one_folder_is_fetched_whole()
    {
        var id = "";
        await using (var farm = await Start(_folder))
        {
            id = (await farm.Run("submit worley --size 601x257 -o near/a.dzi --wait")).Succeeded().Trim();
        }

        // As a pyramid of more than 100,000 tiles is listed.
        using (var state = new Coordinator.State.StateDatabase(_folder["state"], "state.db"))
        {
            state.Sql.Run("DELETE FROM outputs WHERE path NOT LIKE '%.dzi'");
            state.Sql.Run("INSERT INTO outputs VALUES (NULL, $1, 'near/a_files/', '', 0, '', 0)", id);
        }

        await using var restarted = await Start(_folder);
        (await restarted.Run($"fetch {id} -o again")).Succeeded();
        var listed = _folder.Files().Where(file => file.StartsWith("near/", StringComparison.Ordinal)).ToList();
        Assert.Equal(17, listed.Count - 1);
        Assert.All(listed, file => Assert.Equal(File.ReadAllBytes(_folder[file]), File.ReadAllBytes(_folder[$"again/{file}"])));
    }
}
