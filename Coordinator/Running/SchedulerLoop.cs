using System.Collections.Concurrent;
using System.Diagnostics;
using RenderFarm.Coordinator.Monitoring;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Running;

/// <summary>How the coordinator reaches its workers.</summary>
internal interface IWorkerLink
{
    Task Send(string workerId, RunBatch batch);

    Task Send(string workerId, DropBatches drop);
}

/// <summary>Whoever keeps the jobs: one local render, or a farm's database.</summary>
internal interface IJobKeeper : IJobListener
{
    /// <summary>Ends a turn of the loop by saving what has changed. It may add and remove jobs.</summary>
    void Commit(Scheduler scheduler);

    /// <summary>Follows a join on its own thread, while its blobs are still held. It must not throw.</summary>
    void AfterJoin(JoinResult result);

    /// <summary>Saves whatever has been put off, after the last turn.</summary>
    void Close();
}

/// <summary>
/// Runs the scheduler on one thread. Each turn takes in all the news that has come, decides, commits, and only then
/// acts: no message is acknowledged and no blob is freed on the strength of state that a crash could undo.
/// </summary>
internal sealed class SchedulerLoop : ISchedulerEffects, IDisposable
{
    public const int MostNewsInTurn = 256;
    public static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(100);

    private readonly BlockingCollection<News> _news = [];
    private readonly List<Action> _afterCommit = [];
    private readonly ConcurrentDictionary<Task, Task> _background = new();
    private readonly TaskScheduler _storeWork;
    private readonly IBlobStore _store;
    private readonly IJobKeeper _keeper;
    private readonly Assembler _assembler;
    private IWorkerLink? _workers;

    public SchedulerLoop(SchedulerOptions options, IBlobStore store, IJobKeeper keeper, TimeProvider clock)
    {
        (_store, _keeper) = (store, keeper);
        _storeWork = new ConcurrentExclusiveSchedulerPair(TaskScheduler.Default, options.StoreWorkAtOnce).ConcurrentScheduler;
        _assembler = new Assembler(store, freesParts: !options.KeepsJoinedParts);
        Scheduler = new Scheduler(options, clock, this, keeper);
    }

    /// <summary>For the loop's own thread, or before it runs.</summary>
    public Scheduler Scheduler { get; }

    /// <summary>As <see cref="Post"/>, with a result.</summary>
    public async Task<T> Ask<T>(Func<Scheduler, T> question)
    {
        var answer = new List<T>(1);
        await Post(scheduler => answer.Add(question(scheduler)));
        return answer[0];
    }

    /// <summary>Runs an action on the loop's thread. The task ends once what it did is committed.</summary>
    public Task Post(Action<Scheduler> action)
    {
        var news = new News(action, new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously));
        try
        {
            _news.Add(news);
        }
        catch (InvalidOperationException)
        {
            news.Committed.SetCanceled();
        }

        return news.Committed.Task;
    }

    /// <summary>Runs until stopped, and then leaves no unfinished file behind.</summary>
    public async Task RunAsync(IWorkerLink workers, CancellationToken stopping)
    {
        _workers = workers;
        try
        {
            await Task.Factory.StartNew(
                () => Run(stopping), default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        }
        finally
        {
            _news.CompleteAdding();
            foreach (var unread in _news)
            {
                unread.Committed.SetCanceled(CancellationToken.None);
            }

            foreach (var job in Scheduler.Jobs)
            {
                job.IsRemoved = true;
                _assembler.Abandon(job);
            }

            await Task.WhenAll(_background.Keys);
        }
    }

    public void Dispose() => _news.Dispose();

    void ISchedulerEffects.Send(string workerId, RunBatch batch) => SendAfterCommit(link => link.Send(workerId, batch));

    void ISchedulerEffects.Send(string workerId, DropBatches drop) => SendAfterCommit(link => link.Send(workerId, drop));

    void ISchedulerEffects.Join(JoinOrder order) => RunAfterCommit(() =>
    {
        using var span = JobTrace.StartSpan("join", order.Job.Plan.TraceParent, order.Job.Id);
        var started = ThreadTime.Now;
        var result = _assembler.Join(order) with { CpuSeconds = ThreadTime.Now - started };
        span?.SetTag("renderfarm.output.path", order.Segment.Path);
        span?.SetTag("renderfarm.output.pieces", result.Reached - order.From);
        span?.SetStatus(result.Fault is null ? ActivityStatusCode.Unset : ActivityStatusCode.Error, result.Fault?.Message);
        _keeper.AfterJoin(result);
        _ = Post(scheduler => scheduler.Joined(result));
    });

    void ISchedulerEffects.Abandon(ScheduledJob job) => RunAfterCommit(() => _assembler.Abandon(job));

    void ISchedulerEffects.Free(string folder) => _afterCommit.Add(() =>
    {
        if (!Scheduler.Holds.IsHeld(folder))
        {
            StartInBackground(() => _store.DeleteFolder(folder));
        }
    });

    private void Run(CancellationToken stopping)
    {
        var turn = new List<News>();
        var nextTick = 0L;
        using var wake = stopping.Register(() => Post(_ => { }));
        while (!stopping.IsCancellationRequested)
        {
            while (turn.Count < MostNewsInTurn
                && _news.TryTake(out var news, turn.Count == 0 ? TickInterval : TimeSpan.Zero))
            {
                turn.Add(news);
            }

            try
            {
                turn.ForEach(news => news.Action(Scheduler));
                if (Environment.TickCount64 >= nextTick)
                {
                    nextTick = Environment.TickCount64 + (long)TickInterval.TotalMilliseconds;
                    Scheduler.Tick();
                }

                Scheduler.Dispatch();
                _keeper.Commit(Scheduler);
                turn.ForEach(news => news.Committed.SetResult());
            }
            finally
            {
                turn.ForEach(news => news.Committed.TrySetCanceled());
                turn.Clear();
            }

            _afterCommit.ForEach(effect => effect());
            _afterCommit.Clear();
        }

        _keeper.Close();
    }

    private void SendAfterCommit(Func<IWorkerLink, Task> send) =>
        _afterCommit.Add(() => _ = Settle(Task.Run(() => _workers is { } link ? send(link) : Task.CompletedTask)));

    private void RunAfterCommit(Action action) => _afterCommit.Add(() => StartInBackground(action));

    /// <summary>Starts work on files or blobs, which the loop waits for when it stops.</summary>
    private void StartInBackground(Action action)
    {
        var settled = Settle(Task.Factory.StartNew(action, default, TaskCreationOptions.DenyChildAttach, _storeWork));
        _background[settled] = settled;
        settled.ContinueWith(ended => _background.TryRemove(ended, out _), TaskScheduler.Default);
    }

    /// <summary>A send that fails is like one that is lost, and a blob that cannot be freed is swept later.</summary>
    private static async Task Settle(Task task) => await task.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

    private sealed record News(Action<Scheduler> Action, TaskCompletionSource Committed);
}
