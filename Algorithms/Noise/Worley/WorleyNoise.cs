using System.Text.Json.Nodes;

namespace RenderFarm.Algorithms.Noise.Worley;

/// <summary>Worley's cellular texture: a pixel shows its distances to the nearest of some scattered points.</summary>
internal sealed class WorleyNoise()
    : Operation("worley", OperationKind.Generator, "Cellular noise, from the distances to scattered points.")
{
    private static readonly TrackParameter Cell = new(
        "cell", 1, 1 << 28, "The side of a cell. On a wrapped axis it is adjusted so that whole cells fit.")
    {
        IsLength = true,
        Default = 64,
    };

    private static readonly ChoiceParameter<Scatter> Points =
        new("points", "One point in each cell, or a random number of them.") { Default = Scatter.Jittered };

    private static readonly TrackParameter Jitter =
        new("jitter", 0, 1, "How far jittered points stray from their cells' centres.") { Default = 1 };

    private static readonly TrackParameter Density =
        new("density", 0.25, 32, "The mean number of Poisson points in a cell.") { Default = 2.5 };

    private static readonly ChoiceParameter<Metric> Distance =
        new("metric", "How distance is measured.") { Default = Metric.Euclidean };

    private static readonly TrackParameter Exponent =
        new("exponent", 0.5, 10, "The Minkowski metric's power: 1 is Manhattan and 2 Euclidean.") { Default = 3 };

    private static readonly ChoiceParameter<Feature> Shown = new(
        "feature", "The distance to the nearest to fourth nearest point, a mix of two, or a gray for each point.")
    {
        Names = ["f1", "f2", "f3", "f4", "f2-f1", "f1*f2", "id"],
        Default = Feature.F1,
    };

    private static readonly ListParameter<Track> Weights = new(
        new TrackParameter("weights", -1000, 1000, "The weights of F1 to F4 in a sum, in place of feature."), 1, 4);

    private static readonly IntegerParameter Octaves =
        new("octaves", 1, int.MaxValue, "The number of ever finer layers to average.") { Default = 1 };

    private static readonly TrackParameter OctaveFactor =
        new("octaveFactor", 1, 16, "How many times smaller each octave's cells are, down to a pixel.") { Default = 2 };

    private static readonly TrackParameter Gain =
        new("gain", 0, 16, "Each octave's weight over that of the one before.") { Default = 0.5 };

    private static readonly IntegerParameter Dimensions =
        new("dimensions", 2, 3, "Points in the plane, or a slice through points in space.") { Default = 2 };

    private static readonly TrackParameter Depth = new(
        "z", -1e6, 1e6, "In cells: the slice's depth, or in 2 dimensions how far the points have wandered.")
    {
        Default = 0,
    };

    private static readonly TrackParameter Speed = new(
        "speed", -100, 100, "What each frame adds to z. With loop, it is adjusted to make whole laps.")
    {
        Default = 0,
    };

    private static readonly FlagParameter Normalize =
        new("normalize", "Scales into 0 to 1 by a fixed amount. Otherwise distances are in cells.") { Default = true };

    public override IReadOnlyList<Parameter> Parameters { get; } =
    [
        Cell, Points, Jitter, Density, Distance, Exponent, Shown, Weights, Octaves, OctaveFactor, Gain, Dimensions,
        Depth, Speed, Normalize,
    ];

    public override ImageNode Build(StepContext step)
    {
        Check(step);
        var settings = new WorleySettings
        {
            Shape = step.Shape(1),
            Seed = step.Seed,
            Cell = step.Track(Cell),
            Scatter = step.Get(Points),
            Jitter = step.Track(Jitter),
            Density = step.Track(Density),
            Metric = step.Get(Distance),
            Exponent = step.Track(Exponent),
            Feature = step.Get(Shown),
            Weights = ReadWeights(step),
            Octaves = step.Int(Octaves),
            OctaveFactor = step.Track(OctaveFactor),
            Gain = step.Track(Gain),
            Dimensions = step.Int(Dimensions),
            Drift = new Drift(step.Track(Depth), step.Track(Speed), step.Loop),
            Normalize = step.Get(Normalize),
        };
        var first = new WorleyFrame(settings, 0);
        Describe(first, step.Details);
        return new WorleyImage(settings, first.Cost);
    }

    private static void Check(StepContext step)
    {
        if (step.Get(Octaves) > step.Limits.Octaves)
        {
            throw step.Refuse(Octaves, $"{step.Get(Octaves)} is more than the limit of {step.Limits.Octaves} octaves");
        }

        if (step.Has(Weights) && step.Get(Shown) != Feature.F1)
        {
            throw step.Refuse(Weights, "take the place of 'feature'; give only one of the two");
        }

        RefuseUnused(Jitter, step.Get(Points) == Scatter.Jittered, "'points' is jittered");
        RefuseUnused(Density, step.Get(Points) == Scatter.Poisson, "'points' is poisson");
        RefuseUnused(Exponent, step.Get(Distance) == Metric.Minkowski, "'metric' is minkowski");

        // A default passes, so that a form may send every field.
        void RefuseUnused(TrackParameter parameter, bool isUsed, string condition)
        {
            var track = step.Get(parameter);
            if (!isUsed && (track.IsAnimated || track.Least != parameter.Default?.Least))
            {
                throw step.Refuse(parameter, $"has no effect unless {condition}");
            }
        }
    }

    private static Track[] ReadWeights(StepContext step)
    {
        if (step.Arguments.Find(Weights) is not { } weights)
        {
            return step.Get(Shown) switch
            {
                Feature.F2 or Feature.F1TimesF2 => [0, 1],
                Feature.F3 => [0, 0, 1],
                Feature.F4 => [0, 0, 0, 1],
                Feature.F2MinusF1 => [-1, 1],
                _ => [1],
            };
        }

        if (weights.All(weight => weight is { Least: 0, Greatest: 0 }))
        {
            throw step.Refuse(Weights, "must not all be 0");
        }

        return [.. weights.Select(weight => step.Looped(weight, Weights))];
    }

    private static void Describe(WorleyFrame frame, JsonObject details)
    {
        var octaves = new JsonArray();
        foreach (var lattice in frame.Lattices)
        {
            octaves.Add((JsonNode)new JsonObject
            {
                ["cellWidth"] = 1 / lattice.Across.CellsPerPixel,
                ["cellHeight"] = 1 / lattice.Down.CellsPerPixel,
                ["columns"] = lattice.Across.Cells,
                ["rows"] = lattice.Down.Cells,
                ["weight"] = lattice.Weight,
                ["speed"] = lattice.Speed,
            });
        }

        details["octaves"] = octaves;
        details["black"] = frame.Mix.Black;
        details["white"] = frame.Mix.White;
    }
}
