using static RenderFarm.Algorithms.Vectors.Lanes;

namespace RenderFarm.Algorithms.Colors;

internal sealed class Gradient() : Operation(
    "gradient", OperationKind.Generator, "Colours that run across the image, or outward from a point.")
{
    private static readonly ChoiceParameter<Form> Shape =
        new("shape", "From one side or corner to the opposite, or from a centre to a circle.") { Default = Form.Linear };

    private static readonly TrackParameter Angle =
        new("angle", -1e6, 1e6, "Linear: the direction in degrees. 0 runs right, and 90 runs down.") { Default = 90 };

    private static readonly TrackParameter X =
        new("x", -1e7, 1e7, "Radial: the centre, from the left.") { Default = Track.Percent(50), IsLength = true };

    private static readonly TrackParameter Y =
        new("y", -1e7, 1e7, "Radial: the centre, from the top.") { Default = Track.Percent(50), IsLength = true };

    private static readonly TrackParameter Radius =
        new("radius", 0.01, 1e7, "Radial: where the last colour is reached. A percentage is of the shorter side.")
        {
            Default = Track.Percent(50),
            IsLength = true,
        };

    private enum Form
    {
        Linear,
        Radial,
    }

    public override IReadOnlyList<Parameter> Parameters => [Shape, Angle, X, Y, Radius, .. Ramp.Stops];

    public override bool KeepsSeamless => false;

    public override ImageNode Build(StepContext step)
    {
        if (step.Get(Shape) == Form.Linear)
        {
            step.RefuseUnused([X, Y, Radius], "on a linear gradient");
            return Ramp.Apply(step, new Along(step.Shape(1), step.Turning(Angle, 360)), null);
        }

        step.RefuseUnused([Angle], "on a radial gradient");
        var radius = step.Track(Radius, Math.Min(step.Width, step.Height));
        return Ramp.Apply(
            step, new Outward(step.Shape(1), step.Track(X, step.Width), step.Track(Y, step.Height), radius), null);
    }

    /// <summary>0 at the first pixel in a direction, and 1 at the last.</summary>
    private sealed class Along(ImageShape shape, Track angle) : ImageNode(shape, [], angle.IsAnimated)
    {
        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            var turns = angle.At(evaluator.Frame) / 360;
            var (right, down) = (ScalarMath.CosTurns(turns), ScalarMath.SinTurns(turns));
            var (across, along) = (right * (Shape.Width - 1), down * (Shape.Height - 1));
            var start = Math.Min(across, 0) + Math.Min(along, 0);
            var length = All((float)Math.Max(Math.Abs(across) + Math.Abs(along), 1e-9));
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var row = target.PaddedRow(0, y);
                var first = All((float)(down * y - start));
                for (var x = 0; x < target.Width; x += Count)
                {
                    Store(row, x, Fma(ToFloats(Indices + All(target.Area.X + x)), All((float)right), first) / length);
                }
            }
        }
    }

    private sealed class Outward(ImageShape shape, Track centreX, Track centreY, Track radius)
        : ImageNode(shape, [], centreX.IsAnimated || centreY.IsAnimated || radius.IsAnimated)
    {
        [MethodImpl(Kernel)]
        public override void Render(Evaluator evaluator, Tile target)
        {
            var (left, top) = (centreX.At(evaluator.Frame) - 0.5, centreY.At(evaluator.Frame) - 0.5);
            var (whole, scale) = ((int)left, All((float)(1 / radius.At(evaluator.Frame))));
            for (var y = target.Area.Y; y < target.Area.Bottom; y++)
            {
                var row = target.PaddedRow(0, y);
                var downSquared = All((float)((y - top) * (y - top)));
                for (var x = 0; x < target.Width; x += Count)
                {
                    var across = ToFloats(Indices + All(target.Area.X + x - whole)) - All((float)(left - whole));
                    Store(row, x, Vector512.Sqrt(Fma(across, across, downSquared)) * scale);
                }
            }
        }
    }
}
