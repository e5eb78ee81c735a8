using RenderFarm.Coordinator.State;

namespace RenderFarm.Tests.Farm;

public sealed class StateTests : IDisposable
{
    private static readonly string[] Later = [.. Schema.Migrations, "ALTER TABLE jobs ADD COLUMN owner TEXT DEFAULT 'nobody'"];

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_second_coordinator_on_the_same_state_refuses_to_start()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        var second = await _folder.Run("coordinator --state state --store store --urls http://127.0.0.1:0");
        Assert.Equal(1, second.Code);
        Assert.Contains("in use by another coordinator", second.Error);
    }

    [Fact]
    public async Task A_later_version_migrates_the_jobs_and_an_earlier_one_then_leaves_them_untouched()
    {
        await using (var farm = await TestCoordinator.Start(_folder))
        {
            await farm.Submit(TestCoordinator.Small);
        }

        using (var migrated = new StateDatabase(_folder["state"], "state.db", Later))
        {
            Assert.Equal(["nobody"], migrated.Sql.Texts("SELECT owner FROM jobs"));
        }

        var before = File.ReadAllBytes(_folder["state/state.db"]);
        var refused = await _folder.Run("coordinator --state state --store store --urls http://127.0.0.1:0");
        Assert.Equal(1, refused.Code);
        Assert.Contains($"it has version {Later.Length}, and this RenderFarm reads up to {Later.Length - 1}", refused.Error);
        Assert.Equal(before, File.ReadAllBytes(_folder["state/state.db"]));
    }

    [Fact]
    public void A_migration_that_fails_changes_nothing()
    {
        Assert.Throws<IOException>(
            () => new StateDatabase(_folder.Path, "a.db", [.. Schema.Migrations, "DROP TABLE farm; NONSENSE"]));
        using var database = new StateDatabase(_folder.Path, "a.db");
        Assert.Single(database.Sql.Texts("SELECT id FROM farm"));
    }

    [Fact]
    public async Task A_killed_render_resumes_with_only_what_is_left()
    {
        string[] arguments =
            ["render", "fractal-noise", "--size", "300", "--frames", "1-400", "--set", "dx=1", "-o", "f/#.png"];
        var start = CommandLine.StartInfo([.. arguments, "--state", "state", "--threads", "1"]);
        start.WorkingDirectory = _folder.Path;
        var killed = start.Start();
        for (var line = 0; line < 10; line++)
        {
            await killed.StandardOutput.ReadLineAsync(TestContext.Current.CancellationToken);
        }

        killed.Kill();
        await killed.Finish();

        var resumed = (await start.Start().Finish()).Succeeded().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.InRange(resumed.Length, 1, 395);
        Assert.Equal(400, _folder.Files().Count(file => file.StartsWith("f/", StringComparison.Ordinal)));
        Assert.DoesNotContain(_folder.Files(), file => file.StartsWith("state/renderfarm-blobs/", StringComparison.Ordinal));

        (await _folder.Run("render fractal-noise --size 300 --frames 400 --set dx=1 -o last.png")).Succeeded();
        Assert.Equal(File.ReadAllBytes(_folder["last.png"]), File.ReadAllBytes(_folder["f/400.png"]));
    }

    [Fact]
    public async Task A_resumed_render_keeps_its_finished_Deep_Zoom_images()
    {
        const string Command = "render worley --size 8 --frames 1-40 -o f/#.dzi --state state --threads 1";

        // The frames' levels are joined side by side, so only the very last level is sure to fail after a frame is whole.
        Directory.CreateDirectory(_folder["f/40_files"]);
        File.WriteAllText(_folder["f/40_files/0"], "in the way");
        var stopped = await _folder.Run(Command);
        Assert.Equal(1, stopped.Code);
        var finished = stopped.Out.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        Assert.NotEmpty(finished);

        File.Delete(_folder["f/40_files/0"]);
        Assert.Empty((await _folder.Run(Command)).Succeeded().Split('\n').Intersect(finished));
        Assert.Equal(40, _folder.Files().Count(file => file.EndsWith(".dzi", StringComparison.Ordinal)));
    }
}
