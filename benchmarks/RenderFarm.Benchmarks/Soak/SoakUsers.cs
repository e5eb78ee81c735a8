using System.Net;
using System.Net.Http.Json;
using System.Net.Sockets;
using System.Text.Json;
using RenderFarm.Contracts;

namespace RenderFarm.Benchmarks.Soak;

/// <summary>Submits jobs at a steady rate, steers some, and follows each until its files have been checked.</summary>
internal sealed class SoakUsers(RunningFarm farm, QueueSender queue, SoakTally tally) : IDisposable
{
    private const int MostUnfinished = 24;

    private static readonly TimeSpan MeanGap = TimeSpan.FromSeconds(1.5);
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(500);

    /// <summary>A job that takes longer counts as lost.</summary>
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);

    /// <summary>Each connection is a handle of the coordinator's, so their number must not follow the backlog.</summary>
    private readonly HttpClient _http = new(new SocketsHttpHandler { UseProxy = false, MaxConnectionsPerServer = 3 });
    private readonly SemaphoreSlim _rendering = new(1);
    private readonly List<string> _kept = [];

    private string PhotoPath => farm.PathOf($"store/inputs/{SoakJob.Photo}");

    /// <summary>Submits until told to stop, and ends when every job has.</summary>
    public async Task RunAsync(Random random, CancellationToken stop)
    {
        await SoakJob.RenderAsync(
            farm.PathOf("store/inputs"),
            $$"""
            { "width": 512, "steps": [{ "op": "fractal-noise", "power": 1 }],
              "outputs": [{ "path": "{{SoakJob.Photo}}" }] }
            """);
        var following = new List<Task>();
        for (var number = 0; !stop.IsCancellationRequested; number++)
        {
            following.Add(FollowAsync(number, new Random(random.Next())));
            await Task.Delay(2 * random.NextDouble() * MeanGap, CancellationToken.None);
            following.RemoveAll(job => job.IsCompleted);
            if (following.Count >= MostUnfinished)
            {
                await Task.WhenAny(following);
            }
        }

        await Task.WhenAll(following);
    }

    /// <summary>Checks that the farm still has the jobs that were not deleted, and no others, and deletes them.</summary>
    public async Task DeleteTheRestAsync()
    {
        using var deadline = new CancellationTokenSource(Patience);
        var listed = new List<string>();
        while (await CallAsync<JobPage>(HttpMethod.Get, "", deadline.Token) is { Jobs.Count: > 0 } page)
        {
            foreach (var job in page.Jobs)
            {
                listed.Add(job.Id);
                await CallAsync<JobStatus>(HttpMethod.Delete, job.Id, deadline.Token);
            }
        }

        _kept.Except(listed).ToList().ForEach(id => tally.Lost($"job {id} is no longer listed"));
        listed.Except(_kept).ToList().ForEach(id => tally.Lost($"job {id} is listed, and was deleted or never asked for"));
    }

    public void Dispose()
    {
        _http.Dispose();
        _rendering.Dispose();
    }

    private async Task FollowAsync(int number, Random random)
    {
        var (job, key, isQueued) = (SoakJob.Choose(number, random), $"{number}-{Guid.NewGuid():N}", random.Next(2) == 0);
        using var deadline = new CancellationTokenSource(Patience);
        var (id, patience) = ("not yet accepted", deadline.Token);
        try
        {
            tally.Count(isQueued ? "by queue" : "by HTTP");
            id = isQueued ? await SendAsync(job, key, patience) : await PostAsync(job, key, patience);
            await Task.Delay(random.Next(400), patience);
            if (!await SteerAsync(id, random, patience))
            {
                return;
            }

            var status = await UntilEndedAsync(id, patience);
            await (isQueued ? queue.Heard(key, "completed").WaitAsync(patience) : Task.CompletedTask);
            await CheckAsync(job, status);
            if (random.Next(2) == 0)
            {
                await CallAsync<JobStatus>(HttpMethod.Delete, id, patience);
                return;
            }

            lock (_kept)
            {
                _kept.Add(id);
            }
        }
        catch (Exception fault)
        {
            var cause = fault is OperationCanceledException ? "it took too long" : fault.Message;
            tally.Lost($"job {number} ({id}): {cause}");
        }
    }

    private async Task<string> SendAsync(SoakJob job, string key, CancellationToken patience)
    {
        await queue.SendAsync(key, job.Text($"store:inputs/{SoakJob.Photo}"));
        return await queue.Heard(key, "accepted").WaitAsync(patience);
    }

    private async Task<string> PostAsync(SoakJob job, string key, CancellationToken patience)
    {
        var status = await CallAsync<JobStatus>(HttpMethod.Post, "", patience, request =>
        {
            var text = new StringContent(job.Text(SoakJob.Photo));
            request.Headers.Add("Idempotency-Key", key);
            request.Content = job.ReadsPhoto
                ? new MultipartFormDataContent
                {
                    { text, "job" },
                    { new ByteArrayContent(File.ReadAllBytes(PhotoPath)), "image", SoakJob.Photo },
                }
                : text;
        });
        return status?.Id ?? throw new InvalidOperationException("it was not accepted");
    }

    /// <summary>False where the job has been deleted. A job that has already ended refuses to be steered.</summary>
    private async Task<bool> SteerAsync(string id, Random random, CancellationToken patience)
    {
        var choice = random.Next(12);
        if (choice == 0)
        {
            await CallAsync<JobStatus>(HttpMethod.Delete, id, patience);
            tally.Count("deleted early");
            return false;
        }

        if (choice <= 4)
        {
            var (halt, goOn, done) =
                choice <= 2 ? ("pause", "resume", "paused") : ("cancel", "retry", "cancelled and retried");
            if (await CallAsync<JobStatus>(HttpMethod.Post, $"{id}/{halt}", patience) is not null)
            {
                tally.Count(done);
                await Task.Delay(random.Next(4000), patience);
                await CallAsync<JobStatus>(HttpMethod.Post, $"{id}/{goOn}", patience);
            }
        }

        return true;
    }

    private async Task<JobStatus> UntilEndedAsync(string id, CancellationToken patience)
    {
        while (await CallAsync<JobStatus>(HttpMethod.Get, id, patience) is { } status)
        {
            if (status.HasEnded)
            {
                return status.State == JobState.Completed
                    ? status
                    : throw new InvalidOperationException($"it is {status.State}: {string.Join("; ", status.Errors)}");
            }

            await Task.Delay(Poll, patience);
        }

        throw new InvalidOperationException("the farm no longer knows it");
    }

    /// <summary>Compares a local render's files with those in the store, and with what the farm says of them.</summary>
    private async Task CheckAsync(SoakJob job, JobStatus status)
    {
        var folder = farm.PathOf($"local/{status.Id}");
        await _rendering.WaitAsync();
        try
        {
            await SoakJob.RenderAsync(folder, job.Text(JsonEncodedText.Encode(PhotoPath).ToString()));
        }
        finally
        {
            _rendering.Release();
        }

        var (expected, stored) = (SoakJob.Hashes(folder), SoakJob.Hashes(farm.PathOf($"store/outputs/{status.Id}")));
        var listed = status.Outputs.Select(file => $"{file.Path} {file.Sha256}").Order(StringComparer.Ordinal);
        if (expected.Count == 0 || !expected.SequenceEqual(stored) || !expected.SequenceEqual(listed))
        {
            var differing = expected.Except(stored.Intersect(listed)).Concat(stored.Except(expected));
            tally.Wrong($"job {status.Id} differs from a local render: {string.Join(", ", differing.Take(3))}");
        }

        tally.Count("completed");
        tally.Count("jobs that reused work", Math.Sign(status.TasksReused));
        tally.Count("files", expected.Count);
        Directory.Delete(folder, recursive: true);
    }

    /// <summary>Asks until a coordinator answers. Null stands for no content, no such job, or the wrong state.</summary>
    private async Task<T?> CallAsync<T>(
        HttpMethod method, string route, CancellationToken patience, Action<HttpRequestMessage>? fill = null)
        where T : class
    {
        while (true)
        {
            try
            {
                if (farm.Address is { } address)
                {
                    using var request = new HttpRequestMessage(method, new Uri(address, $"api/jobs/{route}".TrimEnd('/')));
                    fill?.Invoke(request);
                    using var response = await _http.SendAsync(request, patience);
                    return response.StatusCode switch
                    {
                        HttpStatusCode.NoContent or HttpStatusCode.NotFound or HttpStatusCode.Conflict => null,
                        HttpStatusCode.OK or HttpStatusCode.Accepted =>
                            await response.Content.ReadFromJsonAsync<T>(patience),
                        _ => throw new InvalidOperationException(await response.Content.ReadAsStringAsync(patience)),
                    };
                }
            }
            catch (Exception fault) when (fault is HttpRequestException or IOException or SocketException)
            {
                // The coordinator has been killed.
            }

            await Task.Delay(Poll, patience);
        }
    }
}
