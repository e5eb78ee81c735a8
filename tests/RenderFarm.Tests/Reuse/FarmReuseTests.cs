using System.Security.Cryptography;
using Microsoft.Data.Sqlite;
using RenderFarm.Coordinator.State;

namespace RenderFarm.Tests.Reuse;

/// <summary>Real jobs on a coordinator with a cache. Every result is compared with a cold local render.</summary>
public sealed class FarmReuseTests : IDisposable
{
    private const string Cache = "--cache 64M";
    private const string Turing = """{ "op": "turing", "levels": 4""";

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_recoloured_pattern_runs_only_its_file_even_after_a_restart()
    {
        await using (var first = await TestCoordinator.Start(_folder, Cache))
        {
            Assert.Equal(0, (await Run(first, Recoloured("red"))).TasksReused);
        }

        await using var farm = await TestCoordinator.Start(_folder, Cache);
        var job = await Run(farm, Recoloured("blue"));

        // The tiles of the ramp, and the file.
        Assert.Equal(4 + 1, job.TasksTotal - job.TasksReused);
        Assert.Contains($"{job.TasksTotal}, {job.TasksReused} reused", (await farm.Run($"status {job.Id}")).Succeeded());
        Assert.Contains($"\"tasksReused\": {job.TasksReused}", (await farm.Run($"status {job.Id} --json")).Succeeded());
        await UntilOnlyTheCacheIsLeft();
    }

    [Theory]
    [InlineData("""{ "op": "fluid", "grid": 16, "warmup": 5 }""", "")]
    [InlineData("""{ "op": "fluid", "grid": 16, "warmup": 5, "stepsPerFrame": 2 }""", """, "tile": 32""")]
    [InlineData("""{ "op": "fluid", "grid": 16, "warmup": 5, "show": "particles", "particles": 50 }""", "")]
    [InlineData(Turing + """, "iterationsPerFrame": 2, "color": true }""", """, "tile": 32""")]
    [InlineData("""{ "op": "worley" }, { "op": "halftone", "iterationsPerFrame": 2 }""", "")]
    public async Task A_simulation_goes_on_from_its_last_frame(string steps, string tile)
    {
        string Frames(string frames) => Job(steps, $"\"frames\": \"{frames}\"{tile}");
        await using var farm = await TestCoordinator.Start(_folder, Cache);
        var first = await Run(farm, Frames("0-7"));

        var longer = await Run(farm, Frames("0-9"));
        var later = await Run(farm, Frames("11"));

        Assert.Equal(first.TasksTotal, longer.TasksReused);
        Assert.InRange(later.TasksTotal - later.TasksReused, 1, longer.TasksTotal - first.TasksTotal);
        await UntilOnlyTheCacheIsLeft();
    }

    [Theory]
    [InlineData(100, 200, "", 2)]
    [InlineData(120, 250, "", 2)]
    [InlineData(3, 5, "\"tile\": 32", 4 * 4)]
    public async Task More_iterations_go_on_from_fewer(int fewer, int more, string tile, int reused)
    {
        await using var farm = await TestCoordinator.Start(_folder, Cache);
        await Run(farm, Job($"{Turing}, \"iterations\": {fewer} }}", tile));

        Assert.Equal(reused, (await Run(farm, Job($"{Turing}, \"iterations\": {more} }}", tile))).TasksReused);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public async Task Cached_blobs_that_are_deleted_or_damaged_are_computed_again(bool deletes)
    {
        await using var farm = await TestCoordinator.Start(_folder, Cache);
        await Run(farm, Recoloured("red"));
        await UntilOnlyTheCacheIsLeft();
        foreach (var blob in Directory.GetFiles(_folder["store/work"], "*", SearchOption.AllDirectories))
        {
            File.WriteAllBytes(blob, [.. File.ReadAllBytes(blob).Reverse()]);
        }

        if (deletes)
        {
            Directory.Delete(_folder["store/work"], recursive: true);
        }

        Assert.Equal(0, (await Run(farm, Recoloured("red"))).TasksReused);
        Assert.NotEqual(0, (await Run(farm, Recoloured("blue"))).TasksReused);
    }

    [Fact]
    public async Task Jobs_that_share_a_pass_at_once_all_complete()
    {
        await using var farm = await TestCoordinator.Start(_folder, Cache);

        await Task.WhenAll(Run(farm, Recoloured("red")), Run(farm, Recoloured("red")), Run(farm, Recoloured("blue")));
        await UntilOnlyTheCacheIsLeft();
    }

    [Theory]
    [InlineData(0)]
    [InlineData(40 << 20)]
    [InlineData(300 << 20)]
    public async Task An_input_that_is_replaced_under_the_same_name_size_and_time_is_read_again(int padding)
    {
        await using var farm = await TestCoordinator.Start(_folder, Cache);
        var (path, hashes) = (_folder["store/inputs/in.png"], new List<string>());
        foreach (var color in (string[])["red", "blue"])
        {
            (await _folder.Run($"render constant --size 8 --set color={color} -o store/inputs/in.png")).Succeeded();
            using (var file = File.OpenWrite(path))
            {
                file.SetLength(1000 + padding);
            }

            File.SetLastWriteTimeUtc(path, DateTime.UnixEpoch);
            var id = await farm.Submit(TestJob.Text("""{ "op": "image", "path": "store:inputs/in.png" }"""));
            var job = await farm.WaitFor(id);
            hashes.Add(Assert.Single(job.Outputs).Sha256);
        }

        Assert.NotEqual(hashes[0], hashes[1]);
    }

    [Fact]
    public async Task Starting_with_no_cache_frees_the_old_one()
    {
        await using (var first = await TestCoordinator.Start(_folder, Cache))
        {
            await Run(first, Recoloured("red"));
            Assert.NotEmpty(CachedFolders());
        }

        await using var farm = await TestCoordinator.Start(_folder, "--cache 0");
        await farm.UntilEmpty("work");
        Assert.Empty(CachedFolders());
    }

    [Fact]
    public async Task A_local_render_with_state_keeps_a_cache_if_it_is_asked_to()
    {
        const string Render = "render - --state state";
        Dictionary<string, DateTime> Blobs() => Directory
            .GetFiles(_folder["state/renderfarm-blobs/work"], "*", SearchOption.AllDirectories)
            .ToDictionary(path => path, File.GetLastWriteTimeUtc);
        (await _folder.Run($"{Render} {Cache}", Recoloured("red"))).Succeeded();
        var before = Blobs();

        (await _folder.Run($"{Render} {Cache}", Recoloured("blue"))).Succeeded();
        var reused = File.ReadAllBytes(_folder["0.png"]);
        Assert.NotEmpty(before);
        Assert.Empty(before.Except(Blobs()));

        (await _folder.Run(Render, Recoloured("blue"))).Succeeded();
        Assert.Equal(File.ReadAllBytes(_folder["0.png"]), reused);
        Assert.False(Directory.Exists(_folder["state/renderfarm-blobs"]));
        Assert.Contains("--cache needs --state", (await _folder.Run($"render worley {Cache}")).Error);
    }

    [Fact]
    public async Task A_folder_that_cannot_be_deleted_holds_up_no_other()
    {
        using (var state = new StateDatabase(_folder["state"], "state.db"))
        {
            // No store takes this name, whoever runs the test.
            state.Begin().Run("INSERT INTO cleanups VALUES ('jobs/../a', 0), ('jobs/b', 1)");
            state.Commit();
        }

        Directory.CreateDirectory(_folder["store/jobs/b"]);
        await using var farm = await TestCoordinator.Start(_folder);

        await farm.UntilEmpty("jobs");
        Assert.Contains("cannot delete 'jobs/../a'", farm.Log);
    }

    private static string Job(string steps, string settings) =>
        TestJob.Text(steps, $"{TestJob.Size(48, 40)}, {settings}", "#.png");

    private static string Recoloured(string color) =>
        Job($$"""{{Turing}}, "iterations": 6 }, { "op": "ramp", "colors": ["black", "{{color}}"] }""", "\"tile\": 32");

    private static async Task<JobStatus> Run(TestCoordinator farm, string text)
    {
        var job = await farm.WaitFor(await farm.Submit(text));
        using var local = new TempFolder();
        ShuffledFarm.Render(text, local);

        Assert.Empty(job.Errors);
        Assert.Equal(
            local.Files().ToDictionary(
                path => path, path => Convert.ToHexStringLower(SHA256.HashData(File.ReadAllBytes(local[path])))),
            job.Outputs.ToDictionary(file => file.Path, file => file.Sha256));
        return job;
    }

    private List<string> CachedFolders()
    {
        using var sql = new Sql(_folder["state/state.db"], SqliteOpenMode.ReadOnly);
        return sql.Texts("SELECT folder FROM cache");
    }

    private Task UntilOnlyTheCacheIsLeft() => CommandLine.Until(
        () => Directory.GetDirectories(_folder["store/work"]).Select(path => $"work/{Path.GetFileName(path)}")
            .ToHashSet().SetEquals(CachedFolders()),
        "the store holds exactly what the cache lists");
}
