namespace RenderFarm.Coordinator.Scheduling;

/// <summary>Told as a job's passes change, so that they can be saved and their blobs freed.</summary>
internal interface IPassWatcher
{
    /// <summary>The pass is about to have blobs, or its finished parts have changed.</summary>
    void Changed(PassState pass);

    /// <summary>A blob of the pass is lost.</summary>
    void Damaged(PassState pass);

    /// <summary>The job needs nothing of this pass any more.</summary>
    void Dropped(PassState pass);
}

/// <summary>
/// The passes that a job's open files need. A pass lives while a file or an unfinished pass reads it, and an unfinished
/// pass holds what it needs. So blobs are freed as early as can be, and a lost one is rebuilt from whichever of its
/// ancestors are left. Chains can be long, so nothing here recurses.
/// </summary>
/// <param name="saved">From before a restart, or from the cache. Its passes leave it as they are used.</param>
internal sealed class PassGraph(SavedProgress saved, IPassWatcher watcher)
{
    /// <summary>A chain runs this many frames ahead of its readers, since it cannot be hurried later.</summary>
    private const int ChainLead = 2;

    /// <summary>So many losses suggest that more will follow, and each could rebuild the ancestors again.</summary>
    private const int LossesToStartOver = 3;

    private readonly Dictionary<Pass, PassState> _alive = [];
    private readonly SortedSet<PassState> _ready = new(Comparer<PassState>.Create(Compare));
    private long _serial;

    /// <summary>The unfinished tasks of every pass that has been found, as it was found.</summary>
    private long _tasksFound;

    /// <summary>The tasks that the cache has spared the job, less those that losses have added.</summary>
    public long TasksReused { get; private set; } = saved.TasksReused;

    /// <summary>Rises whenever a pass becomes whole.</summary>
    public long Epoch { get; private set; }

    /// <summary>The passes with a task to issue, most urgent first.</summary>
    public IEnumerable<PassState> Ready => _ready;

    public PassState Hold(Pass pass, FileState file, int position)
    {
        var unexpanded = new Stack<PassState>();
        var state = Find(pass, position, unexpanded);
        state.Files.Add(file);
        Expand(unexpanded);
        return state;
    }

    public void Release(PassState pass, FileState file)
    {
        pass.Files.Remove(file);
        DropUnread([pass]);
    }

    public JobTask Take(PassState pass)
    {
        if (!pass.Lost.TryPop(out var part))
        {
            part = pass.Done.NextAbsent(pass.Cursor);
            pass.Cursor = part + 1;
        }

        watcher.Changed(pass);
        Review(pass);
        return new JobTask(pass, part);
    }

    /// <summary>Marks a task done. False where it was done already, or is no longer needed.</summary>
    public bool Complete(JobTask task)
    {
        var pass = task.Pass;
        if (!pass.IsAlive || !pass.Done.Add(task.Part))
        {
            return false;
        }

        watcher.Changed(pass);
        Review(pass);
        if (pass.IsWhole)
        {
            pass.WholeAt = ++Epoch;
            Supersede(pass);
            ReviewReaders(pass);
            DropUnread(LetGoOfNeeds(pass));
        }

        return true;
    }

    /// <summary>Marks a task's blobs lost, and returns how many tasks must run again, its ancestors' too.</summary>
    public long Lose(PassState pass, long part)
    {
        var (wasWhole, doneBefore, foundBefore) = (pass.IsWhole, pass.Done.Count, _tasksFound);
        if (!pass.IsAlive || !pass.Done.Remove(part))
        {
            return 0;
        }

        pass.Lost.Push(part);
        if (++pass.Losses % LossesToStartOver == 0)
        {
            pass.Done.Clear();
            pass.Lost.Clear();
            pass.Cursor = 0;
        }

        pass.Cost = pass.Done.Count == 0 ? default : pass.Cost;
        watcher.Damaged(pass);
        watcher.Changed(pass);
        if (wasWhole)
        {
            ReviewReaders(pass);
            Expand(new Stack<PassState>([pass]));
        }

        Review(pass);
        var again = doneBefore - pass.Done.Count + _tasksFound - foundBefore;
        TasksReused = Math.Max(0, TasksReused - again);
        return again;
    }

    private static int Compare(PassState a, PassState b) =>
        Urgency(a) != Urgency(b) ? Urgency(a).CompareTo(Urgency(b)) : a.Serial.CompareTo(b.Serial);

    private static int Urgency(PassState pass) => pass.Position - (pass.Pass.Stage.CarriesState ? ChainLead : 0);

    /// <summary>A pass that has become whole stands for the whole of its chain so far.</summary>
    private static void Supersede(PassState pass)
    {
        var (stage, inherited) = (pass.Pass.Stage, 0.0);
        foreach (var earlier in pass.Needs.Where(need => need.Pass.Stage == stage))
        {
            earlier.IsSuperseded |= !stage.IsSideBranch(pass.Pass);
            inherited = Math.Max(inherited, earlier.Cost.Seconds);
        }

        pass.Cost = pass.Cost with { Seconds = pass.Cost.Seconds + inherited };
    }

    private static List<PassState> LetGoOfNeeds(PassState pass)
    {
        var needs = pass.Needs.ToList();
        needs.ForEach(need => need.Readers.Remove(pass));
        pass.Needs.Clear();
        return needs;
    }

    private PassState Find(Pass pass, int position, Stack<PassState> unexpanded)
    {
        if (!_alive.TryGetValue(pass, out var state))
        {
            _alive[pass] = state = new PassState(pass, _serial++) { Position = position };
            if (saved.Passes.Remove(state.Folder, out var earlier))
            {
                (state.Done, state.Cost) = earlier;
            }

            _tasksFound += state.Parts - state.Done.Count;
            unexpanded.Push(state);
        }
        else if (position < state.Position)
        {
            // An earlier frame has lost something, and must not wait behind later ones.
            _ready.Remove(state);
            state.Position = position;
            unexpanded.Push(state);
        }

        return state;
    }

    private void Expand(Stack<PassState> unexpanded)
    {
        while (unexpanded.TryPop(out var pass))
        {
            foreach (var needed in pass.IsWhole ? [] : pass.Pass.Needs())
            {
                var need = Find(needed, pass.Position, unexpanded);
                if (need.Readers.Add(pass))
                {
                    pass.Needs.Add(need);
                }
            }

            Review(pass);
        }
    }

    private void DropUnread(List<PassState> candidates)
    {
        while (candidates.Count > 0)
        {
            var pass = candidates[^1];
            candidates.RemoveAt(candidates.Count - 1);
            if (pass.IsAlive && pass.Readers.Count == 0 && pass.Files.Count == 0)
            {
                pass.IsAlive = false;
                _alive.Remove(pass.Pass);
                _ready.Remove(pass);
                watcher.Dropped(pass);
                candidates.AddRange(LetGoOfNeeds(pass));
            }
        }
    }

    private void ReviewReaders(PassState pass)
    {
        foreach (var reader in pass.Readers)
        {
            Review(reader);
        }
    }

    private void Review(PassState pass)
    {
        var hasTask = pass.Lost.Count > 0 || pass.Done.NextAbsent(pass.Cursor) < pass.Parts;
        _ = hasTask && pass.CanRun ? _ready.Add(pass) : _ready.Remove(pass);
    }
}
