using RenderFarm.Coordinator.Monitoring;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Tests.Monitoring;

public sealed class MetricsTests : IDisposable
{
    private readonly TempFolder _folder = new();

    [Fact]
    public async Task Finished_work_is_counted_by_operation_with_no_text_of_the_job()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        var job = await farm.WaitFor(await farm.Submit("""
            { "name": "private", "width": 64, "height": 64, "tile": 32, "outputs": [{ "path": "private.png" }],
              "steps": [{ "id": "private", "op": "worley" }] }
            """));
        var fused = await farm.WaitFor(await farm.Submit(TestCoordinator.Small));

        var metrics = await Scrape(farm);

        Assert.Equal(4, metrics["""renderfarm_task_duration_seconds_count{kind="tiles",operation="worley"}"""]);
        Assert.Equal(1, metrics["""renderfarm_task_duration_seconds_count{kind="encode",operation="png"}"""]);
        Assert.Equal(1, metrics["""renderfarm_task_duration_seconds_count{kind="encode",operation="worley"}"""]);
        Assert.Equal(2, metrics["""renderfarm_jobs_ended_total{state="completed"}"""]);
        Assert.Equal(0, metrics["""renderfarm_task_retries_total{cause="failed"}"""]);
        Assert.Equal(1, metrics["""renderfarm_worker_threads{state="ready"}"""]);
        Assert.True(metrics["renderfarm_join_cpu_seconds_total"] > 0);
        Assert.DoesNotContain(metrics.Keys, name => name.Contains("private") || name.Contains(job.Id));
        Assert.All(metrics.Keys, name => Assert.StartsWith("renderfarm_", name));

        const string Outputs = """renderfarm_store_bytes{folder="outputs"}""";
        for (var tries = 0; tries < 600 && !metrics.ContainsKey(Outputs); tries++)
        {
            await Task.Delay(100, TestContext.Current.CancellationToken);
            metrics = await Scrape(farm);
        }

        Assert.Equal(job.Outputs[0].Bytes + fused.Outputs[0].Bytes, metrics[Outputs]);
    }

    [Fact]
    public async Task Jobs_that_wait_as_rows_are_queued_work_and_every_metric_is_in_the_manual()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        await farm.WaitFor(await farm.Submit(TestCoordinator.Small));
        var paused = await farm.Submit(TestCoordinator.Endless);
        (await farm.Run($"pause {paused}")).Succeeded();
        await farm.Submit(TestCoordinator.Small.Replace("{ \"width\"", $"{{ \"after\": [\"{paused}\"], \"width\""));
        var job = await farm.Job(paused);

        var metrics = await Scrape(farm);

        Assert.Equal(job.TasksTotal - job.TasksDone, metrics["""renderfarm_tasks_remaining{state="paused"}"""]);
        Assert.Equal(1, metrics["""renderfarm_tasks_remaining{state="blocked"}"""]);
        Assert.Equal(0, metrics["""renderfarm_tasks_remaining{state="active"}"""]);
        Assert.Equal(1, metrics["""renderfarm_jobs{state="queued"}"""]);
        Assert.Equal(0, metrics["renderfarm_queue_wait_seconds"]);
        var manual =
            await File.ReadAllTextAsync(Repository.PathOf("docs/monitoring.md"), TestContext.Current.CancellationToken);
        Assert.All(
            metrics.Keys.Select(name => name.Split('{')[0]).Where(name => !name.Contains("_seconds_")),
            name => Assert.Contains($"| `{name}` |", manual));
    }

    [Fact]
    public async Task Work_that_no_worker_takes_shows_as_waiting()
    {
        await using var farm = await TestCoordinator.Start(_folder);
        var busy = await farm.Submit(TestCoordinator.Endless.Replace("{ \"width\"", "{ \"priority\": 99, \"width\""));
        await farm.WaitFor(busy, job => job.TasksDone > 0);
        await farm.Submit(TestCoordinator.Small);

        var metrics = await Scrape(farm);

        Assert.True(metrics["renderfarm_queue_wait_seconds"] > 0);
        Assert.True(metrics["""renderfarm_tasks_remaining{state="active"}"""] > 100_000);
        Assert.InRange(metrics["renderfarm_tasks_held"], 1, 2 * ScheduledJob.MostTasksInBatch);
    }

    [Fact]
    public async Task The_store_is_walked_only_when_its_sizes_are_old()
    {
        using var store = new FolderStore(_folder.Path);
        var clock = new StoppedClock();
        var sizes = new StoreSizes(store, ["work", "absent"], clock);
        async Task<long> WorkAfterWriting(string name)
        {
            Directory.CreateDirectory(_folder[$"work/{name}"]);
            await File.WriteAllBytesAsync(_folder[$"work/{name}/0"], new byte[100]);
            sizes.Latest();
            await sizes.Walking;
            return sizes.Latest()["work"];
        }

        Assert.Equal(100, await WorkAfterWriting("a"));
        clock.Now += TimeSpan.FromSeconds(59);
        Assert.Equal(100, await WorkAfterWriting("b"));
        clock.Now += TimeSpan.FromSeconds(2);
        Assert.Equal(300, await WorkAfterWriting("c"));
        Assert.Equal(0, sizes.Latest()["absent"]);
    }

    public void Dispose() => _folder.Dispose();

    private static async Task<Dictionary<string, double>> Scrape(TestCoordinator farm) =>
        (await farm.Http.GetStringAsync("/metrics", TestContext.Current.CancellationToken))
            .Split('\n', StringSplitOptions.RemoveEmptyEntries)
            .Where(line => !line.StartsWith('#'))
            .Select(line => line.Replace("{}", "").Split(' '))
            .ToDictionary(sample => sample[0], sample => double.Parse(sample[1], CultureInfo.InvariantCulture));

    private sealed class StoppedClock : TimeProvider
    {
        public DateTimeOffset Now { get; set; } = DateTimeOffset.UnixEpoch;

        public override DateTimeOffset GetUtcNow() => Now;
    }
}
