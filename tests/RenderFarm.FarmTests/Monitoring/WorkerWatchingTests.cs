using System.Net;
using System.Text.RegularExpressions;

namespace RenderFarm.FarmTests.Monitoring;

public sealed partial class WorkerWatchingTests(Broker broker) : FarmTest(broker)
{
    [Fact]
    public async Task Workers_on_one_machine_each_say_whether_they_can_work()
    {
        var (first, second) = (StartWorker(), StartWorker());
        string[] urls = [await HealthUrl(first), await HealthUrl(second)];
        Assert.NotEqual(urls[0], urls[1]);
        await first.UntilLogged("takes no tasks");
        await UntilAnswers(urls[0], HttpStatusCode.ServiceUnavailable);

        StartCoordinator();
        await UntilAnswers(urls[0], HttpStatusCode.OK);
        await UntilAnswers(urls[1], HttpStatusCode.OK);

        // A port that was asked for by name does not give way.
        var third = StartWorker("--health", urls[1]);
        Assert.Equal(1, await third.ExitCode());
        Assert.Contains("in use", third.Log);

        await Broker.Kill();
        await UntilAnswers(urls[0], HttpStatusCode.ServiceUnavailable);
        await Broker.Start();
        await UntilAnswers(urls[0], HttpStatusCode.OK);
    }

    [Fact]
    public async Task A_dead_worker_and_its_tasks_show_in_the_metrics()
    {
        var (_, worker) = await StartFarm("--worker-timeout", "4s");
        await RunPartly(SampleJobs.Animation, worker, job => job.TasksDone > 0);

        worker.Kill();
        await UntilWorker(worker, status => status.State == "lost");

        var metrics = await Http.GetStringAsync("metrics", TestContext.Current.CancellationToken);
        Assert.Matches("""renderfarm_task_retries_total\{cause="worker-lost"\} [1-9]""", metrics);
        Assert.Matches("""renderfarm_tasks_remaining\{state="active"\} [1-9]""", metrics);
        Assert.Matches("""renderfarm_workers\{state="lost"\} 1\b""", metrics);
        Assert.Matches("""renderfarm_worker_threads\{state="ready"\} 0\b""", metrics);
    }

    [GeneratedRegex(@"Health at (http://127\.0\.0\.1:\d+/healthz)")]
    private static partial Regex HealthLine();

    private static async Task<string> HealthUrl(Service worker)
    {
        await worker.UntilLogged("/healthz");
        return HealthLine().Match(worker.Log).Groups[1].Value;
    }

    private Task UntilAnswers(string url, HttpStatusCode status) => Waiting.Until(
        async () =>
        {
            using var response = await Http.GetAsync(url);
            return response.StatusCode == status;
        },
        $"the health check answers {status}");
}
