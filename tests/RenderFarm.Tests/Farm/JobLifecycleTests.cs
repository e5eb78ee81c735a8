using System.Net;
using static RenderFarm.Tests.Fixtures.TestCoordinator;

namespace RenderFarm.Tests.Farm;

public sealed class JobLifecycleTests : IDisposable
{
    private const string Frames = """
        { "width": 96, "height": 64, "frames": "1-300", "tile": 32,
          "steps": [{ "op": "fractal-noise", "dx": 1 }], "outputs": [{ "path": "f/#.png" }] }
        """;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task A_small_job_finishes_behind_a_huge_one_which_is_then_cancelled_and_freed()
    {
        await using var farm = await Start(_folder);
        var huge = await farm.WaitFor(await farm.Submit(Endless), job => job.TasksDone > 0);

        Assert.Equal(JobState.Completed, (await farm.WaitFor(await farm.Submit(Small))).State);
        Assert.Equal($"{huge.Id} cancelled\n", (await farm.Run($"cancel {huge.Id}")).Succeeded());
        await farm.UntilEmpty("work");
        Assert.Equal(HttpStatusCode.Conflict, (await farm.Post($"/api/jobs/{huge.Id}/pause")).StatusCode);
    }

    [Fact]
    public async Task A_paused_job_keeps_its_progress_through_a_restart_and_then_writes_each_file_once()
    {
        JobStatus paused;
        await using (var farm = await Start(_folder))
        {
            var id = (await farm.WaitFor(await farm.Submit(Frames), job => job.OutputCount > 0)).Id;
            (await farm.Run($"pause {id}")).Succeeded();
            await farm.WaitFor(await farm.Submit(Small));
            paused = await farm.Job(id);
        }

        var early = _folder[$"store/{paused.Outputs[0].Key}"];
        var writtenAt = File.GetLastWriteTimeUtc(early);
        await using (var farm = await Start(_folder))
        {
            var again = await farm.Job(paused.Id);
            Assert.Equal((JobState.Paused, paused.TasksDone), (again.State, again.TasksDone));
            (await farm.Run($"resume {paused.Id}")).Succeeded();
            await farm.WaitFor(paused.Id);
            (await farm.Run($"fetch {paused.Id} -o fetched")).Succeeded();
            await farm.UntilEmpty("work");
        }

        (await _folder.Run("render -", Frames)).Succeeded();
        Assert.Equal(writtenAt, File.GetLastWriteTimeUtc(early));
        Assert.All(Enumerable.Range(1, 300), frame =>
            Assert.Equal(File.ReadAllBytes(_folder[$"f/{frame}.png"]), File.ReadAllBytes(_folder[$"fetched/f/{frame}.png"])));
    }

    [Fact]
    public async Task A_job_waits_for_those_that_it_comes_after_and_fails_with_them()
    {
        await using var farm = await Start(_folder);
        var first = await farm.Submit(Frames);
        await farm.Post($"/api/jobs/{first}/pause");
        var second = (await farm.Run($"submit - --after {first}", Small)).Succeeded().Trim();
        var third = (await farm.Run($"submit - --after {second}", Small)).Succeeded().Trim();
        await farm.WaitFor(await farm.Submit(Small));
        Assert.Equal((JobState.Queued, first), ((await farm.Job(second)).State, (await farm.Job(second)).After.Single()));

        await farm.Post($"/api/jobs/{first}/cancel");
        Assert.Contains(second, Assert.Single((await farm.Job(third)).Errors).Message);

        foreach (var id in (string[])[first, second, third])
        {
            (await farm.Run($"retry {id}")).Succeeded();
        }

        var last = await farm.WaitFor(third);
        Assert.Equal((JobState.Completed, 0), (last.State, last.Errors.Count));
        Assert.True(last.StartedAt >= (await farm.Job(first)).FinishedAt);
        Assert.Contains("$.after[0]: there is no job 'nobody'", (await farm.Run("submit - --after nobody", Small)).Error);
    }

    [Fact]
    public async Task A_higher_priority_overtakes_and_an_operator_can_bound_the_unfinished_jobs()
    {
        await using var farm = await Start(
            _folder,
            change: terminal => terminal with { Variable = name => name == "RENDERFARM_LIMIT_UNFINISHED_JOBS" ? "2" : null });
        var urgent = await farm.WaitFor(
            (await farm.Run("submit - --priority 90", Endless)).Succeeded().Trim(), job => job.TasksDone > 0);
        var ordinary = await farm.Submit(Small);
        await farm.WaitFor(urgent.Id, job => job.TasksDone > urgent.TasksDone + 20);

        Assert.Equal(JobState.Queued, (await farm.Job(ordinary)).State);
        Assert.Contains("limit of 2 unfinished jobs", (await farm.Run("submit -", Small)).Error);
        (await farm.Run($"delete {urgent.Id}")).Succeeded();
        Assert.Equal(JobState.Completed, (await farm.WaitFor(ordinary)).State);
    }

    [Fact]
    public async Task Retention_removes_an_ended_job_with_its_files()
    {
        await using var farm = await Start(_folder, "--retention 0.1s");
        await farm.Submit(Small);
        await CommandLine.Until(() => Directory.Exists(_folder["store/outputs"]), "the job writes");

        await farm.UntilEmpty("outputs");
        await farm.UntilEmpty("jobs");
        Assert.Empty((await farm.Get<JobPage>("/api/jobs")).Jobs);
    }

    [Fact]
    public async Task A_store_that_was_wiped_is_filled_again()
    {
        string id;
        await using (var farm = await Start(_folder))
        {
            id = (await farm.WaitFor(await farm.Submit(Frames), job => job.TasksDone > 20)).Id;
        }

        Directory.Delete(_folder["store/work"], recursive: true);
        Directory.Delete(_folder["store/jobs"], recursive: true);
        await using var restarted = await Start(_folder);
        var job = await restarted.WaitFor(id);
        Assert.Equal((JobState.Completed, 300), (job.State, job.OutputCount));
    }
}
