namespace RenderFarm.Tests.Reuse;

public sealed class CacheSweepTests
{
    [Fact]
    public async Task Half_a_blob_that_a_killed_worker_left_in_a_cached_pass_is_swept_and_the_pass_stays()
    {
        const string Job = """
            { "width": 64, "height": 64, "steps": [{ "op": "turing", "levels": 4 }], "outputs": [{ "path": "a.png" }] }
            """;
        using var folder = new TempFolder();
        await using (var first = await TestCoordinator.Start(folder, "--cache 64M"))
        {
            await first.WaitFor(await first.Submit(Job));
        }

        var halves = Directory.GetDirectories(folder["store/work"]).Select(pass => $"{pass}/.renderfarm-0.part").ToList();
        Assert.NotEmpty(halves);
        halves.ForEach(half => File.WriteAllText(half, "half"));

        // A coordinator sweeps as it starts, and every few minutes after.
        await using var farm = await TestCoordinator.Start(folder, "--cache 64M");

        await CommandLine.Until(() => !halves.Exists(File.Exists), "the halves are swept");
        Assert.NotEqual(0, (await farm.WaitFor(await farm.Submit(Job))).TasksReused);
    }
}
