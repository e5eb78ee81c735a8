using static RenderFarm.Algorithms.Turing.TuringParameters;

namespace RenderFarm.Algorithms.Turing;

/// <summary>A local mean that one or more scales compare.</summary>
/// <param name="Order">The rotations that the state is averaged over first.</param>
internal sealed record Mean(int Radius, int Order);

/// <param name="Activator">An index into <see cref="TuringRule.Means"/>.</param>
internal sealed record Scale(int Activator, int Inhibitor, float Step, float Weight, Color Color)
{
    /// <summary>The colour's red, green or blue.</summary>
    public float Level(int channel) => Math.Clamp(Color.In(channel, 3), 0, 1);
}

/// <summary>What one iteration does, read from a step.</summary>
internal sealed class TuringRule
{
    /// <summary>Past this, a channel for each scale would slow a first render too much.</summary>
    private const int MostShares = 8;

    private static readonly Color[] Palette =
    [
        new(0.16f, 0.42f, 0.85f), new(0.15f, 0.8f, 0.75f), new(1f, 0.85f, 0.35f), new(1f, 0.45f, 0.3f),
        new(1f, 0.97f, 0.92f),
    ];

    private readonly List<Mean> _means = [];
    private readonly List<Scale> _scales = [];

    public TuringRule(StepContext step)
    {
        Order = step.Int(TuringParameters.Order);
        Drift = (float)step.Get(TuringParameters.Drift);
        var listed = step.Arguments.Find(TuringParameters.Scales);
        if (listed is not null)
        {
            step.RefuseUnused(Ladder, "beside scales");
            listed.ToList().ForEach(scale => AddListed(step, scale));
        }
        else if (Ladder.Any(step.Has))
        {
            AddLadder(step);
        }
        else
        {
            AddInPixels(step, 100, 200, 0.05);
            AddInPixels(step, 20, 40, 0.04);
            AddInPixels(step, 10, 20, 0.03);
            AddInPixels(step, 5, 10, 0.02);
            AddInPixels(step, 1, 2, 0.01);
        }

        IsColored = step.Arguments.Get(Colored, listed?.Any(scale => scale.Has(ScaleColor)) == true);
        KeepsShares = IsColored && listed?.Count <= MostShares && step.OptionalInput is null;
        Windows = _means.ConvertAll(mean => MeanWindow.Of(step.Get(Window), mean.Radius));
    }

    /// <summary>The symmetry of the whole pattern.</summary>
    public int Order { get; }

    public float Drift { get; }

    public bool IsColored { get; }

    /// <summary>
    /// Whether a state holds each scale's share of a pixel's colour rather than the colour, the rest being white. The
    /// states then do not depend on the scales' colours, and other colours need no new iterations.
    /// </summary>
    public bool KeepsShares { get; }

    /// <summary>A state's: the value, and then the shares or red, green and blue.</summary>
    public int Channels => 1 + (KeepsShares ? _scales.Count : IsColored ? 3 : 0);

    public IReadOnlyList<Mean> Means => _means;

    /// <summary>One for each of <see cref="Means"/>.</summary>
    public IReadOnlyList<MeanWindow> Windows { get; }

    /// <summary>Where two differ equally little, the earlier wins.</summary>
    public IReadOnlyList<Scale> Scales => _scales;

    public int Border => Windows.Max(window => window.Reach);

    public IEnumerable<int> Orders => _means.Select(mean => mean.Order).Distinct();

    /// <summary>The time for a pixel's iteration, where that of the default pattern is about 1.</summary>
    public double Cost => 0.3 + Windows.Sum(window => window.Boxes.Length) / 12.0 + Orders.Where(order => order > 1).Sum();

    private void AddListed(StepContext step, Arguments scale)
    {
        var (activator, inhibitor) = (scale.Get(Inner), scale.Get(Outer));
        if (step.InPixels(inhibitor, step.LongerSide).At(0) <= step.InPixels(activator, step.LongerSide).At(0))
        {
            throw scale.Refuse(Outer, "must be larger than its activator, or no pattern forms");
        }

        // A scale inside a symmetric pattern has both symmetries.
        var own = scale.Int(ScaleSymmetry);
        var order = Order * own / (int)System.Numerics.BigInteger.GreatestCommonDivisor(Order, own);
        if (order > HighestOrder)
        {
            throw scale.Refuse(
                ScaleSymmetry, $"makes {order} rotations with the pattern's own, more than the limit of {HighestOrder}");
        }

        // Radii are whole pixels, and those of a small preview may round to the same one.
        var inner = (int)(step.Track(Inner, owner: scale).At(0) + 0.5);
        var outer = Math.Max(inner + 1, (int)(step.Track(Outer, owner: scale).At(0) + 0.5));
        Add(inner, outer, scale.Get(Step), scale.Get(Weight), order, scale.Find(ScaleColor));
    }

    private void AddLadder(StepContext step)
    {
        var radii = Enumerable.Range(0, step.Int(Levels))
            .Select(level => Math.Floor(ScalarMath.Pow(step.Get(Base), level) + 1e-9)).Distinct().ToList();
        if (radii.Count < 2 || radii[^1] > LargestRadius)
        {
            throw step.Refuse(Levels, radii.Count < 2
                ? "gives only one whole radius; raise it or the base"
                : $"reaches a radius of {radii[^1]:0}, more than the limit of {LargestRadius}");
        }

        for (var level = radii.Count - 2; level >= 0; level--)
        {
            var amount = ScalarMath.Log(radii[level]) * step.Get(StepScale) + step.Get(StepOffset);
            AddInPixels(step, (int)radii[level], (int)radii[level + 1], Math.Clamp(amount, -1, 1));
        }
    }

    /// <summary>Radii of the job's own size, which a preview shrinks.</summary>
    private void AddInPixels(StepContext step, int activator, int inhibitor, double amount)
    {
        var inner = step.Shrinkage?.Shrink(activator) ?? activator;
        Add(inner, Math.Max(inner + 1, step.Shrinkage?.Shrink(inhibitor) ?? inhibitor), amount);
    }

    private void Add(int activator, int inhibitor, double step, double weight = 1, int? order = null, Color? color = null) =>
        _scales.Add(new Scale(
            IndexOf(new Mean(activator, order ?? Order)),
            IndexOf(new Mean(inhibitor, order ?? Order)),
            (float)step,
            (float)weight,
            color ?? Palette[_scales.Count % Palette.Length]));

    private int IndexOf(Mean mean)
    {
        if (!_means.Contains(mean))
        {
            _means.Add(mean);
        }

        return _means.IndexOf(mean);
    }
}
