namespace RenderFarm.Algorithms.Turing;

/// <summary>The parameters of <c>turing</c>.</summary>
internal static class TuringParameters
{
    /// <summary>A window of this radius leaves five bits for each sample in a 32-bit sum.</summary>
    public const int LargestRadius = 4000;
    public const int HighestOrder = 64;
    public const int MostIterations = 100_000;

    public static readonly TrackParameter Inner = Radius("activator", 0, "The smaller radius.");

    public static readonly TrackParameter Outer = Radius("inhibitor", 1, "The larger radius.");

    public static readonly NumberParameter Step =
        new("step", 0, 1, "How far a pixel moves when this scale wins it.") { Default = 0.03 };

    public static readonly NumberParameter Weight =
        new("weight", 0.001, 1000, "Multiplies both means. The least difference wins, so more weight wins less.") { Default = 1 };

    public static readonly IntegerParameter ScaleSymmetry =
        new("symmetry", 1, HighestOrder, "Rotations that this scale averages over.") { Default = 1 };

    public static readonly ColorParameter ScaleColor = new("color", "The colour that this scale's pixels drift to.");

    public static readonly ListParameter<Arguments> Scales = new(
        new GroupParameter(
            "scales",
            [Inner, Outer, Step, Weight, ScaleSymmetry, ScaleColor],
            "The scales that compete. By default five, with radii from 100 and 200 down to 1 and 2."),
        1,
        32);

    public static readonly IntegerParameter Levels =
        new("levels", 2, 32, "In place of scales: radii of base^0, base^1 and so on, each paired with the next.") { Default = 8 };

    public static readonly NumberParameter Base =
        new("base", 1.05, 100, "Each level's radius over the last.") { Default = 2 };

    public static readonly NumberParameter StepScale =
        new("stepScale", -1, 1, "A level's step is ln(radius) · stepScale + stepOffset.") { Default = 0.009 };

    public static readonly NumberParameter StepOffset =
        new("stepOffset", -1, 1, "The finest level's step.") { Default = 0.01 };

    public static readonly ChoiceParameter<WindowShape> Window =
        new("kernel", "The window of each mean. A box is fastest; the others favour no direction.") { Default = WindowShape.Box };

    public static readonly IntegerParameter Order =
        new("symmetry", 1, HighestOrder, "Rotations about the centre. Only 2, or 4 on a square, can wrap.") { Default = 1 };

    public static readonly IntegerParameter Iterations =
        new("iterations", 0, MostIterations, "Iterations before frame 0; none where only iterationsPerFrame is given.") { Default = 100 };

    public static readonly IntegerParameter PerFrame =
        new("iterationsPerFrame", 0, MostIterations, "Iterations from one frame to the next; 0 holds a still.") { Default = 1 };

    public static readonly FlagParameter Colored =
        new("color", "Colours each pixel by the scales that have won it. On where a scale has a colour.");

    public static readonly NumberParameter Drift =
        new("drift", 0, 1, "The share by which a pixel takes the winning scale's colour in an iteration.") { Default = 0.06 };

    public static readonly NumberParameter Noise =
        new("noise", 0, 1, "The share of noise in a start from an input.") { Default = 0.05 };

    public static IReadOnlyList<Parameter> Ladder { get; } = [Levels, Base, StepScale, StepOffset];

    public static IReadOnlyList<Parameter> All { get; } =
        [Scales, .. Ladder, Window, Order, Iterations, PerFrame, Colored, Drift, Noise];

    private static TrackParameter Radius(string name, int least, string summary) =>
        new(name, least, LargestRadius, summary) { IsLength = true, IsFixed = true, IsRequired = true };
}
