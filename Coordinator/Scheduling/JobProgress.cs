using System.Data.Common;
using RenderFarm.Coordinator.Planning;

namespace RenderFarm.Coordinator.Scheduling;

/// <summary>What survives of a job's progress when it is paused, fails, or outlives its coordinator.</summary>
/// <param name="Files">The numbers of the files that are whole.</param>
/// <param name="Passes">Each pass that has blobs, by folder.</param>
internal sealed record SavedProgress(long TasksDone, RangeSet Files, Dictionary<string, SavedPass> Passes)
{
    public static SavedProgress None => new(0, new RangeSet(), []);

    /// <summary>Those of the tasks done that the cache spared the job.</summary>
    public long TasksReused { get; init; }
}

internal sealed record SavedPass(RangeSet Done, PassCost Cost);

/// <summary>
/// Opens a job's frames a few at a time, and says which task or join can go next. Its memory follows the open frames,
/// not the size of the job.
/// </summary>
/// <remarks>
/// Nothing of the newest open frame starts until the frame after it is open too. That frame then holds whatever the two
/// share, such as a simulation's state or held levels, so neither is freed between one frame and the next.
/// Where one task reads a run of frames, as for video, the whole run is opened at once and counts as the newest frame.
/// </remarks>
internal sealed class JobProgress
{
    private const int MostOpenFrames = 2048;

    /// <summary>A farm with more slots than this opens more frames, in proportion.</summary>
    private const double SlotsOfOneWindow = 64;

    private readonly JobPlan _plan;
    private readonly bool _keepsJoinedParts;
    private readonly bool _framesAreIndependent;
    private readonly Dictionary<Stage, long> _taskPixels = [];
    private readonly int _framesAtOnce;
    private readonly Dictionary<long, FileState> _files = [];
    private readonly SortedSet<FileState> _mayJoin = new(Comparer<FileState>.Create((a, b) => a.Number.CompareTo(b.Number)));
    private readonly Dictionary<int, int> _unjoinedSegments = [];
    private int _nextPosition;
    private int _newestPosition;
    private int _slots;
    private double _framesThatFit;

    public JobProgress(JobPlan plan, SavedProgress saved, JobPasses passes, SchedulerOptions options)
    {
        _plan = plan;
        _keepsJoinedParts = options.KeepsJoinedParts;
        _framesAtOnce = plan.Outputs.Select(output => output.FramesAtOnce).Append(1).Max();
        _framesAreIndependent = !plan.Graph.Stages.Any(stage => stage.CarriesState);
        Planning(() => saved = passes.Resume(saved));
        Passes = new PassGraph(saved, passes);
        TasksDone = saved.TasksDone;
        FinishedFiles = saved.Files;
        Planning(() =>
        {
            _framesThatFit = Math.Min((double)options.OpenFrameBytes / Math.Max(1, plan.FrameBytes), MostOpenFrames);
            foreach (var stage in plan.Graph.Stages)
            {
                _taskPixels[stage] = stage.TaskPixels;
            }

            OpenNextFrame();
        });
    }

    public PassGraph Passes { get; }

    public long TasksDone { get; private set; }

    public RangeSet FinishedFiles { get; }

    public bool IsFinished => Fault is null && _files.Count == 0 && _nextPosition == _plan.Frames.Count;

    /// <summary>Set where an operation could not say what it needs. The job can then only be ended.</summary>
    public JobError? Fault { get; private set; }

    /// <summary>How many frames may be open.</summary>
    private long Window =>
        Math.Max(Math.Max(4, 2 * _framesAtOnce), (long)(_framesThatFit * Math.Max(1, _slots / SlotsOfOneWindow)));

    public long PixelsOf(JobTask task) => _taskPixels[task.Pass.Pass.Stage];

    /// <summary>
    /// About how many tasks like a pass's could be issued without waiting for any to end. Where files set the pace,
    /// only a few pieces may be out, which one batch must not take for itself.
    /// </summary>
    public long TasksAtHand(PassState pass)
    {
        var repeats = _framesAreIndependent && pass.Pass.Stage.IsAnimated;
        var laterFrames = repeats ? Math.Min(_plan.Frames.Count - _nextPosition, Window) : 0;
        return _keepsJoinedParts ? pass.Parts - pass.Cursor + laterFrames * pass.Parts : 0;
    }

    /// <summary>A task that has not been issued and can run now, or null.</summary>
    /// <param name="slots">The batches that the farm can hold.</param>
    public JobTask? TakeTask(int slots)
    {
        _slots = slots;
        var pass = Passes.Ready.FirstOrDefault(ready => CanStart(ready.Position) && !IsFarAheadOfFile(ready, slots));
        if (pass is null)
        {
            return null;
        }

        Start(pass.Position);
        return Fault is null ? Passes.Take(pass) : null;
    }

    public void Complete(JobTask task) => Planning(() =>
    {
        if (Passes.Complete(task))
        {
            TasksDone++;
            _mayJoin.UnionWith(task.Pass.Files);
        }
    });

    public void Lose(PassState pass, long part) =>
        Planning(() => TasksDone = Math.Max(0, TasksDone - Passes.Lose(pass, part)));

    /// <summary>An order for a file whose next parts are ready, or null.</summary>
    public JoinOrder? TakeJoin(ScheduledJob job, DateTimeOffset now)
    {
        while (_mayJoin.FirstOrDefault(file => file.NotBefore <= now && CanStart(PositionOf(file))) is { } file)
        {
            _mayJoin.Remove(file);
            if (file.IsBeingJoined || file.Segment == file.Segments.Count)
            {
                continue;
            }

            var (segment, pass, position) = file.Segments[file.Segment];
            if (pass.Done.NextAbsent(file.Parts) is var end && end > file.Parts)
            {
                Start(position);
                file.IsBeingJoined = true;
                return new JoinOrder(job, file, segment, file.Parts, end);
            }
        }

        return null;
    }

    /// <summary>Takes in a join that had no fault. Returns the frame that it has made whole, if any.</summary>
    public int? Joined(JoinResult result)
    {
        var file = result.Order.File;
        var held = file.Segments[file.Segment];
        file.IsBeingJoined = false;
        file.Parts = result.Reached;
        _mayJoin.Add(file);
        if (result.Reached < result.Order.To)
        {
            Lose(held.Pass, result.Reached);
            return null;
        }

        if (!result.Order.EndsSegment)
        {
            return null;
        }

        (file.Segment, file.Parts) = (file.Segment + 1, 0);
        if (!_keepsJoinedParts)
        {
            Passes.Release(held.Pass, file);
        }

        if (result.Order.EndsFile)
        {
            Close(file);
        }

        return CountJoined(held);
    }

    /// <summary>The file was thrown away, and is to be joined again from its first part.</summary>
    public void StartAgain(FileState file, DateTimeOffset notBefore)
    {
        (file.Segment, file.Parts, file.IsBeingJoined, file.NotBefore) = (0, 0, false, notBefore);
        _mayJoin.Add(file);
    }

    private static int PositionOf(FileState file) =>
        file.Segment < file.Segments.Count ? file.Segments[file.Segment].Position : -1;

    private int? CountJoined(HeldSegment held)
    {
        var isFirstTime = !held.WasJoined;
        held.WasJoined = true;
        if (!isFirstTime || --_unjoinedSegments[held.Position] > 0)
        {
            return null;
        }

        _unjoinedSegments.Remove(held.Position);
        return _plan.Frames[held.Position];
    }

    private void Close(FileState file)
    {
        _files.Remove(file.Number);
        _mayJoin.Remove(file);
        FinishedFiles.Add(file.Number);
        foreach (var held in _keepsJoinedParts ? file.Segments : [])
        {
            Passes.Release(held.Pass, file);
        }
    }

    /// <summary>Where pieces wait in memory, running ahead of a slow disk would only pile them up.</summary>
    private bool IsFarAheadOfFile(PassState pass, int slots) =>
        !_keepsJoinedParts && pass.Lost.Count == 0 && pass.Files is [var file, ..] && pass.Cursor - file.Parts > slots + 1;

    private bool CanStart(int position) =>
        position < _newestPosition || _nextPosition == _plan.Frames.Count || _unjoinedSegments.Count < Window;

    private void Start(int position)
    {
        if (position >= _newestPosition)
        {
            Planning(OpenNextFrame);
        }
    }

    /// <summary>
    /// Runs what calls on an operation's code. This is the scheduler's thread, so a fault that got out would end the
    /// coordinator, and again at each start. The state's own faults must do just that.
    /// </summary>
    private void Planning(Action step)
    {
        try
        {
            if (Fault is null)
            {
                step();
            }
        }
        catch (Exception fault) when (fault is not DbException)
        {
            Fault = fault is BadJobException { Errors: [var error, ..] }
                ? error
                : new JobError("$", $"its tasks cannot be planned: {fault.Message}");
        }
    }

    /// <summary>Opens the next frame that has something left to write.</summary>
    private void OpenNextFrame()
    {
        var opened = 0;
        for (; (opened == 0 || _nextPosition % _framesAtOnce != 0) && _nextPosition < _plan.Frames.Count; _nextPosition++)
        {
            var segments = 0;
            for (var index = 0; index < _plan.Outputs.Count; index++)
            {
                segments += OpenOutput(index, _nextPosition);
            }

            if (segments > 0)
            {
                _newestPosition = opened++ == 0 ? _nextPosition : _newestPosition;
                _unjoinedSegments[_nextPosition] = segments;
            }
        }
    }

    private int OpenOutput(int index, int position)
    {
        var output = _plan.Outputs[index];
        var number = (output.IsOneFile ? 0L : position) * _plan.Outputs.Count + index;
        var segments = 0;
        foreach (var segment in FinishedFiles.Contains(number) ? [] : output.SegmentsAt(position, _plan.Frames))
        {
            var file = _files.GetValueOrDefault(number) ?? (_files[number] = new FileState(number));
            file.Segments.Add(new HeldSegment(segment, Passes.Hold(segment.Pass, file, position), position));
            _mayJoin.Add(file);
            segments++;
        }

        return segments;
    }
}
