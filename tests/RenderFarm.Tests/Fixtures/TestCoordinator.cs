using System.Net.Http.Json;
using System.Text;
using System.Text.Json;
using RenderFarm.Cli;

namespace RenderFarm.Tests.Fixtures;

/// <summary>
/// The <c>coordinator</c> command in this process, on a free loopback port, with no broker and so its own worker.
/// </summary>
internal sealed class TestCoordinator : IAsyncDisposable
{
    /// <summary>A job that takes a moment.</summary>
    public const string Small =
        """{ "width": 40, "height": 30, "steps": [{ "op": "worley" }], "outputs": [{ "path": "a.png" }] }""";

    /// <summary>A job that no test waits for.</summary>
    public const string Endless = """
        { "width": 500000, "height": 500000, "steps": [{ "op": "fractal-noise", "gray": true }], "outputs": [{ "path": "a.tif" }] }
        """;

    private readonly CancellationTokenSource _stop = new();
    private readonly StringBuilder _out = new();
    private readonly StringBuilder _log = new();
    private readonly Task<int> _running;
    private readonly string[] _options;
    private readonly Func<Terminal, Terminal>? _change;

    private TestCoordinator(TempFolder folder, int port, string[] options, Func<Terminal, Terminal>? change)
    {
        (Folder, _options, _change) = (folder, options, change);
        var terminal = new Terminal(TextWriter.Synchronized(new StringWriter(_out)), new StringWriter(_log), folder.Path);

        // Most tests expect a job to do all its work and to leave nothing.
        options = options.Contains("--cache") ? options : [.. options, "--cache", "0"];
        string[] arguments =
            ["coordinator", "--store", "store", "--state", "state", "--urls", $"http://127.0.0.1:{port}", "--threads", "1", .. options];
        _running = Task.Run(() => Tool.RunAsync(arguments, change?.Invoke(terminal) ?? terminal, _stop.Token));
    }

    public TempFolder Folder { get; }

    public HttpClient Http { get; } = new(new SocketsHttpHandler { UseProxy = false });

    public string Log => _log.ToString();

    private static CancellationToken Cancellation => TestContext.Current.CancellationToken;

    public static Task<TestCoordinator> Start(
        TempFolder folder, string options = "", Func<Terminal, Terminal>? change = null) =>
        Listening(new TestCoordinator(folder, 0, options.Split(' ', StringSplitOptions.RemoveEmptyEntries), change));

    public async Task Stop()
    {
        await _stop.CancelAsync();
        Assert.True(await _running == 0, Log);
    }

    /// <summary>After <see cref="Stop"/>: another coordinator on the same state and port.</summary>
    public Task<TestCoordinator> StartAgain() =>
        Listening(new TestCoordinator(Folder, Http.BaseAddress?.Port ?? 0, _options, _change));

    private static async Task<TestCoordinator> Listening(TestCoordinator coordinator)
    {
        await CommandLine.Until(
            () => coordinator._out.Length > 0 || coordinator._running.IsCompleted, "the coordinator listens");
        Assert.False(coordinator._running.IsCompleted, coordinator.Log);
        await CommandLine.Until(() => coordinator._out[^1] == '\n', "its line is whole");
        coordinator.Http.BaseAddress = new Uri(coordinator._out.ToString().Trim().Split(' ')[^1]);
        return coordinator;
    }

    /// <summary>Runs a client command against this farm.</summary>
    public Task<CommandResult> Run(string arguments, string input = "") =>
        Folder.Run($"{arguments} --farm {Http.BaseAddress}", input);

    public Task<HttpResponseMessage> Post(string route, string? body = null) =>
        Http.PostAsync(route, body is null ? null : new StringContent(body), Cancellation);

    public async Task<string> Submit(string job)
    {
        using var response = await Post("/api/jobs", job);
        var body = await response.Content.ReadAsStringAsync(Cancellation);
        Assert.True((int)response.StatusCode == 202, body);
        return JsonSerializer.Deserialize<JobStatus>(body, JsonSerializerOptions.Web)?.Id ?? "";
    }

    public async Task<T> Get<T>(string route) =>
        await Http.GetFromJsonAsync<T>(route, Cancellation) ?? throw new InvalidDataException($"{route} is null.");

    public Task<JobStatus> Job(string id) => Get<JobStatus>($"/api/jobs/{id}");

    /// <summary>The job, once it passes a test; by default, once it has ended.</summary>
    public async Task<JobStatus> WaitFor(string id, Func<JobStatus, bool>? condition = null)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(Cancellation);
        deadline.CancelAfter(TimeSpan.FromMinutes(3));
        var job = await Job(id);
        while (!(condition?.Invoke(job) ?? job.HasEnded))
        {
            Assert.False(job.HasEnded, $"The job is {job.State}: {string.Join('\n', job.Errors)}");
            await Task.Delay(10, deadline.Token);
            job = await Job(id);
        }

        return job;
    }

    /// <summary>Waits until the store has nothing in a folder.</summary>
    public Task UntilEmpty(string folder) => CommandLine.Until(
        () => !Directory.Exists(Folder[$"store/{folder}"])
            || Directory.GetFileSystemEntries(Folder[$"store/{folder}"]).Length == 0,
        $"{folder} is empty");

    public async ValueTask DisposeAsync()
    {
        Http.Dispose();
        await Stop();
        _stop.Dispose();
    }
}
