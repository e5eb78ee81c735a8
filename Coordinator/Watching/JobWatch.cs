using RenderFarm.Algorithms.Images;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Thumbnails;

namespace RenderFarm.Coordinator.Watching;

/// <summary>Follows one job while it is in the scheduler. Each piece of news takes a constant time.</summary>
internal sealed class JobWatch
{
    private const int MostStagesMapped = 8;

    private readonly Dictionary<Stage, MappedStage> _stages = [];
    private readonly ProgressMap? _frames;
    private RecentRate _pace;
    private long _tasksCounted;

    /// <summary>The frames that are in the job's clips, which take them in order.</summary>
    private int _framesJoined;

    /// <param name="activity">What earlier runs of the job left.</param>
    public JobWatch(ScheduledJob job, JobActivity activity, DateTimeOffset now)
    {
        (Job, Activity, _pace, _tasksCounted) = (job, activity, new RecentRate(now), job.TasksDone);
        var frames = job.Plan.Frames.Count;
        var stages = frames > 1 ? [] : MappedStages();
        List<ProgressMap> maps = frames > 1
            ? [new() { Unit = "frames", Count = frames, Cells = ProgressMap.EmptyCells(frames) }]
            : stages.ConvertAll(MapOf);

        // A job that starts over has nothing to show, and another version may have cut it otherwise.
        if (job.TasksDone == 0 || !maps.Select(map => map.Count).SequenceEqual(activity.Maps.Select(map => map.Count)))
        {
            activity.Maps = maps;
        }

        _frames = frames > 1 ? activity.Maps[0] : null;
        foreach (var (stage, map) in stages.Zip(activity.Maps))
        {
            _stages[stage] = new MappedStage(map);
        }
    }

    public ScheduledJob Job { get; }

    public JobActivity Activity { get; }

    /// <summary>Whether the activity has changed since it was last saved.</summary>
    public bool HasNews { get; set; } = true;

    public void Changed(PassState pass)
    {
        if (_stages.TryGetValue(pass.Pass.Stage, out var stage) && pass.Parts == stage.Map.Count)
        {
            if (stage.Pass is null)
            {
                ShowInputsWhole(pass.Pass.Stage);
            }

            stage.Pass = pass;
            HasNews = true;
        }
    }

    public void Attempted(TaskAttempt attempt, DateTimeOffset now)
    {
        HasNews = true;
        var worker = Activity.Enrol(attempt.WorkerId);
        var (share, pass) = (Activity.Workers[worker], attempt.Task.Pass);
        if (attempt.Outcome != AttemptOutcome.Done)
        {
            share.TasksFailed++;
            Activity.Add(new Trouble(now, attempt.Cause ?? "", attempt.WorkerId, attempt.Task.ToString()));
            return;
        }

        share.TasksDone++;
        share.Seconds += attempt.Seconds;
        _frames?.Credit(pass.Position, worker);
        if (_stages.TryGetValue(pass.Pass.Stage, out var stage) && pass.Parts == stage.Map.Count)
        {
            stage.Map.Credit(attempt.Task.Part, worker);
        }
    }

    public void FrameJoined()
    {
        // A video's segment holds many frames, and only its last is announced.
        _framesJoined += Job.Plan.Outputs.Min(output => output.FramesAtOnce);
        HasNews = true;
    }

    /// <summary>At the job's recent pace; null where it has none.</summary>
    public double? SecondsLeft(DateTimeOffset now)
    {
        // Time spent waiting behind other jobs says nothing of its pace.
        _pace = Job.BatchesOut + Job.JoinsOut == 0 && Job.TasksDone == _tasksCounted ? new RecentRate(now) : _pace;
        _pace.Add(Math.Max(0, Job.TasksDone - _tasksCounted), now);
        _tasksCounted = Job.TasksDone;
        return _pace.PerSecond(now) is > 0 and var pace ? Math.Round((Job.TasksTotal - Job.TasksDone) / pace, 1) : null;
    }

    /// <summary>Brings the maps up to date. They are read off the scheduler's own sets, so they cannot drift.</summary>
    public void Draw()
    {
        foreach (var stage in _stages.Values)
        {
            if (Job.Progress.IsFinished)
            {
                stage.Map.Show([(0, stage.Map.Count)]);
            }
            else if (stage.Pass is { } pass)
            {
                stage.Map.Round = pass.Pass.Round;
                stage.Map.Show(pass.Done.Runs);
            }
        }

        // A frame is whole once all of its files are, and those are numbered frame by frame.
        var outputs = Job.Plan.Outputs.Count;
        _frames?.Show(
            Job.Progress.IsFinished ? [(0, _frames.Count)]
            : Job.Plan.Outputs.Any(output => output.IsOneFile) ? [(0, Math.Min(_framesJoined, _frames.Count))]
            : Job.Progress.FinishedFiles.Runs.Select(run => ((run.From + outputs - 1) / outputs, run.To / outputs)));
    }

    private static TileGrid? GridOf(Stage stage) => stage switch
    {
        TiledStage tiled => tiled.Grid,
        Reduction reduction => reduction.Grid,
        IThumbnailSource source => source.Pieces,
        _ => null,
    };

    private static ProgressMap MapOf(Stage stage)
    {
        var grid = GridOf(stage) ?? throw new ArgumentException("The stage has no tiles.", nameof(stage));
        return new ProgressMap
        {
            Unit = "tiles",
            Operation = stage.Origin.Operation,
            Kind = stage.Kind,
            Count = grid.Count,
            Columns = grid.Columns,
            TileWidth = Math.Min(1, (double)grid.TileWidth / grid.Area.Width),
            TileHeight = Math.Min(1, (double)grid.TileHeight / grid.Area.Height),
            Cells = ProgressMap.EmptyCells(grid.Count),
        };
    }

    /// <summary>A stage starts only once its inputs are whole, and some may have come from earlier jobs.</summary>
    private void ShowInputsWhole(Stage started)
    {
        foreach (var node in StageGraph.InputsFirst(started.Inputs))
        {
            if ((node as Stage ?? ((ImageNode)node).Store) is { } input && input != started
                && _stages.GetValueOrDefault(input) is { Pass: null, Map: var map })
            {
                map.Show([(0, map.Count)]);
            }
        }
    }

    private List<Stage> MappedStages()
    {
        var tiled = Job.Plan.Graph.Stages.Where(stage => GridOf(stage) is not null).ToList();
        return [.. tiled.Intersect(tiled.OrderByDescending(stage => Job.Plan.Census[stage]).Take(MostStagesMapped))];
    }

    private sealed record MappedStage(ProgressMap Map)
    {
        /// <summary>The one that changed last.</summary>
        public PassState? Pass { get; set; }
    }
}
