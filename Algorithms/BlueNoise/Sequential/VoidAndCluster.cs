namespace RenderFarm.Algorithms.BlueNoise.Sequential;

/// <summary>
/// Ranks a mask a pixel at a time, in numbered steps. The state is the ranks alone, with a mark where there is none
/// yet. Energies follow from it exactly, so the steps can be cut anywhere.
/// </summary>
/// <param name="isClassic">
/// Ulichney's phases: relax a seed pattern, rank it downward by tightest cluster, and fill the largest voids. Otherwise
/// only the last, from a jittered grid.
/// </param>
internal sealed class VoidAndCluster(Mask mask, bool isClassic)
{
    private const float One = -1;
    private const float Zero = -2;

    /// <summary>This level serves the few values at either end of a 16-bit file.</summary>
    private const int WidestLevel = 10;

    /// <summary>A kernel that spans the whole torus tells no pixel from another, so it stops growing here.</summary>
    private const int FewestPoints = 4;

    private readonly int _seeds =
        mask.Layers * (isClassic ? SeedPattern.ScatteredCount(mask) : SeedPattern.JitteredCount(mask));

    public int Steps => (int)mask.Samples - _seeds + 2 * SeedSteps;

    /// <summary>The steps that rank the seeds, and as many that relax them, which settles well before that.</summary>
    private int SeedSteps => isClassic ? _seeds : 0;

    /// <summary>The kernel's level while a crowd has so many members.</summary>
    public static int LevelFor(Mask mask, long members)
    {
        var minority = Math.Max(Math.Min(members, mask.Samples - members), FewestPoints * mask.Layers);
        return Repulsion.LevelFor((double)minority / mask.Samples, WidestLevel);
    }

    public void Start(Tile ranks)
    {
        ranks.Fill(Zero);
        for (var layer = 0; layer < mask.Layers; layer++)
        {
            var rank = 0;
            foreach (var spot in isClassic ? SeedPattern.Scattered(mask, layer) : SeedPattern.Jittered(mask, layer))
            {
                ranks[layer, spot.X, spot.Y] = isClassic ? One : rank++;
            }
        }
    }

    /// <summary>Takes the steps from <paramref name="first"/> to just before <paramref name="end"/>.</summary>
    public void Advance(Tile ranks, int first, int end, CancellationToken cancellation)
    {
        Relax(ranks, StepsWithin(0, SeedSteps), cancellation);
        Rank(ranks, One, StepsWithin(SeedSteps, 2 * SeedSteps), cancellation);
        Rank(ranks, Zero, StepsWithin(2 * SeedSteps, Steps), cancellation);

        int StepsWithin(int start, int stop) => Math.Min(stop, end) - Math.Max(start, first);
    }

    /// <summary>Moves the tightest cluster's point to the largest void, until that is where it came from.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Relax(Tile ranks, int steps, CancellationToken cancellation)
    {
        if (steps <= 0)
        {
            return;
        }

        using var ones = Gather(ranks, One, 0);
        using var zeros = Gather(ranks, Zero, 0);
        for (; steps > 0; steps--)
        {
            cancellation.ThrowIfCancellationRequested();
            var cluster = ones.TakeTightest();
            zeros.Add(cluster);
            var gap = zeros.TakeTightest();
            if (gap == cluster)
            {
                return;
            }

            ones.Add(gap);
            ranks[cluster.Layer, cluster.X, cluster.Y] = Zero;
            ranks[gap.Layer, gap.X, gap.Y] = One;
        }
    }

    /// <summary>Ones are ranked downward as they leave their crowd, and zeros upward.</summary>
    [MethodImpl(Lanes.Kernel)]
    private void Rank(Tile ranks, float mark, int steps, CancellationToken cancellation)
    {
        var unranked = Enumerable.Range(0, mask.Layers).Select(layer => Crowd.CountMarks(ranks, layer, mark)).ToArray();
        var (members, lastRank) = (unranked.Sum(), (int)mask.Pixels - 1);
        while (steps > 0)
        {
            var level = LevelFor(mask, members);
            using var crowd = Gather(ranks, mark, level);
            for (; steps > 0 && LevelFor(mask, members) == level; steps--, members--)
            {
                cancellation.ThrowIfCancellationRequested();
                var spot = crowd.TakeTightest();
                var others = --unranked[spot.Layer];
                ranks[spot.Layer, spot.X, spot.Y] = mark == One ? others : lastRank - others;
            }
        }
    }

    private Tournament Gather(Tile ranks, float mark, int level) =>
        new(new Crowd(mask, level, ranks, mark, mark == Zero));
}
