namespace RenderFarm.Algorithms.BlueNoise.Parallel;

/// <summary>One removal of many well-separated pixels from a crowd.</summary>
/// <param name="Number">Its place among all sweeps.</param>
/// <param name="From">The density that the zeros are expected to have before it.</param>
/// <param name="To">The density that it aims to leave.</param>
/// <param name="Clearance">A pixel is taken only if none within this distance scores higher.</param>
/// <param name="Reach">How far away a pixel can be and still change what is taken.</param>
internal sealed record Sweep(int Number, double From, double To, int Clearance, int Reach)
{
    /// <summary>Whether what it takes joins the seed pattern, to be ranked later.</summary>
    public bool Sows => To > 1 - Schedule.SeedDensity;

    /// <summary>Whether the zeros are now as sparse as the seed pattern, so that it thins both.</summary>
    public bool ThinsSeeds => To < Schedule.SeedDensity;
}

/// <summary>Sweeps with one kernel, which a task makes with no word from its neighbours.</summary>
internal sealed record Round(int Level, IReadOnlyList<Sweep> Sweeps)
{
    public int Border => Sweeps.Sum(sweep => sweep.Reach);
}

/// <summary>
/// The sweeps of the parallel method, and the keys by which they order pixels. Both follow from sigma and the number of
/// layers alone, so tiles agree on them without counting anything.
/// </summary>
/// <remarks>
/// Sweeps thin the zeros, from all pixels to almost none. The first to go become the seed pattern, which the last sweeps
/// thin as well, as the classic method's second phase does. Keys rise in the order of the final ranks:
/// <code>
/// 0: seeds left | seeds, last taken first | zeros, first taken first | LastKey: zeros left
/// </code>
/// </remarks>
internal sealed class Schedule
{
    public const double SeedDensity = 0.125;
    public const int SeedKey = 0;

    /// <summary>Pixels that one sweep takes are told apart by their scores, into this many keys.</summary>
    public const int Grades = 16;

    /// <summary>Thinning ends at one pixel in 1024. Each further level would widen the borders by √2.</summary>
    private const int WidestLevel = 6;

    /// <summary>
    /// A sweep takes this many pixels for each square of clearance. From about 0.4 there are too few peaks, the crowd
    /// falls behind the threshold, and nothing holds its density level.
    /// </summary>
    private const double TakenPerSquare = 0.3;

    private const double LargestStep = 0.02;

    private readonly int _sweeps;

    public Schedule(Mask mask)
    {
        var rounds = new List<Round>();
        var sweeps = new List<Sweep>();
        for (var density = 1.0; Repulsion.LevelFor(density, WidestLevel + 1) is var level && level <= WidestLevel;)
        {
            var sweep = SweepFrom(mask, level, density, _sweeps++);
            if (rounds.Count == 0 || rounds[^1].Level != level
                || rounds[^1].Border + sweep.Reach > BorderFor(mask, level))
            {
                rounds.Add(new Round(level, sweeps = []));
            }

            sweeps.Add(sweep);
            density = sweep.To;
        }

        Rounds = rounds;
    }

    public IReadOnlyList<Round> Rounds { get; }

    public int WidestBorder => Rounds.Max(round => round.Border);

    public int LastKey => 2 * _sweeps * Grades + 1;

    /// <summary>
    /// The score of the tightest cluster in an even crowd of the given density. It is the pixel's own weight, and a
    /// share of the rest that falls short of the density because a sparse point's neighbours keep their distance.
    /// The form is fitted. An error in it shifts the density that a sweep leaves, which ranks do not depend on.
    /// </summary>
    public static int Threshold(Repulsion kernel, double density)
    {
        var minority = Math.Max(Math.Min(density, 1 - density), 1e-9);
        var pointsInKernel = minority * kernel.Total / kernel.Peak;
        var share = minority * ScalarMath.Exp(-0.6 * (1 - 2 * minority) / pointsInKernel);
        return kernel.Peak + (int)((kernel.Total - kernel.Peak) * (density < 0.5 ? share : 1 - share));
    }

    /// <param name="grade">0 for the highest scores.</param>
    public int KeyOfZero(Sweep sweep, int grade) => sweep.Sows ? SeedKey : (_sweeps + sweep.Number) * Grades + grade + 1;

    public int KeyOfSeed(Sweep sweep, int grade) => (_sweeps - sweep.Number) * Grades - grade;

    private static Sweep SweepFrom(Mask mask, int level, double density, int number)
    {
        // Two neighbours must not go at once, since either's going would have spared the other.
        var clearance = Math.Max((int)Math.Round(1.5 * mask.Sigma), (int)(1 / Math.Sqrt(density)));
        var rivals = (2 * clearance + 1) * (2 * clearance + 1) + Math.Min(2 * clearance, mask.Layers - 1);
        var next = density - Math.Min(TakenPerSquare / rivals, LargestStep);

        // The first seeds feel no others, and only the clearance keeps them apart.
        clearance = Math.Max(clearance, (int)Math.Round(0.65 / Math.Sqrt(1 - next)));
        return new Sweep(number, density, next, clearance, clearance + Repulsion.RadiusAt(mask, level));
    }

    /// <summary>
    /// A wider border saves rounds and repeats work, of which sparse crowds have little. Layers cost memory.
    /// </summary>
    private static int BorderFor(Mask mask, int level) => mask.Layers > 8 ? 64 : level == 0 ? 128 : 320;
}
