using RenderFarm.Algorithms.Resampling;
using RenderFarm.Algorithms.Tone;

namespace RenderFarm.Algorithms.Noise.Fractal;

/// <summary>The parameters of <c>fractal-noise</c>.</summary>
internal static class FractalParameters
{
    public static readonly TrackParameter MinBlock =
        new("minBlock", 1, 1e9, "The finest octave's block.") { Default = 1, IsLength = true, IsFixed = true };

    public static readonly TrackParameter MaxBlock = new("maxBlock", 1, 1e9, "Blocks grow while they are below this.")
    {
        Default = Track.Percent(50),
        IsLength = true,
        IsFixed = true,
    };

    public static readonly NumberParameter BlockFactor =
        new("blockFactor", 1, 1e6, "Each block over the one before.") { Default = 2 };

    public static readonly NumberParameter Stretch =
        new("stretch", 0.001, 1000, "A block's width over its height, for grain and streaks.") { Default = 1 };

    public static readonly TrackParameter Power =
        new("power", -16, 16, "Octaves weigh block^power: 0 is even, and 1 is smooth like terrain.") { Default = 0 };

    public static readonly ListParameter<double> Weights = new(
        new NumberParameter("weights", 0, 1e9, "A curve of weights from the finest octave up, in place of power."),
        1,
        1024);

    public static readonly TrackParameter Gain =
        new("gain", -1000, 1000, "Multiplies every weight. Auto-level undoes a constant gain.") { Default = 1 };

    public static readonly FlagParameter Gray = new("gray", "One channel instead of three.");

    public static readonly ChoiceParameter<Distribution> Values =
        new("noise", "How the grids' values are distributed.") { Default = Distribution.Random };

    public static readonly FlagParameter Absolute =
        new("absolute", "Folds each octave upward about one half, which makes billows and creases.");

    public static readonly ChoiceParameter<Filter> Enlarging =
        new("filter", "How grids are enlarged.") { Default = Filter.Mitchell };

    public static readonly FlagParameter Linear = new("linear", "Sums the octaves in linear light.");

    public static readonly ChoiceParameter<AutoLevel> LevelEach =
        new("autoLevelEach", "Stretches each enlarged octave to fill 0 to 1.") { Default = AutoLevel.Off };

    public static readonly ChoiceParameter<AutoLevel> Level =
        new("autoLevel", "Stretches the result to fill 0 to 1, as measured at frame 0.") { Default = AutoLevel.Together };

    public static readonly FlagParameter Gamma =
        new("autoGamma", "Bends the result so that its mean is about one half.") { Default = true };

    public static readonly StepsParameter Each =
        new("each", "octave", "Steps that change every enlarged octave, which they know as \"octave\", before the sum.");

    public static readonly ImageParameter SavedGrids =
        new("pyramid", "A TIFF whose pages are the grids, finest first, in place of random ones.");

    public static readonly IntegerParameter Only = new("octave", 0, 65535, "Shows one octave alone; 0 is the finest.");

    public static readonly TrackParameter Dx =
        new("dx", -1e6, 1e6, "Pans right each frame, so the picture moves left.") { Default = 0, IsLength = true };

    public static readonly TrackParameter Dy =
        new("dy", -1e6, 1e6, "Pans down each frame, so the picture moves up.") { Default = 0, IsLength = true };

    public static readonly TrackParameter Zoom =
        new("zoom", 0.01, 100, "Magnifies about the centre each frame. Needs wrap none.") { Default = 1 };

    public static readonly TrackParameter ColorCycle =
        new("colorCycle", -100, 100, "The percentage of a full cycle of values in each frame.") { Default = 0 };

    public static readonly ChoiceParameter<CycleMethod> Cycling =
        new("cycleMethod", "How values cycle: smoothly, with a jump, or folded in two.")
        {
            Default = CycleMethod.Triangle,
        };

    public static readonly NumberParameter AnimationPower =
        new("animationPower", -16, 16, "Octaves move and cycle in proportion to block^animationPower.") { Default = 0 };

    public static IReadOnlyList<Parameter> All { get; } =
    [
        MinBlock, MaxBlock, BlockFactor, Stretch, Power, Weights, Gain, Gray, Values, Absolute, Enlarging, Linear,
        LevelEach, Level, Gamma, Each, SavedGrids, Only, Dx, Dy, Zoom, ColorCycle, Cycling, AnimationPower,
    ];
}
