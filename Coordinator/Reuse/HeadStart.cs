using RenderFarm.Coordinator.Planning;
using RenderFarm.Coordinator.Scheduling;
using RenderFarm.Storage.Blobs;

namespace RenderFarm.Coordinator.Reuse;

/// <summary>
/// What a job can take from the cache as it starts. It is given as saved progress, so from then on the job holds those
/// passes, saves them and mends them as it does its own.
/// </summary>
/// <remarks>
/// Once a frame has to compute a pass of some stage, later frames take none of that stage. A frame that needs nothing
/// holds nothing, so a simulation would be freed there, and run from its start for the next frame that is missing.
/// </remarks>
internal sealed class HeadStart
{
    /// <summary>The search ends after so many passes and frames that found nothing.</summary>
    private const int Patience = 20_000;

    private readonly PassCache _cache;
    private readonly HashSet<Stage> _searched;
    private readonly HashSet<Pass> _computed = [];
    private readonly Dictionary<Pass, PassCost> _found = [];

    private HeadStart(JobPlan plan, PassCache cache)
    {
        _cache = cache;
        _searched = [.. plan.Graph.Stages.Where(stage => CountOf(stage) > 0)];
        var most = _searched.Sum(CountOf);
        for (var position = 0;
            position < plan.Frames.Count && _searched.Count > 0 && _found.Count < most
                && _computed.Count + position - _found.Count < Patience;
            position++)
        {
            Search(plan.SegmentsAt(position).Select(segment => segment.Pass));
        }
    }

    /// <param name="taken">Told of each pass that is taken.</param>
    public static SavedProgress Of(JobPlan plan, PassCache cache, Action<PassState> taken)
    {
        var start = new HeadStart(plan, cache);
        var passes = new Dictionary<string, SavedPass>();
        foreach (var (pass, cost) in start._found)
        {
            var state = new PassState(pass, 0) { Position = 0, Done = RangeSet.Parse($"0 {pass.Parts}"), Cost = cost };
            passes[state.Folder] = new SavedPass(state.Done, cost);
            cache.Touch(state.Folder);
            taken(state);
        }

        var spared = start.CountSpared();
        return new SavedProgress(spared, new RangeSet(), passes) { TasksReused = spared };
    }

    private int CountOf(Stage stage) => _cache.CountOfStage(BlobKeys.PassFolder(new Pass(stage, 0, 0)));

    /// <summary>Works back from one frame's files, as far as the passes that the cache has.</summary>
    private void Search(IEnumerable<Pass> goals)
    {
        var missed = new HashSet<Stage>();
        var pending = new Stack<Pass>(goals);
        while (pending.TryPop(out var pass))
        {
            if (_found.ContainsKey(pass) || _computed.Contains(pass))
            {
                continue;
            }

            if (_searched.Contains(pass.Stage) && _cache.Find(BlobKeys.PassFolder(pass)) is { } cached)
            {
                _found[pass] = cached.Cost;
                continue;
            }

            _computed.Add(pass);
            missed.Add(pass.Stage);
            pass.Needs().ToList().ForEach(pending.Push);
        }

        _searched.ExceptWith(missed);
    }

    /// <summary>The tasks of the passes that were found, and of those behind them that nothing else needs.</summary>
    private long CountSpared()
    {
        var (spared, seen) = (0L, new HashSet<Pass>(_computed));
        var pending = new Stack<Pass>(_found.Keys);
        while (pending.TryPop(out var pass))
        {
            if (seen.Add(pass))
            {
                spared += pass.Parts;
                pass.Needs().ToList().ForEach(pending.Push);
            }
        }

        return spared;
    }
}
