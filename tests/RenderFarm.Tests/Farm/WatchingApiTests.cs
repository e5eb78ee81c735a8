using System.Net;
using System.Text.Json;
using RenderFarm.Coordinator.Watching;
using static RenderFarm.Tests.Fixtures.TestCoordinator;

namespace RenderFarm.Tests.Farm;

public sealed class WatchingApiTests : IDisposable
{
    private readonly TempFolder _folder = new();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public void Dispose() => _folder.Dispose();

    [Fact]
    public async Task Jobs_are_found_by_name_operation_and_id_and_counted_by_state()
    {
        await using var farm = await Start(_folder);
        var oak = await farm.WaitFor(await farm.Submit($$"""{ "name": "Écorce 100%", {{Small[1..]}}"""));
        var endless = await farm.Submit(Endless);
        await farm.Post($"/api/jobs/{endless}/pause");

        foreach (var (query, expected) in ((string, string[])[])
        [
            ("search=éCOR", [oak.Id]), ("search=%25", [oak.Id]), ("search=_", []), ("search=Fractal", [endless]),
            ($"search={endless[^8..]}", [endless]), ("search=+", [endless, oak.Id]), ("search=l&state=paused", [endless]),
        ])
        {
            Assert.Equal(expected, (await farm.Get<JobPage>($"/api/jobs?{query}")).Jobs.Select(job => job.Id));
        }

        Assert.Equal((40, 30, 1, "worley"), (oak.Width, oak.Height, oak.FrameCount, oak.Operations.Single()));
        Assert.Equal(
            """{"jobs":{"queued":0,"running":0,"paused":1,"completed":1,"failed":0,"cancelled":0}}""",
            await farm.Http.GetStringAsync("/api/summary", Cancellation));
    }

    [Fact]
    public async Task A_job_of_millions_of_tasks_has_a_small_activity_that_matches_its_progress()
    {
        await using var farm = await Start(_folder);
        var id = await farm.Submit($$"""{ "tile": 64, {{Endless.Trim()[1..]}}""");
        await farm.WaitFor(id, job => job.SecondsLeft > 0);
        await farm.Post($"/api/jobs/{id}/pause");

        var (job, activity) = (await farm.Job(id), await ActivityOf(farm, id));
        Assert.Null(job.SecondsLeft);
        Assert.Equal((7813L * 7813, 7813, job.TasksDone), (activity.Maps[0].Count, activity.Maps[0].Columns, activity.Maps[0].DoneCount));
        Assert.Equal((0, -1), (activity.Maps[0].Cells[0], activity.Maps[0].Cells[^1]));
        Assert.Equal(job.TasksDone, Assert.Single(activity.Workers).TasksDone);
        Assert.InRange((await farm.Http.GetStringAsync($"/api/jobs/{id}/activity", Cancellation)).Length, 1, 10_000);
    }

    [Fact]
    public async Task What_went_wrong_is_kept_after_the_job_has_got_past_it_and_after_a_restart()
    {
        await using var farm = await Start(_folder);
        File.WriteAllText(_folder["store/work"], "in the way");
        var id = await farm.Submit(Small);
        await CommandLine.Until(() => farm.Log.Contains("cannot use the store"), "a task fails");
        File.Delete(_folder["store/work"]);
        Assert.Equal(JobState.Completed, (await farm.WaitFor(id)).State);

        await farm.Stop();
        await using var restarted = await farm.StartAgain();
        var activity = await ActivityOf(restarted, id);
        var (share, trouble) = (Assert.Single(activity.Workers), Assert.Single(activity.Troubles));
        Assert.Equal((share.Id, share.TasksFailed), (trouble.Worker, trouble.Count));
        Assert.NotEmpty(trouble.Cause);
        Assert.All(activity.Maps, map => Assert.Equal([0, map.Count], map.Done));
    }

    [Fact]
    public async Task A_job_that_is_cancelled_and_retried_counts_only_its_whole_files()
    {
        await using var farm = await Start(_folder);
        var worker = await WorkerOf(farm);
        var id = await farm.Submit("""
            { "width": 256, "height": 256, "frames": "1-30000", "tile": 32,
              "steps": [{ "op": "fractal-noise", "dx": 1, "autoLevel": "off", "autoGamma": false }], "outputs": [{ "path": "#.png" }] }
            """);
        await farm.WaitFor(id, job => job.OutputCount >= 2);
        await farm.Post($"/api/jobs/{id}/cancel");
        var cancelled = await farm.Job(id);
        (await farm.Run($"drain {worker}")).Succeeded();

        await farm.Post($"/api/jobs/{id}/retry");
        var retried = await farm.WaitFor(id, job => job.TasksDone > 0);
        Assert.Equal(cancelled.OutputCount * cancelled.TasksTotal / 30_000, retried.TasksDone);
        await farm.Post($"/api/jobs/{id}/pause");
        Assert.Equal(cancelled.OutputCount, Assert.Single((await ActivityOf(farm, id)).Maps).DoneCount);
    }

    [Fact]
    public async Task A_new_priority_takes_effect_at_once_and_outlives_a_pause()
    {
        await using var farm = await Start(_folder);
        var huge = await farm.WaitFor(await farm.Submit(Endless), job => job.TasksDone > 0);
        Assert.Equal($"{huge.Id} priority 90\n", (await farm.Run($"priority {huge.Id} 90")).Succeeded());
        await farm.Post($"/api/jobs/{huge.Id}/pause");
        var paused = await farm.Job(huge.Id);
        await farm.Post($"/api/jobs/{huge.Id}/resume");
        huge = await farm.WaitFor(huge.Id, job => job.TasksDone > paused.TasksDone);

        var small = await farm.Submit(Small);
        await farm.WaitFor(huge.Id, job => job.TasksDone > huge.TasksDone + 20);
        Assert.Equal(JobState.Queued, (await farm.Job(small)).State);
        (await farm.Run($"priority {small} 91")).Succeeded();
        Assert.Equal(JobState.Completed, (await farm.WaitFor(small)).State);

        Assert.Contains("that is completed", (await farm.Run($"priority {small} 1")).Error);
        Assert.Contains("no job 'nobody'", (await farm.Run("priority nobody 1")).Error);
        foreach (var body in (string[])["", "80", "null", "{}", """{ "priority": 101 }""", """{ "priority": 1.5 }"""])
        {
            using var response = await farm.Post($"/api/jobs/{huge.Id}/priority", body);
            Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
            Assert.Contains("from 0 to 100", await response.Content.ReadAsStringAsync(Cancellation));
        }
    }

    [Fact]
    public async Task Jobs_wait_for_a_drained_worker_until_it_is_admitted()
    {
        await using var farm = await Start(_folder);
        var worker = await WorkerOf(farm);
        Assert.Equal($"{worker} drained\n", (await farm.Run($"drain {worker}")).Succeeded());
        var id = await farm.Submit(Small);
        await CommandLine.Until(() => File.Exists(_folder[$"store/jobs/{id}/job"]), "the job is ready to run");
        Assert.Equal((0, JobState.Queued), ((await farm.Get<WorkerStatus[]>("/api/workers"))[0].TasksHeld, (await farm.Job(id)).State));

        Assert.Equal($"{worker} ready\n", (await farm.Run($"admit {worker}")).Succeeded());
        Assert.Equal(JobState.Completed, (await farm.WaitFor(id)).State);
        Assert.Contains("no worker 'nobody'", (await farm.Run("drain nobody")).Error);
    }

    [Theory]
    [InlineData("a", "a/b", "needs a folder")]
    [InlineData("a", "./A", "is uploaded twice")]
    [InlineData("a/b/c", "./a\\b", "needs a folder")]
    public async Task Uploads_that_need_the_same_place_are_the_senders_fault(string first, string second, string cause)
    {
        await using var farm = await Start(_folder);
        using var form = new MultipartFormDataContent
        {
            { new ByteArrayContent([1]), "image", first },
            { new ByteArrayContent([2]), "image", second },
        };

        using var response = await farm.Http.PostAsync("/api/jobs", form, Cancellation);
        Assert.Equal(HttpStatusCode.BadRequest, response.StatusCode);
        Assert.Contains(cause, await response.Content.ReadAsStringAsync(Cancellation));
    }

    [Fact]
    public async Task The_routes_for_watching_are_described_and_know_what_is_not_there()
    {
        await using var farm = await Start(_folder);
        var paths = (await farm.Get<JsonElement>("/openapi/v1.json")).GetProperty("paths").EnumerateObject().Select(path => path.Name);
        Assert.Superset(
            new HashSet<string> { "/api/summary", "/api/jobs/{id}/priority", "/api/workers/{id}/drain", "/api/workers/{id}/admit" },
            paths.ToHashSet());
        foreach (var route in (string[])["activity", "thumbnail", "outputs.zip"])
        {
            Assert.Contains($"/api/jobs/{{id}}/{route}", paths);
            Assert.Equal(HttpStatusCode.NotFound, (await farm.Http.GetAsync($"/api/jobs/nobody/{route}", Cancellation)).StatusCode);
        }
    }

    private static Task<JobActivity> ActivityOf(TestCoordinator farm, string id) =>
        farm.Get<JobActivity>($"/api/jobs/{id}/activity");

    private static async Task<string> WorkerOf(TestCoordinator farm)
    {
        await farm.WaitFor(await farm.Submit(Small.Replace("40", "41")));
        return Assert.Single(await farm.Get<WorkerStatus[]>("/api/workers")).Id;
    }
}
