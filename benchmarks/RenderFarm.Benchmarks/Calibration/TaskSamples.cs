using RenderFarm.Algorithms.Graph;
using RenderFarm.Algorithms.Images;
using RenderFarm.Coordinator.Monitoring;
using RenderFarm.Coordinator.Planning;
using RenderFarm.Tests.Scheduling.Scale;

namespace RenderFarm.Benchmarks.Calibration;

/// <summary>
/// Runs a few tasks of each stage of a job at its full size, spread over the image. A task that reads a part which was
/// not run is given one that was, so the parts of a large pass must be of one size.
/// </summary>
internal sealed class TaskSamples : ITaskBlobs, IDisposable
{
    private const int FewestRuns = 4;
    private const int MostRuns = 32;
    private const double SecondsOfOneKind = 0.4;
    private const double GoldenRatio = 0.6180339887498949;

    private readonly Dictionary<Kind, TaskCost> _costs = [];
    private readonly Dictionary<Kind, Dictionary<long, Dictionary<int, Blob>>> _written = [];
    private readonly Dictionary<(Pass, long, int), int> _bytesRead = [];

    public TaskSamples(JobPlan plan, StoreCosts store)
    {
        var seen = new HashSet<Pass>();
        foreach (var segment in plan.SegmentsAt(plan.Frames.Count / 2))
        {
            Visit(segment.Pass);
        }

        void Visit(Pass pass)
        {
            if (seen.Add(pass))
            {
                pass.Needs().ToList().ForEach(Visit);
                if (_written.TryAdd(Kind.Of(pass), []))
                {
                    _costs[Kind.Of(pass)] = Sample(pass, store);
                }
            }
        }
    }

    public TaskCost CostOf(Pass pass) => _costs[Kind.Of(pass)];

    /// <summary>The blobs that the samples left in a slot.</summary>
    public List<Blob> BlobsOf(Pass pass, int slot) => [.. _written[Kind.Of(pass)].Values.Select(slots => slots[slot])];

    public Blob Read(Pass pass, long part, int slot)
    {
        var parts = _written[Kind.Of(pass)];
        var blob = (parts.GetValueOrDefault(part) ?? parts.Values.ElementAt((int)(part % parts.Count)))[slot];

        // A worker's cache answers any second read.
        _bytesRead[(pass, part, slot)] = blob.Length;
        return blob.Share();
    }

    public void Write(Pass pass, long part, int slot, Blob content)
    {
        var slots = _written[Kind.Of(pass)][part];
        slots.GetValueOrDefault(slot)?.Dispose();
        slots[slot] = content.Share();
    }

    public void Dispose()
    {
        foreach (var blob in _written.Values.SelectMany(parts => parts.Values).SelectMany(slots => slots.Values))
        {
            blob.Dispose();
        }
    }

    private TaskCost Sample(Pass pass, StoreCosts store)
    {
        // The first run compiles the kernels.
        Run(pass, 0, store);
        var runs = new List<TaskCost>();
        while (runs.Count < FewestRuns || (runs.Count < MostRuns && runs.Sum(run => run.Seconds) < SecondsOfOneKind))
        {
            var spread = (long)(runs.Count * GoldenRatio % 1 * pass.Parts);
            runs.Add(Run(pass, pass.Parts <= FewestRuns ? runs.Count % pass.Parts : spread, store));
        }

        return new TaskCost(
            runs.Average(run => run.Seconds), runs.Average(run => run.StoreBytes), runs.Average(run => run.DeleteSeconds));
    }

    private TaskCost Run(Pass pass, long part, StoreCosts store)
    {
        var parts = _written[Kind.Of(pass)];
        parts.TryAdd(part, []);
        _bytesRead.Clear();
        var seconds = ThreadTime.Of(() => pass.Stage.Run(new StageTask(pass, part, this, CancellationToken.None)));
        var (read, written) = (_bytesRead.Values.Sum(), parts[part].Values.Sum(blob => blob.Length));
        return new TaskCost(
            seconds + store.Read.Of(_bytesRead.Count, read) + store.Write.Of(parts[part].Count, written),
            read + written,
            store.Delete.Of(parts[part].Count, written));
    }

    /// <summary>A stage's first round starts or measures, and its later ones iterate or merge.</summary>
    private sealed record Kind(Stage Stage, bool IsFirstRound)
    {
        public static Kind Of(Pass pass) => new(pass.Stage, pass.Round == 0);
    }
}
