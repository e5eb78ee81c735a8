using System.Text.Json;
using System.Text.Json.Serialization;

namespace RenderFarm.Coordinator.Watching;

/// <summary>What has happened to a job, as it is stored and sent. Its size does not follow the job's.</summary>
internal sealed class JobActivity
{
    public const int MostWorkers = 64;
    public const int MostTroubles = 100;

    private const int LongestCause = 500;

    /// <summary>An animation's frames, or else the tiles of a still's largest stages, in the order of the work.</summary>
    public List<ProgressMap> Maps { get; set; } = [];

    /// <summary>In the order of their first task. Past <see cref="MostWorkers"/>, the rest share one with no id.</summary>
    public List<WorkerShare> Workers { get; init; } = [];

    /// <summary>The latest, oldest first.</summary>
    public List<Trouble> Troubles { get; init; } = [];

    /// <summary>All that there have been, listed or not.</summary>
    public long TroubleCount { get; set; }

    /// <summary>A worker's place in <see cref="Workers"/>.</summary>
    public int Enrol(string workerId)
    {
        for (var index = 0; index < Workers.Count; index++)
        {
            if (Workers[index].Id == workerId || Workers[index].Id is null)
            {
                return index;
            }
        }

        Workers.Add(new WorkerShare { Id = Workers.Count < MostWorkers ? workerId : null });
        return Workers.Count - 1;
    }

    /// <summary>Repeats are counted and not listed, so that a full disk does not push out all else.</summary>
    public void Add(Trouble trouble)
    {
        TroubleCount++;
        var cause = trouble.Cause.Length > LongestCause ? $"{trouble.Cause[..LongestCause]}…" : trouble.Cause;
        var like = Troubles.FindLastIndex(other => (other.Worker, other.Cause) == (trouble.Worker, cause));
        var count = like < 0 ? 1 : Troubles[like].Count + 1;
        if (like >= 0 || Troubles.Count == MostTroubles)
        {
            Troubles.RemoveAt(Math.Max(like, 0));
        }

        Troubles.Add(trouble with { Cause = cause, Count = count });
    }
}

/// <summary>Tiles or frames, numbered row by row, and which of them are done.</summary>
internal sealed class ProgressMap
{
    public const int MostCells = 1024;
    public const int MostRuns = 512;

    /// <summary>"tiles" or "frames".</summary>
    public required string Unit { get; init; }

    /// <summary>The operation or format whose tiles these are.</summary>
    public string? Operation { get; init; }

    /// <summary>How it runs, as the plan names it.</summary>
    public string? Kind { get; init; }

    public required long Count { get; init; }

    /// <summary>The tiles in a row.</summary>
    public int? Columns { get; init; }

    /// <summary>A tile's share of the image's width. The last may be cut short.</summary>
    public double? TileWidth { get; init; }

    public double? TileHeight { get; init; }

    /// <summary>Which of an iterated stage's rounds is shown.</summary>
    public int Round { get; set; }

    public long DoneCount { get; set; }

    /// <summary>Each run's first number, then the number after its last; at most <see cref="MostRuns"/> runs.</summary>
    public long[] Done { get; set; } = [];

    /// <summary>
    /// Who last finished a task in each cell: a place in the job's workers, or -1. Number n lies in the cell
    /// n × cells / count.
    /// </summary>
    public required int[] Cells { get; init; }

    public static int[] EmptyCells(long count) => [.. Enumerable.Repeat(-1, (int)Math.Min(count, MostCells))];

    public void Credit(long number, int worker) => Cells[number * Cells.Length / Count] = worker;

    public void Show(IEnumerable<(long From, long To)> runs)
    {
        var edges = new List<long>();
        DoneCount = 0;
        foreach (var (from, to) in runs.Where(run => run.To > run.From))
        {
            DoneCount += to - from;
            if (edges.Count < 2 * MostRuns)
            {
                edges.AddRange(from, to);
            }
        }

        Done = [.. edges];
    }
}

/// <summary>What one worker has done for a job.</summary>
internal sealed class WorkerShare
{
    public string? Id { get; init; }

    public long TasksDone { get; set; }

    public long TasksFailed { get; set; }

    /// <summary>Its threads' time on the tasks that it finished.</summary>
    public double Seconds { get; set; }
}

/// <summary>Something that went wrong, whether or not the job got past it.</summary>
/// <param name="Task">The last task that met it, where one did.</param>
internal sealed record Trouble(DateTimeOffset At, string Cause, string? Worker = null, string? Task = null)
{
    /// <summary>How often this worker has met this cause.</summary>
    public long Count { get; init; } = 1;
}

/// <summary>Generated code, since reflection's first use would hold up the scheduler's thread.</summary>
[JsonSourceGenerationOptions(JsonSerializerDefaults.Web)]
[JsonSerializable(typeof(JobActivity))]
internal sealed partial class ActivityJson : JsonSerializerContext;
