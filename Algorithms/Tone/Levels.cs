using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Tone;

internal sealed class Levels() : Operation("levels", OperationKind.Point, "Maps one range of values to another.")
{
    private static readonly TrackParameter Black = Level("black", 0, "The value that becomes outBlack.");
    private static readonly TrackParameter White = Level("white", 1, "The value that becomes outWhite.");
    private static readonly TrackParameter OutBlack = Level("outBlack", 0, "What black becomes.");
    private static readonly TrackParameter OutWhite = Level("outWhite", 1, "What white becomes.");

    private static readonly TrackParameter Gamma =
        new("gamma", 0.01, 100, "Above 1 lightens the values between, and below 1 darkens them.") { Default = 1 };

    private static readonly FlagParameter Clip =
        new("clamp", "Holds values beyond black and white there.") { Default = true };

    public override IReadOnlyList<Parameter> Parameters => [Black, White, Gamma, OutBlack, OutWhite, Clip];

    public override ImageNode Build(StepContext step)
    {
        var (black, white, gamma) = (step.Track(Black), step.Track(White), step.Track(Gamma));
        var (low, high, clamps) = (step.Track(OutBlack), step.Track(OutWhite), step.Get(Clip));
        var isAnimated = ((Track[])[black, white, gamma, low, high]).Any(track => track.IsAnimated);
        return new CurveNode<Curve>(step.Input, (evaluator, _) => At(evaluator.Frame), isAnimated);

        Curve At(int frame)
        {
            // Where black meets white, the curve is a threshold.
            var range = white.At(frame) - black.At(frame);
            return new Curve(
                (float)black.At(frame),
                Math.Abs(range) < 1e-20 ? 1e-20f : (float)range,
                (float)(1 / gamma.At(frame)),
                (float)low.At(frame),
                (float)high.At(frame),
                clamps);
        }
    }

    private static TrackParameter Level(string name, double fallback, string summary) =>
        new(name, -1e6, 1e6, summary) { Default = fallback };

    private readonly record struct Curve(float Black, float Range, float Power, float Low, float High, bool Clamps)
        : ICurve
    {
        [MethodImpl(Inline)]
        public Floats Map(Floats value)
        {
            var share = (value - All(Black)) / All(Range);
            share = Clamps ? Clamp(share, 0, 1) : share;
            share = Power == 1 ? share : VectorMath.Pow(Vector512.Abs(share), All(Power)) | (share & All(-0f));
            return VectorMath.Mix(All(Low), All(High), share);
        }
    }
}
